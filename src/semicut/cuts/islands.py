"""Cuts of no edges: whole components dealt to the two sides."""

import numpy as np

from semicut.cuts.repair import rebalance
from semicut.errors import InfeasibleError
from semicut.graph import Csr, Limits
from semicut.jit import kernel


@kernel
def _label_components(
    indptr: np.ndarray,
    indices: np.ndarray,
    vertex_weights: np.ndarray,
    heaviest: float,
    component: np.ndarray,
    queue: np.ndarray,
) -> int:
    """Number the components from 1 and return their count, or 0 once one is above `heaviest`."""
    count = 0
    for root in range(component.size):
        if component[root]:
            continue
        count += 1
        component[root], queue[0] = count, root
        scanned, found, weight = 0, 1, vertex_weights[root]
        while scanned < found:
            vertex = queue[scanned]
            scanned += 1
            for arc in range(indptr[vertex], indptr[vertex + 1]):
                head = indices[arc]
                if component[head] == 0:
                    component[head], queue[found] = count, head
                    found += 1
                    weight += vertex_weights[head]
            if weight > heaviest:
                return 0
    return count


def island_cut(csr: Csr, limits: Limits) -> np.ndarray | None:
    """Return sides within `limits` that cut no edge, if some were found."""
    component, queue = np.zeros(csr.n, dtype=np.uint32), np.empty(csr.n, dtype=np.uint32)
    graph = csr.indptr, csr.indices, csr.vertex_weights
    count = _label_components(*graph, float(max(limits)), component, queue)
    if count < 2:
        return None
    component -= 1
    weights = np.bincount(component, csr.vertex_weights, count)
    islands = Csr(np.zeros(count + 1, dtype=np.uint32), csr.indices[:0], csr.weights[:0], weights)
    try:
        return rebalance(islands, np.zeros(count, dtype=np.uint8), limits).take(component)
    except InfeasibleError:
        return None
