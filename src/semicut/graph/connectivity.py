"""Connected components, by union-find.

SciPy's are not used, because importing them takes longer than a small cut.
"""

import numpy as np

from semicut.graph.core import Csr, Graph
from semicut.runtime.jit import inline, kernel, signed


@inline
def _root(parent: np.ndarray, member: int) -> int:
    member = signed(member)
    while parent[member] != member:
        parent[member] = parent[parent[member]]
        member = signed(parent[member])
    return member


@kernel
def _unite_pairs(tails: np.ndarray, heads: np.ndarray, parent: np.ndarray) -> None:
    for pair in range(tails.size):
        first, second = _root(parent, tails[pair]), _root(parent, heads[pair])
        parent[max(first, second)] = min(first, second)
    for member in range(parent.size):
        parent[member] = parent[parent[member]]


@kernel
def _unite_rows(csr: Csr, heaviest: float, parent: np.ndarray, loads: np.ndarray) -> int:
    """Turn `parent` into component numbers; return their count, or 0 once one is too heavy."""
    for tail in range(parent.size):
        first = _root(parent, tail)
        for arc in range(csr.indptr[tail], csr.indptr[tail + 1]):
            second = _root(parent, csr.indices[arc])
            if first != second:
                first, second = min(first, second), max(first, second)
                parent[second] = first
                loads[first] += loads[second]
        if loads[first] > heaviest:
            return 0
    count = 0
    for member in range(parent.size):
        is_root = parent[member] == member
        parent[member] = count if is_root else parent[parent[member]]
        count += is_root
    return count


def linked_groups(n: int, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """Return, for each of n members, the lowest member that the pairs connect it to."""
    parent = np.arange(n, dtype=np.int32)
    _unite_pairs(*(np.require(end, np.int32, ("C", "W")) for end in (tails, heads)), parent)
    return parent


def components(graph: Graph | Csr, heaviest: float = np.inf) -> tuple[int, np.ndarray]:
    """Return the number of components and each vertex's; 0 of them if one outweighs `heaviest`."""
    csr = graph.csr if isinstance(graph, Graph) else graph
    labels = np.arange(csr.n, dtype=np.int32)
    return _unite_rows(csr, float(heaviest), labels, csr.vertex_weights.copy()), labels
