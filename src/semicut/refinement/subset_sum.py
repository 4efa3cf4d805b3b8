"""Meeting a narrow window of weight exactly, where that is a subset-sum problem."""

from collections.abc import Iterator

import numpy as np

# The search is exact while it has no more vertices and distinct sums than these.
_MOVABLE = 256
_SUMS = 1 << 18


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

    def subset(self, place: int) -> list[int]:
        """Return the vertices whose shifts add up to `sums[place]`."""
        chosen = []
        for vertex, known, origin in reversed(self._steps):
            moved, place = divmod(int(origin[place]), known)
            chosen += [vertex] * moved
        return chosen


def subsets_within(
    shifts: np.ndarray, least: float, most: float, order: np.ndarray
) -> Iterator[list[int]]:
    """Yield sets whose `shifts` sum to between `least` and `most`, those early in `order` first.

    Two halves of a set are listed apart and meet in the middle.
    """
    left, right = _SubsetSums(), _SubsetSums()
    for vertex in _varied(order, shifts):
        left, right = sorted((left, right), key=lambda half: half.sums.size)
        if left.sums.size > _SUMS:
            return
        left.add(vertex, float(shifts[vertex]))
        partners = np.minimum(np.searchsorted(right.sums, least - left.sums), right.sums.size - 1)
        totals = left.sums + right.sums[partners]
        for hit in np.flatnonzero((totals >= least) & (totals <= most))[:2]:
            yield left.subset(hit) + right.subset(partners[hit])
