"""A quick look at a graph's geometry, which decides where the effort goes."""

import numpy as np

from semicut.graph import Csr
from semicut.runtime.jit import kernel, kernel_seed, next_random, random_below
from semicut.state.level import cycle_share

#: A ball holds a twentieth of the arcs, but at most so many vertices and at least so many arcs.
_BALLS, _LARGEST_BALL, _LEAST_ARCS = 3, 4000, 1500
#: Balls of a mesh keep most of their arcs inside; those of an expander keep few.
_EXPANDING = 0.5
#: A graph with less than this share of its arcs beyond a spanning tree is too sparse to expand.
_LEAST_CYCLES = 0.3


@kernel
def _leakage(indptr: np.ndarray, indices: np.ndarray, volume: int, random: int) -> float:
    """Grow a few balls breadth first to about `volume` arcs; return the share that leave them."""
    queue, arcs, inner = np.empty(indptr.size, dtype=np.uint32), 0, 0
    for _ in range(_BALLS):
        rank, random = np.zeros(indptr.size, np.uint32), next_random(random)
        queue[0] = indices[random_below(random, indices.size)]
        rank[queue[0]], count, scanned, enough = 1, 1, 0, arcs + volume
        while scanned < count and arcs < enough:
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
    return 1 - inner / arcs


def expands(csr: Csr, rng: np.random.Generator) -> bool:
    """Whether the graph looks like an expander rather than a mesh, ignoring weights."""
    if (most := cycle_share(csr)) < _LEAST_CYCLES:
        return False
    volume = min(max(csr.arcs // 20, _LEAST_ARCS), _LARGEST_BALL * csr.arcs // csr.n, csr.arcs // 2)
    return bool(_leakage(csr.indptr, csr.indices, volume, kernel_seed(rng)) > _EXPANDING * most)
