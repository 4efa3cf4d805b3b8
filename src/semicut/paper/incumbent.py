"""The best balanced cut that the paper's loop has met."""

import math
from collections.abc import Callable

import numpy as np

from semicut.errors import InfeasibleError
from semicut.graph.metrics import crossing_weight
from semicut.paper.oracles.routing import split_order
from semicut.paper.program import Program
from semicut.refinement.repair import rebalance

Offer = Callable[[np.ndarray], None]

#: Two cuts count as the same if they differ in at most this share of the vertices.
SAME_CUT = 0.02
#: Loose pieces may change sides for nothing, so a cut this near in value counts as well.
SAME_VALUE = 0.005


class Incumbent:
    """Scores candidates, repairs the balance of those that might win, and keeps the best."""

    def __init__(self, program: Program, offer: Offer | None = None) -> None:
        self._program, self._offer = program, offer
        self.sides: np.ndarray | None = None
        self.value = math.inf
        self.stage = ""
        self._failure = InfeasibleError("no cut within the limits was found")

    def _weigh(self, sides: np.ndarray) -> float:
        self._program.budget.charge(self._program.graph.m)
        return crossing_weight(self._program.graph.csr, sides)

    def _resembles(self, sides: np.ndarray) -> bool:
        if self.sides is None:
            return False
        differing = np.count_nonzero(sides != self.sides)
        return bool(min(differing, sides.size - differing) <= SAME_CUT * sides.size)

    def keep(self, sides: np.ndarray, stage: str) -> bool:
        """Keep `sides`, repaired, if it wins. Return whether it was lighter before repair."""
        graph, limits = self._program.graph, self._program.limits
        value = self._weigh(sides)
        if value >= self.value:
            return False
        if not limits.admit(graph.vertex_weights, sides):
            try:
                sides = rebalance(graph.csr, sides, limits)
            except InfeasibleError as error:
                self._failure = error
                return True
            self._program.budget.charge(2 * graph.m)
            value = self._weigh(sides)
        if value < self.value:
            self.sides, self.value, self.stage = sides.copy(), value, stage
        return True

    def consider(self, sides: np.ndarray, stage: str = "flow") -> bool:
        """Like `keep`, for a new candidate, which the caller's `offer` sees too."""
        if self.sides is not None and np.array_equal(sides, self.sides):
            return False
        if self._offer is not None:
            self._offer(sides.copy())
        return self.keep(sides, stage)

    def result(self) -> np.ndarray:
        """Return the best cut, or raise what stopped the last repair if there is none."""
        if self.sides is None:
            raise self._failure
        return self.sides

    def is_met_again(self, sides: np.ndarray) -> bool:
        """Whether a round's last minimum cut is the best cut again, or very nearly."""
        return self._resembles(sides) or self._weigh(sides) <= self.value * (1 + SAME_VALUE)

    def split(self, scores: np.ndarray) -> np.ndarray:
        """Return the cut of the order by `scores` that lies midway between the limits."""
        first, second = self._program.least
        return split_order(scores, self._program.weights, (first + self._program.n - second) / 2)
