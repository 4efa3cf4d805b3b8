"""From an embedding to a cut: sort the vertices along a direction and take the best prefix."""

import numpy as np

from semicut.graph import Csr, Limits
from semicut.refinement.repair import rebalance
from semicut.runtime.arithmetic import dot
from semicut.runtime.jit import kernel, prefetch

_SAMPLE = 30_000
_MARGIN = 0.015


@kernel
def _best_prefix(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    window: np.ndarray,
    sides: np.ndarray,
) -> int:
    """Move the vertices of `window` to side 0 in turn; return how many moves are best."""
    change, least, best = 0.0, 0.0, 0
    for place in range(window.size):
        # The window's rows lie all over memory.
        prefetch(indptr, window[min(place + 16, window.size - 1)])
        prefetch(indices, indptr[window[min(place + 8, window.size - 1)]])
        vertex = window[place]
        sides[vertex] = 0
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            weight = weights[arc] if weights.size else 1.0
            change += weight if sides[indices[arc]] else -weight
        if change < least:
            least, best = change, place + 1
    return best


def _undecided(csr: Csr, scores: np.ndarray, limits: Limits) -> tuple[np.ndarray, np.ndarray]:
    """Return sides that put only surely low vertices on side 0, and the doubtful ones in order.

    On a large graph a sample shows between which scores the limits fall, which spares most of
    the sorting.
    """
    if csr.n < _SAMPLE * 4:
        return np.ones(csr.n, dtype=np.uint8), np.argsort(scores, kind="stable")
    total = float(csr.vertex_weights.sum()) or 1.0
    # An odd stride, as a regular numbering often has an even period.
    sample, weights = (values[:: csr.n // _SAMPLE | 1] for values in (scores, csr.vertex_weights))
    order = np.argsort(sample, kind="stable")
    shares = np.cumsum(weights[order]) / (weights.sum() or 1.0)
    places = np.searchsorted(
        shares, [1 - limits.second / total - _MARGIN, limits.first / total + _MARGIN]
    )
    low, high = sample[order[np.minimum(places, order.size - 1)]]
    not_low = scores >= low
    doubtful = np.flatnonzero(not_low & (scores <= high))
    return not_low.view(np.uint8), doubtful[np.argsort(scores[doubtful], kind="stable")]


def _sweep(csr: Csr, scores: np.ndarray, limits: Limits) -> np.ndarray:
    """Return the best cut with the low scores as side 0, or one near the limits."""
    sides, order = _undecided(csr, scores, limits)
    second = float(dot(csr.vertex_weights, sides))
    first = float(csr.vertex_weights.sum()) - second
    moved = np.cumsum(csr.vertex_weights[order])
    shortest = int(np.searchsorted(moved, second - limits.second)) + 1
    longest = int(np.searchsorted(moved, limits.first - first, side="right"))
    shortest, longest = min(shortest, order.size - 1), min(longest, order.size - 1)
    sides[order[:shortest]] = 0
    window = order[shortest:longest]
    sides[window[_best_prefix(*csr[:3], window, sides) :]] = 1
    return sides


def sweep_cut(csr: Csr, scores: np.ndarray, limits: Limits) -> np.ndarray:
    """Return the best cut with the low `scores` as side 0, within `limits`, repaired if need be."""
    return rebalance(csr, _sweep(csr, scores, limits), limits)
