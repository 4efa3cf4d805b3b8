"""Many subproblems as one graph, so that a kernel call serves them all."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from semicut.graph import Csr, Graph
from semicut.runtime.jit import kernel


class Batch(NamedTuple):
    """Part p is the vertices `starts[p]` to `ends[p]` (int64), which no edge leaves.

    Vertices in no part are ignored. A split of the batch is one uint8 side per vertex.
    """

    csr: Csr
    starts: np.ndarray
    ends: np.ndarray

    @classmethod
    def whole(cls, csr: Csr) -> "Batch":
        return cls(csr, np.zeros(1, np.int64), np.full(1, csr.n, np.int64))

    @property
    def sizes(self) -> np.ndarray:
        return self.ends - self.starts

    def only(self, chosen: np.ndarray | slice) -> "Batch":
        return Batch(self.csr, self.starts[chosen].copy(), self.ends[chosen].copy())

    def part(self, index: int) -> Graph:
        """Return one part as a graph of its own."""
        start, end = int(self.starts[index]), int(self.ends[index])
        indptr, indices, weights, vertex_weights = self.csr
        arcs = slice(indptr[start], indptr[end])
        heads = (indices[arcs] - np.uint32(start)).view(np.int32)
        offsets = (indptr[start : end + 1] - indptr[start]).view(np.int32)
        data = weights[arcs].copy() if weights.size else np.ones(heads.size)
        matrix = sparse.csr_array((data, heads, offsets), (end - start, end - start))
        matrix.sort_indices()
        return Graph(matrix.indptr, matrix.indices, matrix.data, vertex_weights[start:end])


@kernel
def _keep_better(
    batch: Batch, shares: np.ndarray, offered: np.ndarray, sides: np.ndarray, ratios: np.ndarray
) -> None:
    indptr, indices, weights, vertex_weights = batch.csr
    for part in range(batch.starts.size):
        cut = first = second = 0.0
        for tail in range(batch.starts[part], batch.ends[part]):
            if offered[tail]:
                second += vertex_weights[tail]
                for arc in range(indptr[tail], indptr[tail + 1]):
                    cut += (weights[arc] if weights.size else 1.0) * (offered[indices[arc]] == 0)
            else:
                first += vertex_weights[tail]
        total = first + second
        if min(first, second) > 0 and min(first, second) >= shares[part] * total:
            ratio = cut / (first / total) / (second / total)
            if ratio < ratios[part]:
                ratios[part] = ratio
                for tail in range(batch.starts[part], batch.ends[part]):
                    sides[tail] = offered[tail]


class BestSplits:
    """Each part's best split so far, among those whose lighter side has the part's share.

    Every offer is recounted, so that rounding in a search can never corrupt the choice.
    """

    def __init__(self, batch: Batch, shares: np.ndarray) -> None:
        self.batch = batch
        self.shares = shares
        self.sides = np.zeros(batch.csr.n, np.uint8)
        #: The cut over the product of both sides' shares; infinite until an offer is valid.
        self.ratios = np.full(batch.starts.size, np.inf)

    def offer(self, sides: np.ndarray) -> None:
        _keep_better(self.batch, self.shares, sides, self.sides, self.ratios)
