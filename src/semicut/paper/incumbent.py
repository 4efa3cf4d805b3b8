"""The best balanced cut that the paper's loop has met."""

import math
from collections.abc import Callable

import numpy as np

from semicut.errors import InfeasibleError
from semicut.graph.metrics import crossing_weight
from semicut.paper.program import Program
from semicut.refinement.repair import rebalance
from semicut.runtime.arithmetic import dot

#: A repair moves at most this share of the weight, and half of what a side needs. More would grow
#: a cut of its own, greedily.
REPAIRED_SHARE = 0.15

#: Takes a cut, and the stage that found it.
Listener = Callable[[np.ndarray, str], object]


def split_order(order: np.ndarray, program: Program) -> np.ndarray:
    """Return the cut of an order of the vertices that lies midway between the limits."""
    first, second = program.least
    weights = program.weights[order]
    size = np.searchsorted(np.cumsum(weights) - weights / 2, (first + program.n - second) / 2)
    sides = np.ones(program.n, np.uint8)
    sides[order[: min(max(size, 1), program.n - 1)]] = 0
    return sides


class Incumbent:
    """Scores candidates, repairs the balance of those that might win, and keeps the best.

    `on_candidate` sees each new candidate before its repair, and `on_best` each new best cut.
    """

    def __init__(
        self,
        program: Program,
        on_candidate: Listener | None = None,
        on_best: Listener | None = None,
    ) -> None:
        self._program = program
        self._on_candidate = on_candidate
        self._on_best = on_best
        self.sides: np.ndarray | None = None
        self.value = math.inf
        self.stage = ""
        self._failure = InfeasibleError("no cut within the limits was found")

    def weigh(self, sides: np.ndarray) -> float:
        self._program.budget.charge(self._program.graph.m)
        return crossing_weight(self._program.graph.csr, sides)

    def _repairable(self, sides: np.ndarray) -> bool:
        """Whether a repair would move little, or one vertex; or there is no cut without one."""
        program = self._program
        second = float(dot(program.weights, sides))
        lack = max(program.least[0] - (program.n - second), program.least[1] - second)
        most = min(REPAIRED_SHARE * program.n, min(program.least) / 2)
        return self.value == math.inf or lack <= max(most, program.weights.max())

    def keep(self, sides: np.ndarray, stage: str) -> bool:
        """Keep `sides`, repaired, if it wins. Return whether it was lighter before repair."""
        graph = self._program.graph
        limits = self._program.limits
        value = self.weigh(sides)
        if value >= self.value:
            return False
        if not limits.admit(graph.vertex_weights, sides):
            if not self._repairable(sides):
                return True
            try:
                sides = rebalance(graph.csr, sides, limits)
            except InfeasibleError as error:
                self._failure = error
                return True
            self._program.budget.charge(2 * graph.m)
            value = self.weigh(sides)
        if value < self.value:
            self.sides = sides.copy()
            self.value = value
            self.stage = stage
            if self._on_best is not None:
                self._on_best(self.sides, stage)
        return True

    def consider(self, sides: np.ndarray, stage: str = "flow") -> bool:
        """Like `keep`, for a new candidate."""
        if self.sides is not None and np.array_equal(sides, self.sides):
            return False
        if self._on_candidate is not None:
            self._on_candidate(sides.copy(), stage)
        return self.keep(sides, stage)

    def result(self) -> np.ndarray:
        """Return the best cut, or raise what stopped the last repair if there is none."""
        if self.sides is None:
            raise self._failure
        return self.sides
