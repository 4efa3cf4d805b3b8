"""Optimal trees of tiny graphs, by dynamic programming over subsets in O(3^n) time."""

import numpy as np

from semicut.runtime.jit import kernel
from semicut.sparsest.batch import Batch


@kernel
def _solve(
    batch: Batch, reals: np.ndarray, whole: np.ndarray, order: np.ndarray, spans: np.ndarray
) -> None:
    indptr, indices, weights, _ = batch.csr
    inner, costs, ties = reals[0], reals[1], reals[2]
    counts, firsts, subsets = whole[0], whole[1], whole[2]
    for part in range(batch.starts.size):
        start, size = batch.starts[part], batch.ends[part] - batch.starts[part]
        for top in range(size):
            bit = 1 << top
            # `ties[rest]` is the weight between the vertex `top` and a set of earlier ones.
            for lower in range(top):
                ties[1 << lower] = 0.0
            for arc in range(indptr[start + top], indptr[start + top + 1]):
                ties[1 << (indices[arc] - start)] = weights[arc] if weights.size else 1.0
            inner[bit], costs[bit], counts[bit], firsts[bit] = 0.0, 0.0, 1, top
            for rest in range(1, bit):
                ties[rest] = ties[rest & (rest - 1)] + ties[rest & -rest]
                subset = bit | rest
                inner[subset], counts[subset] = inner[rest] + ties[rest], counts[rest] + 1
                best, first = np.inf, rest
                while first:
                    cut = inner[subset] - inner[first] - inner[subset ^ first]
                    cost = counts[subset] * cut + costs[first] + costs[subset ^ first]
                    if cost < best:
                        best, firsts[subset] = cost, first
                    first = (first - 1) & rest
                costs[subset] = best
        subsets[0] = (1 << size) - 1
        for position in range(size):
            while counts[subsets[position]] > 1:
                subset = subsets[position]
                gap = position + counts[firsts[subset]]
                subsets[position], subsets[gap] = firsts[subset], subset ^ firsts[subset]
                spans[start + gap] = counts[subset]
            order[start + position] = start + firsts[subsets[position]]


def solve_exactly(batch: Batch) -> tuple[np.ndarray, np.ndarray]:
    """Return an order and spans that hold each part's best tree; spans are 0 elsewhere."""
    n, subsets = batch.csr.n, 1 << int(batch.sizes.max(initial=0))
    order, spans = np.arange(n), np.zeros(n, np.int64)
    _solve(batch, np.zeros((3, subsets)), np.zeros((3, subsets), np.int64), order, spans)
    return order, spans
