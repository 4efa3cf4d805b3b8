"""Agglomerative baselines. Each returns the two clusters of every merge, numbered as in SciPy."""

from collections import deque
from typing import NamedTuple

import numpy as np
from scipy import sparse

from semicut.errors import InputError
from semicut.graph import Graph
from semicut.runtime.jit import inline, kernel
from semicut.runtime.monitor import Monitor

_STEPS_PER_CALL = 10_000_000


class _Clusters(NamedTuple):
    """Clusters under way. Each has a linked list of arcs, whose heads may be out of date."""

    first_arcs: np.ndarray
    last_arcs: np.ndarray
    next_arcs: np.ndarray
    heads: np.ndarray
    weights: np.ndarray
    #: The cluster that each has become part of, or itself.
    owners: np.ndarray
    sizes: np.ndarray
    #: Scratch space, all -1 between scans.
    arc_to: np.ndarray


@inline
def _nearest(clusters: _Clusters, cluster: int, preferred: int) -> tuple[int, int]:
    """Bring a cluster's list up to date; return its most similar neighbour and the steps taken."""
    first_arcs, last_arcs, next_arcs, heads, weights, owners, sizes, arc_to = clusters
    arc, last, steps = first_arcs[cluster], -1, 0
    first_arcs[cluster] = -1
    while arc >= 0:
        following, head = next_arcs[arc], heads[arc]
        while owners[head] != head:
            owners[head] = owners[owners[head]]
            head = owners[head]
        if arc_to[head] >= 0:
            weights[arc_to[head]] += weights[arc]
        elif head != cluster:
            if last < 0:
                first_arcs[cluster] = arc
            else:
                next_arcs[last] = arc
            arc_to[head], heads[arc], next_arcs[arc], last = arc, head, -1, arc
        arc, steps = following, steps + 1
    last_arcs[cluster] = last
    arc, nearest, best = first_arcs[cluster], -1, -1.0
    while arc >= 0:
        head = heads[arc]
        arc_to[head] = -1
        # The chain must turn back on a tie, even one that rounding has blurred.
        similarity = weights[arc] / sizes[head] * (1 + 1e-9 * (head == preferred))
        if similarity > best:
            nearest, best = head, similarity
        arc = next_arcs[arc]
    return nearest, steps + 1


@kernel
def _merge_along_chains(
    clusters: _Clusters, chain: np.ndarray, state: np.ndarray, merges: np.ndarray
) -> bool:
    """Merge mutual nearest neighbours for a while, and return whether no edge is left."""
    first_arcs, last_arcs, next_arcs, _, _, owners, sizes, _ = clusters
    n = merges.shape[0] + 1
    length, unvisited, merged, steps = state[0], state[1], state[2], 0
    while steps < _STEPS_PER_CALL and (length or unvisited < n + merged):
        if length == 0:
            chain[0], length = unvisited, int(owners[unvisited] == unvisited)
            unvisited += 1
            continue
        top, previous = chain[length - 1], chain[length - 2] if length > 1 else -1
        nearest, taken = _nearest(clusters, top, previous)
        steps += taken
        if nearest < 0:
            length -= 1
        elif nearest != previous:
            chain[length] = nearest
            length += 1
        else:
            new = n + merged
            merges[merged, 0], merges[merged, 1] = top, previous
            owners[top] = owners[previous] = new
            sizes[new] = sizes[top] + sizes[previous]
            next_arcs[last_arcs[top]] = first_arcs[previous]
            first_arcs[new], last_arcs[new] = first_arcs[top], last_arcs[previous]
            merged, length = merged + 1, length - 2
    state[0], state[1], state[2] = length, unvisited, merged
    return length == 0 and unvisited == n + merged


def _completed(merges: np.ndarray, n: int) -> np.ndarray:
    """Join the clusters that `merges` leaves apart, in a shallow tree."""
    roots = deque(np.setdiff1d(np.arange(n + len(merges)), merges).tolist())
    rest = []
    for new in range(n + len(merges), 2 * n - 1):
        rest.append((roots.popleft(), roots.popleft()))
        roots.append(new)
    return np.concatenate([merges, np.array(rest, np.int64).reshape(-1, 2)])


def average_merges(graph: Graph, monitor: Monitor) -> np.ndarray:
    """Run average linkage (UPGMA) by nearest-neighbour chains. Absent edges count as 0."""
    n, indptr = graph.n, graph.indptr.astype(np.int64)
    linked = np.flatnonzero(np.diff(indptr))
    first_arcs, last_arcs, arc_to = np.full((3, 2 * n), -1)
    first_arcs[linked], last_arcs[linked] = indptr[linked], indptr[linked + 1] - 1
    next_arcs = np.arange(1, 2 * graph.m + 1)
    next_arcs[last_arcs[linked]] = -1
    arcs = next_arcs, graph.indices.astype(np.int64), graph.weights.copy()
    clusters = _Clusters(first_arcs, last_arcs, *arcs, np.arange(2 * n), np.ones(2 * n), arc_to)
    chain, state, merges = np.empty(n + 1, "i8"), np.zeros(3, "i8"), np.empty((n - 1, 2), "i8")
    while not _merge_along_chains(clusters, chain, state, merges) and not monitor.expired():
        monitor.report("merging")
    return _completed(merges[: state[2]], n)


def paris_merges(graph: Graph) -> np.ndarray:
    """Run scikit-network's Paris (Bonald, Charpentier, Galland and Hollocou, 2018)."""
    try:
        from sknetwork.hierarchy import Paris
    except ImportError as error:
        raise InputError(
            "the method paris needs the package scikit-network; "
            "install semicut with the extra `peers`"
        ) from error
    if graph.m == 0:
        return _completed(np.empty((0, 2), np.int64), graph.n)
    # Paris computes in single precision, and its reordering can put a parent before its child.
    matrix = sparse.csr_matrix(graph.adjacency(), copy=True)
    matrix.data = np.maximum(matrix.data / matrix.data.max(), 1e-12)
    return Paris(reorder=False).fit_predict(matrix)[:, :2].astype(np.int64)


def random_merges(n: int, rng: np.random.Generator) -> np.ndarray:
    """Return a balanced tree over shuffled vertices; its expected cost is 2·w(E)·(n + 1) / 3."""
    return np.concatenate([rng.permutation(n), np.arange(n, 2 * n - 1)])[:-1].reshape(-1, 2)
