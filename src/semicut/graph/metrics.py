"""Recounts of a partition, in double precision."""

import numpy as np
from numpy.typing import ArrayLike

from semicut.errors import InputError
from semicut.graph.core import Csr, Graph
from semicut.runtime.jit import kernel
from semicut.runtime.threads import SERIAL, ThreadPool, row_blocks


@kernel
def _crossing_weight(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    labels: np.ndarray,
    first: int,
    last: int,
) -> float:
    """Sum the arcs that lead to a higher label, so each cut edge counts once."""
    total = 0.0
    count = 0
    for tail in range(first, last):
        own = labels[tail]
        if weights.size:
            for arc in range(indptr[tail], indptr[tail + 1]):
                total += weights[arc] * (labels[indices[arc]] > own)
        elif own == 0 or labels.itemsize > 1:
            for arc in range(indptr[tail], indptr[tail + 1]):
                count += labels[indices[arc]] > own
    return total + count


def crossing_weight(csr: Csr, sides: np.ndarray, pool: ThreadPool = SERIAL) -> float:
    """Return the cut of `sides`, a trusted uint8 array of 0 and 1."""
    blocks = row_blocks(csr.indptr)
    return float(sum(pool.map(lambda rows: _crossing_weight(*csr[:3], sides, *rows), blocks)))


def _checked_labels(graph: Graph, labels: ArrayLike) -> np.ndarray:
    array = np.asarray(labels)
    if array.shape != (graph.n,):
        raise InputError(f"labels have shape {array.shape}, expected ({graph.n},)")
    if array.dtype.kind == "f" and np.all((array == np.floor(array)) & (np.abs(array) < 2**53)):
        array = array.astype(np.int64)
    if array.size and (array.dtype.kind not in "biu" or array.min() < 0):
        raise InputError("labels must be whole numbers from 0")
    return array


def cut_weight(graph: Graph, labels: ArrayLike) -> float:
    """Return the weight of the edges whose ends have different labels. O(n + m) time.

    Examples
    --------
    >>> from semicut.graph import from_edges
    >>> cut_weight(from_edges(4, [0, 1, 2, 3], [1, 2, 3, 0]), [0, 0, 1, 1])
    2.0
    """
    array = _checked_labels(graph, labels)
    if array.max(initial=0) <= 1:
        return crossing_weight(graph.csr, array.astype(np.uint8))
    return float(_crossing_weight(*graph.csr[:3], array.astype(np.int64), 0, graph.n))


def part_weights(graph: Graph, labels: ArrayLike, parts: int = 2) -> tuple[float, ...]:
    """Return the vertex weight of each part, at least `parts` of them; ints where whole."""
    sums = np.bincount(_checked_labels(graph, labels), graph.vertex_weights, parts).tolist()
    return tuple(map(int, sums) if graph.integer_vertex_weights else sums)


def optimality_gap(value: float, bound: float) -> float:
    """Return value / bound - 1, the largest share by which `value` can exceed the optimum."""
    if value <= bound:
        return 0.0
    return value / bound - 1 if bound > 0 else np.inf
