"""Candidates for very uneven sparse cuts, which a search from the middle would miss."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from semicut.graph import Csr, Graph, components
from semicut.graph.connectivity import linked_groups
from semicut.runtime.jit import kernel
from semicut.sparsest.batch import Batch
from semicut.sparsest.multilevel import contractions
from semicut.state.level import weighted_degrees

_WEAK_LINKS = 4


def _sparsest_entry(cuts: np.ndarray, weights: np.ndarray, total: float) -> int:
    shares = weights / total
    products = shares * (1 - shares)
    with np.errstate(all="ignore"):
        return int(np.argmin(np.where((products > 0) & (cuts > 0), cuts / products, np.inf)))


def best_vertex(csr: Csr) -> np.ndarray:
    """Return the sparsest cut of a connected graph that has one vertex as a side."""
    sides = np.zeros(csr.n, np.uint8)
    sides[_sparsest_entry(weighted_degrees(csr), csr.vertex_weights, csr.vertex_weights.sum())] = 1
    return sides


def best_clusters(csr: Csr, rng: np.random.Generator) -> Iterator[np.ndarray]:
    """Yield the sparsest single cluster at each scale of a contraction."""
    owners = np.arange(csr.n)
    for coarse, clusters in contractions(Batch.whole(csr), rng):
        owners = clusters[owners]
        yield best_vertex(coarse.csr)[owners]


def weakest_links(graph: Graph) -> Iterator[np.ndarray]:
    """Yield the cuts of a heaviest spanning tree at its lightest edges.

    No sums are formed, so this sees cuts that rounding hides where weights span many decades.
    """
    from scipy.sparse.csgraph import minimum_spanning_tree

    tails, heads, weights = graph.edges()
    ranks = np.empty(graph.m)
    ranks[np.argsort(-weights, kind="stable")] = np.arange(1, graph.m + 1)
    shape = graph.n, graph.n
    tree = minimum_spanning_tree(sparse.csr_array((ranks, (tails, heads)), shape)).tocoo()
    for rank in np.sort(tree.data)[-_WEAK_LINKS:]:
        kept = tree.data != rank
        yield (linked_groups(graph.n, tree.row[kept], tree.col[kept]) > 0).view(np.uint8)


@kernel
def _walk_depth_first(csr: Csr, root: np.int64, whole: np.ndarray, reals: np.ndarray) -> None:
    """Sum each subtree's cut and weight. An edge is inside from its upper end upwards."""
    indptr, indices, weights, vertex_weights = csr
    entered, left, parents, followed = whole[0], whole[1], whole[2], whole[3]
    cuts, masses = reals[0], reals[1]
    tail, clock = root, 1
    entered[root] = clock
    while tail >= 0:
        arc = indptr[tail] + followed[tail]
        if arc < indptr[tail + 1]:
            followed[tail] += 1
            head = np.int64(indices[arc])
            descends = entered[head] == 0 or entered[head] > entered[tail]
            cuts[tail] += (weights[arc] if weights.size else 1.0) * (-1 if descends else 1)
            if entered[head] == 0:
                clock += 1
                entered[head], parents[head], tail = clock, tail, head
        else:
            left[tail] = clock
            masses[tail] += vertex_weights[tail]
            if tail == root:
                break
            cuts[parents[tail]] += cuts[tail]
            masses[parents[tail]] += masses[tail]
            tail = parents[tail]


def best_branch(csr: Csr) -> np.ndarray:
    """Return the sparsest subtree of a depth-first search; every bridge cuts off one of those."""
    whole, reals = np.zeros((4, csr.n), np.int64), np.zeros((2, csr.n))
    root = np.argmax(csr.vertex_weights)
    _walk_depth_first(csr, root, whole, reals)
    reals[1, root] = 0
    top = _sparsest_entry(reals[0], reals[1], csr.vertex_weights.sum())
    entered, left = whole[:2]
    return ((entered >= entered[top]) & (entered <= left[top])).astype(np.uint8)


def _between_components(weights: np.ndarray, owners: np.ndarray) -> np.ndarray:
    """Return a cut of no edges whose sides are about even: the heaviest components, or the rest."""
    order = np.argsort(-weights, kind="stable")
    sums = np.cumsum(weights[order])
    last = np.argmin(np.abs(sums[: np.count_nonzero(weights) - 1] - sums[-1] / 2))
    return np.isin(owners, order[: last + 1]).astype(np.uint8)


def plain_sparsest(graph: Graph) -> np.ndarray | None:
    """Return a cut of no edges with weight on both sides, if there is one."""
    owners = components(graph)[1]
    weights = np.bincount(owners, graph.vertex_weights)
    return _between_components(weights, owners) if np.count_nonzero(weights) > 1 else None
