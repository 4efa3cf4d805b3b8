"""Small pieces that hang on the graph by an edge or two: paths, cliques, lone components."""

import numpy as np
from scipy import sparse

from semicut.communities.quotient import Quotient
from semicut.graph import Graph
from semicut.graph.parts import connected_pieces

#: A piece has at most this share of a mean cluster's vertices, and of the largest community's.
_SMALL = 0.25
#: It hangs by at most so many typical edges, or by this share of a mean degree.
_FEW_EDGES, _FEW_DEGREES = 2.0, 0.25


def hanging_pieces(communities: Quotient, clusters: int) -> np.ndarray:
    """Return each vertex's hanging piece, or -1 where it belongs to the core."""
    level, labels = communities
    sizes = np.bincount(labels)
    most = _SMALL * min(labels.size / clusters, sizes.max())
    loose = level.degrees <= max(_FEW_EDGES, _FEW_DEGREES * level.total / labels.size)
    loose &= sizes <= most
    pieces = connected_pieces(level.csr, loose.astype(np.int32))[0]
    loose &= np.bincount(pieces, sizes)[pieces] <= most
    return np.where(loose, pieces, -1)[labels]


def with_pieces(
    graph: Graph, pieces: np.ndarray, core_labels: np.ndarray, fixed_count: bool
) -> np.ndarray:
    """Give each piece the cluster that it hangs on; a lone one the largest, or its own."""
    core, labels = pieces < 0, np.zeros(graph.n, np.int64)
    labels[core] = core_labels
    if core.all():
        return labels
    rows, count = np.flatnonzero(~core), int(core_labels.max()) + 1
    arcs = graph.adjacency()[rows].tocoo()
    ends = pieces[rows[arcs.row]], labels[arcs.col]
    ties = sparse.csr_array((arcs.data * core[arcs.col], ends), (pieces.max() + 1, count))
    lone = np.bincount(core_labels).argmax() if fixed_count else count + np.arange(ties.shape[0])
    labels[rows] = np.where(ties.sum(axis=1) > 0, ties.argmax(axis=1), lone)[pieces[rows]]
    return labels
