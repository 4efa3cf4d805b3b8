"""Tighten the relaxation by turns: route violated paths, then re-weigh all of them."""

import math

import numpy as np

from semicut.bounds.effort import Budget
from semicut.bounds.problem import Bundle, Problem
from semicut.bounds.relaxation import Dual, Relaxation
from semicut.bounds.routing import Router
from semicut.flow.paths import Paths

_STEPS_PER_ROUND = 12
#: Paths react briskly at first, and gently at the end so that their amounts come to rest.
_FIRST_STIFFNESS, _LAST_STIFFNESS = 1.0, 0.2
#: All paths together have at most so many hops for each link, within the two limits.
_HOPS_PER_LINK, _FEWEST_HOPS, _MOST_HOPS = 30, 20_000, 2_000_000
#: The share of those hops that a round may add.
_TURNOVER = 0.08
_ROUNDS_PER_REVIEW = 10
#: Flows just short of the best ones overload fewer links.
_CAUTION = 0.95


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
        return shares / np.maximum(np.square(vectors).sum(axis=1)[bundle.ends].mean(axis=1), 1.0)

    def _prune(self) -> None:
        """Drop idle paths, and the lightest others if there are too many hops."""
        relaxation, worth = self._relaxation, self._relaxation.amounts + self._average
        keep = (relaxation.amounts > 0) | (self._average > 0.3 * self._average.mean())
        order = np.argsort(-worth * keep, kind="stable")
        keep[order[np.cumsum(relaxation.bundle.sizes[order]) > self._hops]] = False
        relaxation.bundle = relaxation.bundle.select(keep)
        relaxation.amounts, self._average = relaxation.amounts[keep], self._average[keep]

    def advance(self, number: int, progress: float) -> None:
        relaxation = self._relaxation
        if relaxation.bundle.size:
            self._prune()
        state = relaxation.vectors, relaxation.lengths, relaxation.loads
        self.add(self._router.route(*state, self._trees, int(self._hops * _TURNOVER)))
        briskness = _FIRST_STIFFNESS * (_LAST_STIFFNESS / _FIRST_STIFFNESS) ** progress
        relaxation.relax(_STEPS_PER_ROUND, briskness * self._stiffness())
        self._average += min(1.0, 5 / number) * (relaxation.amounts - self._average)
        self._budget.spend(20 * relaxation.bundle.hops.size + 200 * relaxation.bundle.size)

    def glance(self, amounts: np.ndarray) -> float:
        """Estimate quickly, and a little too high, what these amounts can prove."""
        return self._relaxation.settle(amounts, 2, 35, self._rng).estimate

    def conclude(self) -> Dual:
        """Return the best of the last amounts, their running average, and a cautious blend."""
        last, average = self._relaxation.amounts, self._average
        best, most = last, -math.inf
        for amounts in (_CAUTION * (last + average) / 2, average, last):
            if (estimate := self.glance(amounts)) > most:
                best, most = amounts, estimate
            if self._budget.expired():
                break
        self._budget.keep(0.25)
        return self._relaxation.settle(best, 8, 40, self._rng)


def _good_enough(problem: Problem, budget: Budget, estimate: float) -> bool:
    if estimate >= problem.ceiling - problem.negligible:
        return True
    return estimate >= problem.ceiling * (1 - budget.tolerance)


def find_duals(
    problem: Problem,
    vectors: np.ndarray,
    paths: Paths | None,
    budget: Budget,
    rng: np.random.Generator,
) -> list[Dual]:
    """Return multipliers to try, the most promising first; the last uses no paths."""
    relaxation = Relaxation(problem, vectors, budget)
    plain = relaxation.converge(10, 20)
    if not math.isfinite(plain.estimate):
        # The weights span more than single precision can hold.
        return []
    if _good_enough(problem, budget, plain.estimate) or budget.expired():
        return [plain]
    search, effort = _Search(relaxation, budget, rng), budget.effort
    if paths is not None:
        search.adopt(paths)
    # Huge graphs get a few times the work that the plain relaxation took.
    began, allowed = budget.spent, max(effort.work, budget.spent * effort.rounds / 20)
    reviewed, progress = plain.estimate, 0.0
    for number in range(1, effort.rounds + 1):
        search.advance(number, progress)
        budget.monitor.report("certificate")
        progress = max(number / effort.rounds, (budget.spent - began) / allowed)
        if progress >= 1 or budget.expired() or not math.isfinite(relaxation.value):
            break
        if number % _ROUNDS_PER_REVIEW == 0 or number == 4:
            # The relaxation's value is more than its amounts can prove.
            gain = (relaxation.value - reviewed) / problem.ceiling
            hopeless = number == 4 and gain < budget.tolerance / 20
            reviewed = search.glance(relaxation.amounts)
            if hopeless or gain < budget.precision or _good_enough(problem, budget, reviewed):
                break
    budget.keep(0.4)
    routed = search.conclude()
    better = math.isfinite(routed.estimate) and routed.estimate > plain.estimate
    return [routed, plain] if better else [plain]
