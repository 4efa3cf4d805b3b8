"""What a partition costs a parallel program: its volume, its neighbours and its pieces."""

import numpy as np

from semicut.graph.connectivity import components
from semicut.graph.core import Csr, Graph
from semicut.runtime.arithmetic import dot
from semicut.runtime.jit import kernel


@kernel
def _count_foreign(csr: Csr, labels: np.ndarray, seen_by: np.ndarray, counts: np.ndarray) -> None:
    for tail in range(labels.size):
        seen_by[labels[tail]] = tail
        for arc in range(csr.indptr[tail], csr.indptr[tail + 1]):
            part = labels[csr.indices[arc]]
            counts[tail] += seen_by[part] != tail
            seen_by[part] = tail


def foreign_parts(csr: Csr, labels: np.ndarray) -> np.ndarray:
    """Return, for each vertex, how many other parts hold a neighbour."""
    counts = np.zeros(labels.size, np.int64)
    _count_foreign(csr, labels, np.full(labels.max(initial=0) + 1, -1), counts)
    return counts


def volume(graph: Graph, labels: np.ndarray) -> float:
    """Return the sum over the vertices of their size times the other parts beside them."""
    counts = foreign_parts(graph.csr, labels.astype(np.int32, copy=False))
    total = float(dot(counts, graph.vertex_sizes))
    return int(total) if total.is_integer() else total


def arc_tails(csr: Csr) -> np.ndarray:
    return np.repeat(np.arange(csr.n, dtype=np.int32), np.diff(csr.indptr))


def connected_pieces(csr: Csr, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each vertex's connected piece of its part, and each piece's part."""
    tails = arc_tails(csr).view(np.uint32)
    # An arc that leaves its part becomes a loop.
    inner = np.where(labels[tails] == labels[csr.indices], csr.indices, tails)
    count, pieces = components(csr._replace(indices=inner))
    owners = np.empty(count, labels.dtype)
    owners[pieces] = labels
    return pieces, owners
