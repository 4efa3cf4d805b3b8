"""Tighten the relaxation by turns: route violated paths, then re-weigh all of them."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from semicut.bounds.corners import find_corners
from semicut.bounds.effort import Budget
from semicut.bounds.problem import Bundle, Problem
from semicut.bounds.relaxation import Dual, Relaxation
from semicut.bounds.routing import Router
from semicut.flow.paths import Paths

_STEPS_PER_ROUND = 12
#: The penalty on vectors that crowd into few dimensions, at first.
_BREADTH = {"balanced": 0.5, "sparsest": 1.0}
#: It and the paths' stiffness fall to this share by the end, so that the amounts come to rest.
_COOLING = 0.2
#: All paths together have at most so many hops for each link, within the two limits.
_HOPS_PER_LINK, _FEWEST_HOPS, _MOST_HOPS = 30, 20_000, 2_000_000
#: The share of those hops that a round may add.
_TURNOVER = 0.08
_FIRST_REVIEW, _ROUNDS_PER_REVIEW = 4, 10
#: Flows just short of the best ones overload fewer links.
_CAUTION = 0.95
#: Where the plain relaxation proves this share of the cut, try paths of two hops first.
_EXPANDER_SHARE = 0.75
_CORNER_ROUNDS, _CORNER_STIFFNESS, _CORNER_BREADTH = 4, 4.0, 0.2


class Candidate(NamedTuple):
    """A hopeful estimate of a bound, and the way to work out its multipliers."""

    estimate: float
    solve: Callable[[], Dual]


class _Search:
    def __init__(self, relaxation: Relaxation, budget: Budget, rng: np.random.Generator) -> None:
        self._relaxation, self._budget, self._rng = relaxation, budget, rng
        self._problem = problem = relaxation.problem
        self._router = Router(problem, budget, rng)
        self._hops = min(max(_HOPS_PER_LINK * len(problem.links), _FEWEST_HOPS), _MOST_HOPS)
        self._hops = max(self._hops, len(problem.links))
        effort = budget.effort
        affordable = effort.work / 2 / effort.rounds / self._router.work_per_tree
        self._trees = int(min(max(affordable, 4), effort.trees))
        self._average = np.empty(0)

    def add(self, bundle: Bundle) -> None:
        relaxation, zeros = self._relaxation, np.zeros(bundle.size)
        relaxation.bundle = relaxation.bundle.join(bundle)
        relaxation.amounts = np.concatenate([relaxation.amounts, zeros])
        self._average = np.concatenate([self._average, zeros])

    def adopt(self, paths: Paths) -> None:
        self.add(self._problem.bundle(paths, int(self._hops * _TURNOVER)))

    def _stiffness(self) -> np.ndarray:
        """Return each path's fair share of its links' capacity, per unit of violation."""
        bundle, vectors = self._relaxation.bundle, self._relaxation.vectors
        if bundle.size == 0:
            return np.empty(0)
        crowding = np.bincount(bundle.hops, minlength=len(self._problem.links))
        crowding = crowding / self._problem.capacities
        shares = bundle.sizes / np.add.reduceat(crowding[bundle.hops], bundle.offsets[:-1])
        if self._problem.balanced:
            return shares
        # These vectors may grow long, and overshoot unless long paths react gently.
        shares *= np.clip(5 / bundle.sizes, 0.1, 1.0)
        return shares / np.maximum(np.square(vectors).sum(axis=1)[bundle.ends].mean(axis=1), 1.0)

    def _prune(self) -> None:
        """Drop idle paths, and the lightest others if there are too many hops."""
        relaxation, worth = self._relaxation, self._relaxation.amounts + self._average
        keep = (relaxation.amounts > 0) | (self._average > 0.3 * self._average.mean())
        order = np.argsort(-worth * keep, kind="stable")
        keep[order[np.cumsum(relaxation.bundle.sizes[order]) > self._hops]] = False
        relaxation.bundle = relaxation.bundle.select(keep)
        relaxation.amounts, self._average = relaxation.amounts[keep], self._average[keep]

    def _add_corners(self, per_link: float) -> None:
        count = math.ceil(per_link * len(self._problem.links))
        geometry = self._relaxation.vectors, self._relaxation.lengths
        self.add(find_corners(self._problem, *geometry, count, self._rng))

    def straighten(self) -> None:
        self._add_corners(0.25)
        self._relaxation.relax(
            _STEPS_PER_ROUND, _CORNER_STIFFNESS * self._stiffness(), _CORNER_BREADTH
        )

    def advance(self, number: int, progress: float) -> None:
        relaxation = self._relaxation
        if relaxation.bundle.size:
            self._prune()
        state = relaxation.vectors, relaxation.lengths, relaxation.loads
        self.add(self._router.route(*state, self._trees, int(self._hops * _TURNOVER)))
        self._add_corners(0.1)
        heat, breadth = _COOLING**progress, _BREADTH[self._problem.kind]
        relaxation.relax(_STEPS_PER_ROUND, heat * self._stiffness(), heat * breadth)
        self._average += min(1.0, 5 / number) * (relaxation.amounts - self._average)
        self._budget.spend(20 * relaxation.bundle.hops.size + 200 * relaxation.bundle.size)

    def glance(self, amounts: np.ndarray) -> float:
        """Estimate quickly, and a little too high, what these amounts can prove."""
        return self._relaxation.settle(amounts, 2, 35, self._rng).estimate

    def solve(self, amounts: np.ndarray, steps: int = 40) -> Dual:
        return self._relaxation.settle(amounts, 8, steps, self._rng)

    def _within_capacity(self, amounts: np.ndarray) -> np.ndarray:
        """Thin each path by its worst overload. Often weak, but never far below zero."""
        bundle, capacities = self._relaxation.bundle, self._problem.capacities
        loads = np.bincount(bundle.hops, np.repeat(amounts, bundle.sizes), capacities.size)
        overloads = np.maximum(loads / capacities, 1.0)
        return amounts / np.maximum.reduceat(overloads[bundle.hops], bundle.offsets[:-1])

    def candidates(self) -> list[Candidate]:
        """Return the last amounts, and blends with their average that overload fewer links."""
        last = self._relaxation.amounts
        blend = (last + self._average) / 2
        found: list[Candidate] = []
        if last.size:
            for amounts in (_CAUTION * blend, self._within_capacity(blend), blend, last):
                if not (found and self._budget.expired()):
                    found.append(Candidate(self.glance(amounts), partial(self.solve, amounts)))
        return found


def _good_enough(problem: Problem, budget: Budget, estimate: float) -> bool:
    if estimate >= problem.ceiling - problem.negligible:
        return True
    return estimate >= problem.ceiling * (1 - budget.tolerance)


def _straighten(search: _Search, relaxation: Relaxation, budget: Budget) -> Candidate:
    # The value runs ahead of what its amounts can prove.
    hoped = relaxation.problem.ceiling * (1 - budget.tolerance / 2)
    for _ in range(_CORNER_ROUNDS):
        search.straighten()
        if budget.expired() or relaxation.value >= hoped:
            break
    dual = search.solve(relaxation.amounts, 14)
    return Candidate(dual.estimate, lambda: dual)


def _tighten(search: _Search, relaxation: Relaxation, budget: Budget) -> None:
    problem, effort = relaxation.problem, budget.effort
    # Huge graphs get a few times the work that the plain relaxation took.
    began, allowed = budget.spent, max(effort.work, budget.spent * effort.rounds / 20)
    reviewed, progress = relaxation.value, 0.0
    for number in range(1, effort.rounds + 1):
        search.advance(number, progress)
        budget.monitor.report("certificate")
        progress = max(number / effort.rounds, (budget.spent - began) / allowed)
        if progress >= 1 or budget.expired() or not math.isfinite(relaxation.value):
            return
        # The relaxation's value is more than its amounts can prove.
        gain = (relaxation.value - reviewed) / problem.ceiling
        if number == _FIRST_REVIEW and gain < budget.tolerance / 20:
            return
        if number == _FIRST_REVIEW or number % _ROUNDS_PER_REVIEW == 0:
            reviewed = search.glance(relaxation.amounts)
            if _good_enough(problem, budget, reviewed):
                reviewed = search.solve(relaxation.amounts).estimate
            stalled = gain < budget.precision and relaxation.value < reviewed * (1 + effort.slack)
            if stalled or _good_enough(problem, budget, reviewed):
                return


def find_candidates(
    problem: Problem,
    vectors: np.ndarray,
    paths: Paths | None,
    budget: Budget,
    rng: np.random.Generator,
) -> list[Candidate]:
    """Return what is worth trying to prove, the most promising first."""
    relaxation = Relaxation(problem, vectors, budget)
    plain = relaxation.converge(14, 15)
    if not math.isfinite(plain.estimate):
        # The weights span more than single precision can hold.
        return []
    found = [Candidate(plain.estimate, lambda: plain)]

    def unfinished() -> bool:
        return not (_good_enough(problem, budget, found[-1].estimate) or budget.expired())

    search = _Search(relaxation, budget, rng)
    expander = problem.balanced and plain.estimate > _EXPANDER_SHARE * problem.ceiling
    for _ in range(2):
        if expander and unfinished():
            found.append(_straighten(search, relaxation, budget))
    if unfinished():
        if paths is not None:
            search.adopt(paths)
        _tighten(search, relaxation, budget)
        budget.keep(0.4)
        found += search.candidates()
    budget.keep(0.3)
    return sorted((one for one in found if one.estimate > 0), key=lambda one: -one.estimate)
