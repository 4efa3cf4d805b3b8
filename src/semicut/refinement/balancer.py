"""Meeting the balance exactly, also where vertex weights make that a subset-sum problem."""

import numpy as np

from semicut.errors import InfeasibleError
from semicut.graph import Csr, Limits
from semicut.refinement.fm import FmRefiner
from semicut.runtime.monitor import Monitor
from semicut.state.bisection import prepare, split_of

# The subset-sum search is exact while it has no more vertices and distinct sums than these.
_MOVABLE = 256
_SUMS = 1 << 18
_PASSES = 4
_RESTARTS = 3


def _varied(order: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """Choose movable vertices from the front of `order`, taking every distinct shift in turn."""
    by_shift = np.argsort(shifts[order], kind="stable")
    ordered = shifts[order][by_shift]
    turn = np.empty(order.size, dtype=np.int64)
    turn[by_shift] = np.arange(order.size) - np.searchsorted(ordered, ordered)
    return order[np.argsort(turn, kind="stable")[:_MOVABLE]]


class _SubsetSums:
    """The distinct sums of subsets of some vertices' shifts, in rising order."""

    def __init__(self) -> None:
        self.sums = np.zeros(1)
        # For each vertex: how many sums came before it, and each new sum's place among the
        # old ones followed by the shifted ones.
        self._steps: list[tuple[int, int, np.ndarray]] = []

    def add(self, vertex: int, shift: float) -> None:
        known = self.sums.size
        self.sums, origin = np.unique(
            np.concatenate([self.sums, self.sums + shift]), return_index=True
        )
        self._steps.append((vertex, known, origin.astype(np.int32)))

    def flip(self, place: int, sides: np.ndarray) -> None:
        """Flip, in `sides`, the subset whose sum is `sums[place]`."""
        for vertex, known, origin in reversed(self._steps):
            moved, place = divmod(int(origin[place]), known)
            sides[vertex] ^= moved


def _flip_into_window(
    vertex_weights: np.ndarray, sides: np.ndarray, limits: Limits, order: np.ndarray
) -> np.ndarray | None:
    """Flip a subset of vertices, early in `order` if possible, so that the limits hold.

    Two halves of the subset are listed apart and meet in the middle.
    """
    shifts = np.where(sides == 1, -vertex_weights, vertex_weights)
    first, second = np.bincount(sides, vertex_weights, 2)
    least, most = first - limits.first, limits.second - second
    left, right = _SubsetSums(), _SubsetSums()
    for vertex in _varied(order, shifts):
        left, right = sorted((left, right), key=lambda half: half.sums.size)
        if left.sums.size > _SUMS:
            break
        left.add(vertex, float(shifts[vertex]))
        partners = np.minimum(np.searchsorted(right.sums, least - left.sums), right.sums.size - 1)
        totals = left.sums + right.sums[partners]
        for hit in np.flatnonzero((totals >= least) & (totals <= most))[:2]:
            flipped = sides.copy()
            left.flip(hit, flipped)
            right.flip(partners[hit], flipped)
            if limits.admit(vertex_weights, flipped):
                return flipped
    return None


def _packed(vertex_weights: np.ndarray, limits: Limits) -> np.ndarray:
    """Deal the vertices, heaviest first, to the side with more room."""
    sides = np.zeros(vertex_weights.size, dtype=np.uint8)
    room = list(limits)
    order = np.argsort(-vertex_weights, kind="stable")
    for place, vertex in enumerate(order.tolist()):
        side = 1 - int(sides[order[0]]) if place == 1 else int(room[1] > room[0])
        sides[vertex] = side
        room[side] -= vertex_weights[vertex]
    return sides


def rebalance(csr: Csr, sides: np.ndarray, limits: Limits) -> np.ndarray:
    """Return a copy of `sides` within `limits`, moving the cheapest vertices and no others.

    Raises
    ------
    InfeasibleError
        If no split of the vertex weights within the limits was found.
    """
    sides, weights = sides.astype(np.uint8), csr.vertex_weights
    if limits.admit(weights, sides):
        return sides
    level, monitor, rng = prepare(csr), Monitor(), np.random.default_rng(0)
    split = split_of(level, sides, monitor)
    FmRefiner(level, limits, monitor).improve(split, rng, _PASSES, patience=0)
    if limits.admit(weights, sides):
        return sides
    order = np.argsort(level.degrees - 2 * split.external, kind="stable")
    for _ in range(_RESTARTS):
        if (flipped := _flip_into_window(weights, sides, limits, order)) is not None:
            return flipped
        if limits.admit(weights, sides := _packed(weights, limits)):
            return sides
        order = rng.permutation(csr.n)
    raise InfeasibleError(
        f"found no way to split the vertex weights (total {level.total:.10g}, heaviest "
        f"{level.heaviest:.10g}) into sides of at most {limits.first:.10g} and "
        f"{limits.second:.10g}; allow more imbalance"
    )
