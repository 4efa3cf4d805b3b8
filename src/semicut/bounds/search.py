"""Tighten the relaxation by turns: route violated paths, then re-weigh all of them."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from semicut.bounds.corners import find_corners
from semicut.bounds.effort import ProofBudget
from semicut.bounds.levels import Preconditioner
from semicut.bounds.problem import Bundle, Problem
from semicut.bounds.relaxation import Dual, PathRelaxation
from semicut.bounds.routing import Router
from semicut.flow.paths import Paths

_STEPS_PER_ROUND = 12
#: The penalty on vectors that crowd into few dimensions, at first.
_BREADTH = {"balanced": 0.5, "sparsest": 1.0}
#: It and the paths' stiffness fall to this share by the end, so that the amounts come to rest.
_COOLING = 0.2
#: All paths together have at most so many hops for each link, within the two limits.
_HOPS_PER_LINK, _FEWEST_HOPS, _MOST_HOPS = 30, 20_000, 3_000_000
#: The share of those hops that a round may add.
_TURNOVER = 0.12
#: Trees in a round on a mesh: for each edge of the cut, and at most for each part.
_TREES_PER_LINK, _MOST_TREES = 0.3, 60
_ROUNDS_PER_REVIEW = 4
#: While a review finds less than this share of the tolerance gained, rounds count so many times.
_PLATEAU, _HASTE = 0.1, 2
#: Flows just short of the best ones overload fewer links.
_CAUTION = 0.95
_LARGE_MESH, _CHEAP_LINKS = 50_000, 20_000
#: Where the plain relaxation proves this share of the cut, try paths of two hops first.
_EXPANDER_SHARE = 0.75
_CORNER_ROUNDS, _CORNER_STIFFNESS, _CORNER_BREADTH = 4, 4.0, 0.2


class Candidate(NamedTuple):
    """A hopeful estimate of a bound, and the way to work out its multipliers."""

    estimate: float
    solve: Callable[[], Dual]


class _Search:
    def __init__(
        self, relaxation: PathRelaxation, budget: ProofBudget, rng: np.random.Generator
    ) -> None:
        self._relaxation, self._budget, self._rng = relaxation, budget, rng
        self._problem = problem = relaxation.problem
        self._hops = min(max(_HOPS_PER_LINK * len(problem.links), _FEWEST_HOPS), _MOST_HOPS)
        self._hops = max(self._hops, len(problem.links))
        self._average = np.empty(0)

    @cached_property
    def _router(self) -> Router:
        return Router(self._problem, self._budget, self._rng)

    @cached_property
    def _trees(self) -> int:
        problem, effort = self._problem, self._budget.effort
        # A source can send little, so a large cut needs many.
        trees = max(problem.cut_links * _TREES_PER_LINK, effort.trees)
        if not problem.meshlike:
            affordable = effort.work / 2 / effort.rounds / self._router.work_per_tree
            trees = min(max(affordable, 4), effort.trees * problem.parts / 2)
        return int(min(trees, _MOST_TREES * problem.parts))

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
        if not self._problem.meshlike:
            self._add_corners(0.1)
        heat, breadth = _COOLING**progress, _BREADTH[self._problem.kind]
        relaxation.relax(_STEPS_PER_ROUND, heat * self._stiffness(), heat * breadth)
        self._average += min(1.0, 5 / number) * (relaxation.amounts - self._average)
        self._budget.spend(20 * relaxation.bundle.hops.size + 200 * relaxation.bundle.size)

    def glance(self, amounts: np.ndarray, seed: int = 0) -> float:
        """Estimate quickly, and a little too high, what these amounts can prove."""
        return self._relaxation.settle(amounts, 2, 35, np.random.default_rng(seed)).estimate

    def solve(self, amounts: np.ndarray, steps: int = 40) -> Dual:
        self._budget.allow(0.27)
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
        if not last.size:
            return []
        choices = [_CAUTION * blend, self._within_capacity(blend), blend, last]
        if self._problem.meshlike:
            choices = [_CAUTION * last, last, blend]
        if self._budget.hurried:
            choices = [self._within_capacity(last)]
        if self._budget.hurried or (self._problem.meshlike and self._problem.n > _LARGE_MESH):
            # A glance would cost as much as several rounds.
            hoped = self._relaxation.value * _CAUTION
            return [Candidate(hoped, partial(self.solve, choices[0]))]

        def glance(index: int) -> float:
            return 0.0 if index and self._budget.expired() else self.glance(choices[index], index)

        estimates = self._budget.pool.map(glance, range(len(choices)))
        return [
            Candidate(e, partial(self.solve, c)) for e, c in zip(estimates, choices, strict=True)
        ]


def _good_enough(problem: Problem, budget: ProofBudget, estimate: float) -> bool:
    if estimate >= problem.ceiling - problem.negligible:
        return True
    return estimate >= problem.ceiling * (1 - budget.tolerance)


def _straighten(search: _Search, relaxation: PathRelaxation, budget: ProofBudget) -> Candidate:
    # The value runs ahead of what its amounts can prove.
    hoped = relaxation.problem.ceiling * (1 - budget.tolerance / 2)
    budget.allow(0.25)
    for _ in range(_CORNER_ROUNDS):
        search.straighten()
        if budget.expired() or relaxation.value >= hoped:
            break
    dual = search.solve(relaxation.amounts, 20)
    return Candidate(dual.estimate, lambda: dual)


def _tighten(search: _Search, relaxation: PathRelaxation, budget: ProofBudget) -> None:
    problem, effort = relaxation.problem, budget.effort
    # Huge graphs get a few times the work that the plain relaxation took.
    began, allowed = budget.spent, max(effort.work, budget.spent * effort.rounds / 20)
    allowed *= max(1, min(problem.n / _LARGE_MESH, 2)) if problem.meshlike else 1
    reviewed, progress, counted, pace = relaxation.value, 0.0, 0, 1
    budget.allow(0.42)
    for number in range(1, effort.rounds + 1):
        search.advance(number, progress)
        budget.monitor.report("certificate")
        counted += pace
        progress = max(counted / effort.rounds, (budget.spent - began) / allowed, budget.used())
        if budget.expired() or progress >= 1 or not math.isfinite(relaxation.value):
            return
        if number % _ROUNDS_PER_REVIEW:
            continue
        gain, reviewed = (relaxation.value - reviewed) / problem.ceiling, relaxation.value
        # On a tiny graph the value first falls, and rounds cost next to nothing.
        stalled = gain < _PLATEAU * budget.tolerance and not problem.all_pairs
        hopeless = number == _ROUNDS_PER_REVIEW and gain < budget.tolerance / 20
        if stalled and hopeless and not problem.meshlike and len(problem.links) > _CHEAP_LINKS:
            return
        pace = _HASTE if stalled else 1
        # The relaxation's value is more than its amounts can prove.
        if _good_enough(problem, budget, reviewed) and _good_enough(
            problem, budget, search.glance(relaxation.amounts) * (1 - effort.slack)
        ):
            return


def find_candidates(
    problem: Problem,
    vectors: np.ndarray,
    paths: Paths | None,
    budget: ProofBudget,
    rng: np.random.Generator,
) -> list[Candidate]:
    """Return what is worth trying to prove, the most promising first."""
    levels = Preconditioner(problem, rng) if problem.meshlike else None
    relaxation = PathRelaxation(problem, vectors, budget, levels)
    # On a mesh the plain relaxation proves next to nothing, and is only a start.
    budget.allow(0.05 if problem.meshlike else 0.3)
    plain = relaxation.converge(4 if problem.meshlike else 14, 15)
    if not math.isfinite(plain.estimate):
        # The weights span more than single precision can hold.
        return []
    if problem.meshlike and budget.hurried:
        # Vectors that have not settled promise far too much.
        plain = plain._replace(estimate=0.0)
    if not problem.huge and _good_enough(problem, budget, plain.estimate):
        # The value settles before y does.
        budget.allow(0.2)
        plain = relaxation.converge(1, 45)
    found = [Candidate(plain.estimate, lambda: plain)]

    def unfinished() -> bool:
        in_time = problem.meshlike or not budget.hurried
        return in_time and not _good_enough(problem, budget, found[-1].estimate)

    search = _Search(relaxation, budget, rng)
    expander = problem.balanced and plain.estimate > _EXPANDER_SHARE * problem.ceiling
    for _ in range(2):
        if expander and unfinished():
            found.append(_straighten(search, relaxation, budget))
    if unfinished():
        if paths is not None:
            search.adopt(paths)
        _tighten(search, relaxation, budget)
        budget.allow(0.25)
        found += search.candidates()
    return sorted((one for one in found if one.estimate > 0), key=lambda one: -one.estimate)
