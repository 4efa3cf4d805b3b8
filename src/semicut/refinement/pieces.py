"""Keeping each part in one connected piece."""

import numpy as np
from scipy import sparse

from semicut.graph import Csr
from semicut.graph.parts import arc_tails, connected_pieces

_MOST_BRIDGES = 200


def _bridge(csr: Csr, labels: np.ndarray, fixed: np.ndarray, start: int, goal: np.ndarray) -> bool:
    """Give the part of `start` a short path of free vertices to the `goal`, if there is one."""
    from scipy.sparse.csgraph import dijkstra

    part = labels[start]
    costs = np.where(labels == part, 1e-3, np.where(fixed < 0, 1.0, np.inf))[csr.indices]
    network = sparse.csr_array(
        (costs, csr.indices.view(np.int32), csr.indptr.view(np.int32)), (csr.n, csr.n)
    )
    distances, previous = dijkstra(network, indices=start, return_predecessors=True)
    vertex = goal[distances[goal].argmin()]
    if np.isinf(distances[vertex]):
        return False
    while vertex != start:
        # The path is held, or the next one would cut it again.
        labels[vertex] = fixed[vertex] = part
        vertex = previous[vertex]
    return True


def connect_parts(csr: Csr, labels: np.ndarray, fixed: np.ndarray) -> None:
    """Keep each part's main piece, and hand the others to neighbours, in place.

    A stray piece with a fixed vertex is joined by a path instead. Some may remain stray.
    """
    tails, bridges = arc_tails(csr), 0
    fixed = fixed.copy() if fixed.size else np.full(csr.n, -1, np.int32)
    while True:
        pieces, owners = connected_pieces(csr, labels)
        held = np.bincount(pieces, fixed >= 0) > 0
        order = np.lexsort((np.bincount(pieces), held))
        main = np.empty(labels.max() + 1, np.int64)
        main[owners[order]] = order
        stray = main[owners] != np.arange(owners.size)
        if (stranded := np.flatnonzero((fixed >= 0) & stray[pieces])).size:
            goal, bridges = np.flatnonzero(pieces == main[labels[stranded[0]]]), bridges + 1
            if bridges > _MOST_BRIDGES or not _bridge(csr, labels, fixed, stranded[0], goal):
                return
            continue
        # Strays join main pieces, from the outside in; each takes the part with most arcs to it.
        loose = np.flatnonzero(stray[pieces[tails]])
        ends = pieces[tails[loose]], pieces[csr.indices[loose]]
        while (touching := stray[ends[0]] & ~stray[ends[1]]).any():
            keys = ends[0][touching] * np.int64(main.size) + owners[ends[1][touching]]
            keys, counts = np.unique(keys, return_counts=True)
            joining, parts = np.divmod(keys[np.argsort(counts, kind="stable")], main.size)
            owners[joining], stray[joining] = parts, False
        labels[:] = owners[pieces]
        return
