"""The graphs of a mesh, whose elements are lists of nodes."""

from typing import Any

import numpy as np
from scipy import sparse

from semicut.graph.core import Graph

#: Bounds the pairs of elements that are held at once.
_PAIRS_AT_ONCE = 1 << 22


def incidence(sizes: np.ndarray, nodes: np.ndarray) -> sparse.csr_array:
    """Return a 0/1 matrix with a row for each element and a column for each node in use.

    Element i holds the next `sizes[i]` of `nodes`. Columns are in the rising order of the ids.
    """
    ids, columns = np.unique(nodes, return_inverse=True)
    rows = np.repeat(np.arange(sizes.size), sizes)
    held = np.ones(rows.size, dtype=bool), (rows, columns)
    return sparse.coo_array(held, shape=(sizes.size, ids.size)).tocsr().astype(np.int32)


def dual_graph(elements: sparse.csr_array, ncommon: int, **details: Any) -> Graph:
    """Join the elements that share `ncommon` nodes or, as in METIS, all but one of either's.

    `details` are the vertex weights, names and notes of `Graph`.
    """
    n, by_node = elements.shape[0], elements.T.tocsr()
    enough = np.minimum(np.diff(elements.indptr) - 1, min(ncommon, elements.nnz))
    pairs = np.cumsum(elements @ np.diff(by_node.indptr).astype(np.int64))
    starts = np.unique(pairs // _PAIRS_AT_ONCE, return_index=True)[1]
    blocks = []
    for first, last in zip(starts, [*starts[1:], n], strict=True):
        shared = (elements[first:last] @ by_node).tocoo()
        tails, heads = shared.row + first, shared.col
        kept = (tails != heads) & (shared.data >= np.minimum(enough[tails], enough[heads]))
        arcs = kept[kept], (shared.row[kept], heads[kept])
        blocks.append(sparse.coo_array(arcs, shape=shared.shape).tocsr())
    matrix = sparse.vstack(blocks, format="csr")
    matrix.sort_indices()
    return Graph(matrix.indptr, matrix.indices, **details)


def nodal_graph(elements: sparse.csr_array) -> Graph:
    """Join the nodes that share an element."""
    return dual_graph(elements.T.tocsr(), 1)
