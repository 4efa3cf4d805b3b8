"""A quick look at a graph's geometry, which decides where the effort goes."""

import numpy as np

from semicut.graph import Csr
from semicut.runtime.jit import kernel

_BALLS = 3
_LARGEST_BALL = 4000
#: Balls of a mesh keep most of their arcs inside; those of an expander keep few.
_EXPANDING = 0.5
_LEAST_LEAKAGE = 0.2


@kernel
def _ball(
    indptr: np.ndarray, indices: np.ndarray, centre: int, volume: int, rank: np.ndarray
) -> tuple[int, int]:
    """Grow a ball breadth first to about `volume` arcs; return its arcs, and the inner ones."""
    queue = np.empty(rank.size + 1, dtype=np.uint32)
    queue[0], rank[centre] = centre, 1
    count, scanned, arcs, inner = 1, 0, 0, 0
    while scanned < count and arcs < volume:
        vertex = queue[scanned]
        scanned += 1
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            head = indices[arc]
            arcs += 1
            inner += 2 * (0 < rank[head] <= scanned)
            if rank[head] == 0:
                queue[count] = head
                count += 1
                rank[head] = count
    return arcs, inner


def leakage(csr: Csr, rng: np.random.Generator) -> float:
    """Return the share of arcs that leave a few small balls, ignoring weights."""
    volume = min(csr.arcs // 20, _LARGEST_BALL * csr.arcs // csr.n) + 1
    arcs = inner = 0
    for arc in (rng.random(_BALLS) * csr.arcs).astype(np.int64) if csr.arcs else ():
        rank = np.zeros(csr.n, dtype=np.uint32)
        ball = _ball(csr.indptr, csr.indices, int(csr.indices[arc]), volume, rank)
        arcs, inner = arcs + ball[0], inner + ball[1]
    return 1 - inner / arcs if arcs else 0.0


def expands(csr: Csr, rng: np.random.Generator) -> bool:
    """Whether the graph looks like an expander rather than a mesh."""
    # Even a tree's ball holds two arcs a vertex, which is most of them when degrees are low.
    most = 1 - 2 * csr.n / max(csr.arcs, 1)
    return leakage(csr, rng) > max(_EXPANDING * most, _LEAST_LEAKAGE)
