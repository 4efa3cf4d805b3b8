"""Arora and Kale's flow test: route between the two ends of a projection."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from semicut.flow.decomposition import decompose, demands_of
from semicut.flow.pairing import Pairs
from semicut.flow.paths import Paths
from semicut.paper.geometry import pair_lengths
from semicut.paper.program import Feedback, Program

#: A terminal's capacity grows with its distance from the split, up to this many medians.
DEEPEST = 2.0
#: √ln n counts as at least this, so that the terminals of a small graph can fill its cut.
LEAST_ROOT_LOG = 3.0
#: A cut that is too uneven has the capacities on its light side doubled, at most this often.
MAX_DOUBLINGS = 3
#: Kept paths visit about this many vertices in all; the oldest flows are forgotten.
KEPT_PATH_VERTICES = 1 << 23

#: Takes a cut that may be unbalanced, and its step; says whether it beats the best balanced one.
Consider = Callable[[np.ndarray, str], bool]


class Routing(NamedTuple):
    """One flow: its demands, their lengths, and its minimum cut if that is roughly balanced."""

    demands: Pairs
    lengths: np.ndarray
    cut: np.ndarray | None
    #: The share of the flow that the demands carry.
    share: float = 1.0


def split_order(scores: np.ndarray, weights: np.ndarray, first_weight: float) -> np.ndarray:
    """Return the cut whose side 0 has the lowest `scores` and weighs about `first_weight`."""
    order = np.argsort(scores)
    size = np.searchsorted(np.cumsum(weights[order]) - weights[order] / 2, first_weight)
    sides = np.ones(scores.size, np.uint8)
    sides[order[: min(max(size, 1), scores.size - 1)]] = 0
    return sides


class FlowOracle:
    """Flows sized for the cut sought, `target`. Minimum cuts go to `consider`."""

    def __init__(self, program: Program, consider: Consider, paths: list[Paths] | None) -> None:
        self.program, self._consider, self._paths = program, consider, paths
        self.root_log = max(math.sqrt(math.log(program.n)), LEAST_ROOT_LOG)
        settings = program.settings
        self._stretch = settings.capacity * settings.kappa * self.root_log
        #: Δ = 8α / (all terminal capacity): a pair longer than this is long.
        self.short = 8 * settings.alpha_share / self._stretch

    def _source_measure(self, scores: np.ndarray, measure: np.ndarray, above: np.ndarray) -> float:
        """Split sorted `scores`, within the limits, where the two means explain most variance."""
        n, (first, second) = self.program.n, self.program.least
        moments = np.cumsum(measure * (scores - measure @ scores / n))[:-1]
        sizes = above[:-1]
        explained = moments**2 / (sizes * (n - sizes))
        explained[(sizes < first) | (sizes > n - second)] = 0.0
        best = int(explained.argmax())
        if explained[best] > 0:
            return float(sizes[best])
        return min(max((first + n - second) / 2, sizes[0]), sizes[-1])

    def _terminals(self, scores: np.ndarray, target: float) -> np.ndarray:
        """Make the lowest `scores` sources and the others sinks, by measure and by depth."""
        program, n = self.program, self.program.n
        order = np.argsort(scores)
        measure = program.masses[order]
        above, terminals = np.cumsum(measure), np.empty(n)
        if not program.settings.graded_terminals:
            ends = [
                max(least / 2, measure[end])
                for end, least in zip((0, -1), program.least, strict=True)
            ]
            offered = np.clip(ends[0] - (above - measure), 0, measure) / ends[0]
            taken = np.clip(above - (n - ends[1]), 0, measure) / ends[1]
            terminals[order] = (offered - taken) * (self._stretch * target)
            return terminals
        sources = self._source_measure(scores[order], measure, above)
        sinks = n - sources
        offered = np.clip(sources - (above - measure), 0, measure) / sources
        taken = np.clip(above - sources, 0, measure) / sinks
        ranked = scores[order]
        depth = np.abs(ranked - ranked[min(int(np.count_nonzero(offered)), n - 1)]) + 1e-30
        depth = np.minimum(depth / np.median(depth), DEEPEST) + 1e-3
        offered, taken = offered * depth / (offered @ depth), taken * depth / (taken @ depth)
        terminals[order] = (offered - taken) * (self._stretch * target)
        return terminals

    def _lacking_side(self, sides: np.ndarray, share: float) -> int | None:
        """Return the side that has less than `share` of the weight that it needs."""
        second = float(self.program.weights @ sides)
        for side, weight in enumerate((self.program.n - second, second)):
            if weight < share * self.program.least[side] or not (sides == side).any():
                return side
        return None

    def _roughly_balanced(self, sides: np.ndarray) -> bool:
        return self._lacking_side(sides, 0.5) is None

    def _grow(self, terminals: np.ndarray) -> np.ndarray:
        self.program.budget.monitor.count("flows_grown")
        self.program.network.grow(terminals)
        return self.program.network.sink_side()

    def route(
        self, vectors: np.ndarray, scores: np.ndarray, target: float, stage: str = "flow"
    ) -> Routing:
        """Do what `cut_along` does, and pair the ends of the flow's paths."""
        return self._routing(vectors, self.cut_along(scores, target, stage))

    def cut_along(self, scores: np.ndarray, target: float, stage: str) -> np.ndarray | None:
        """Route from low `scores` to high ones, offer the minimum cuts, and return the last.

        While α is searched for, it is doubled once if no cut appears. A cut that would win but
        for its balance has its light side's capacities doubled. Both go on from the same flow.
        """
        network, monitor = self.program.network, self.program.budget.monitor
        terminals = self._terminals(scores, target)
        self.program.budget.check_clock()
        monitor.count("flows")
        network.solve(terminals)
        sides, cut = network.sink_side(), None
        if self.program.settings.alpha is None and not self._roughly_balanced(sides):
            terminals *= 2
            sides = self._grow(terminals)
        for doublings in range(MAX_DOUBLINGS + 1):
            if not self._roughly_balanced(sides):
                break
            cut, light = sides, self._lacking_side(sides, 1 - 1e-9)
            if not self._consider(sides, stage) or light is None or doublings == MAX_DOUBLINGS:
                break
            terminals[terminals < 0 if light else terminals > 0] *= 2
            sides = self._grow(terminals)
        if cut is not None:
            monitor.count("flow_cuts")
        return cut

    def route_between(self, vectors: np.ndarray, terminals: np.ndarray) -> Routing:
        """Route between given `terminals`, and offer the minimum cut."""
        self.program.budget.monitor.count("flows")
        self.program.network.solve(terminals)
        if self._roughly_balanced(sides := self.program.network.sink_side()):
            self._consider(sides, "heavy_flow")
        return self._routing(vectors, cut=None)

    def _routing(self, vectors: np.ndarray, cut: np.ndarray | None) -> Routing:
        self.program.budget.check_clock()
        demands, share = demands_of(self.program.network)
        if self._paths is not None:
            self._paths.append(decompose(self.program.network, KEPT_PATH_VERTICES))
            while sum(batch.vertices.size for batch in self._paths[1:]) > KEPT_PATH_VERTICES:
                del self._paths[0]
        return Routing(demands, pair_lengths(vectors, demands.tails, demands.heads), cut, share)


def demand_feedback(
    program: Program, routing: Routing, alpha: float, kind: str = "flow"
) -> Feedback | None:
    """Return (α/n)·I - D if the demands D are long: ⟨D, X⟩ ≥ 2α.

    It is valid because the demands can be routed together, so no cut separates more of them
    than it has edges. Demands that carry a share of the flow answer for that share of α.
    """
    alpha *= routing.share
    if not 0 < 2 * alpha <= routing.demands.amounts @ routing.lengths:
        return None
    return program.pair_feedback(kind, alpha, routing.demands)


def lowered_feedback(program: Program, routing: Routing) -> Feedback | None:
    """Return the flow feedback at the largest α for which it separates."""
    alpha = float(routing.demands.amounts @ routing.lengths) / 2
    return demand_feedback(program, routing._replace(share=1.0), alpha, "lowered_flow")
