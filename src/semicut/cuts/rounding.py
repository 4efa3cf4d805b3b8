"""From an embedding to a cut: sort the vertices along a direction and take the best prefix."""

import numpy as np

from semicut.cuts.repair import rebalance
from semicut.graph import Csr, Limits, crossing_weight
from semicut.jit import kernel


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
        vertex = window[place]
        sides[vertex] = 0
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            weight = weights[arc] if weights.size else 1.0
            change += weight if sides[indices[arc]] else -weight
        if change < least:
            least, best = change, place + 1
    return best


def _sweep(csr: Csr, order: np.ndarray, limits: Limits) -> np.ndarray:
    """Return the best cut with a prefix of `order` as side 0, or the nearest to the limits."""
    prefix_weights = np.cumsum(csr.vertex_weights[order])
    shortest = int(np.searchsorted(prefix_weights, prefix_weights[-1] - limits.second)) + 1
    longest = int(np.searchsorted(prefix_weights, limits.first, side="right"))
    shortest, longest = min(shortest, csr.n - 1), min(longest, csr.n - 1)
    sides = np.ones(csr.n, dtype=np.uint8)
    sides[order[:shortest]] = 0
    window = np.ascontiguousarray(order[shortest:longest])
    sides[window[_best_prefix(*csr[:3], window, sides) :]] = 1
    return sides


def sweep_sides(csr: Csr, scores: np.ndarray, limits: Limits) -> np.ndarray:
    """Return the best sweep cut, which heavy vertices may leave outside the limits."""
    order = np.argsort(scores)
    if limits.first == limits.second:
        return _sweep(csr, order, limits)
    both_ways = _sweep(csr, order, limits), _sweep(csr, order[::-1], limits)
    return min(both_ways, key=lambda sides: crossing_weight(csr, sides))


def sweep_cut(csr: Csr, scores: np.ndarray, limits: Limits) -> np.ndarray:
    """Return the best cut between low and high `scores` within `limits`, repaired if need be."""
    return rebalance(csr, sweep_sides(csr, scores, limits), limits)
