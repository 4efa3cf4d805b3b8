"""`semicut.subdomains`."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from semicut.api.evaluate import checked_labels
from semicut.checks import check_whole
from semicut.graph import Graph, as_graph


@dataclass(frozen=True, eq=False)
class Subdomain:
    """What one process of a parallel solver holds. Vertices are positions in the whole graph."""

    owned: np.ndarray
    #: The others within the layers asked for: by layer, then by owner, then by position.
    ghosts: np.ndarray
    ghost_parts: np.ndarray
    #: For each neighbouring part, the owned vertices that are its ghosts, in its order.
    sends: dict[int, np.ndarray] = field(repr=False)
    #: The edges among `owned` and then `ghosts`, which it numbers in that order from 0.
    graph: Graph


def _grouped(values: np.ndarray, keys: np.ndarray, count: int) -> list[np.ndarray]:
    ends = np.cumsum(np.bincount(keys, minlength=count))[:-1]
    return np.split(values[np.argsort(keys, kind="stable")], ends)


def _induced(
    whole: Graph, rows: sparse.csr_array, vertices: np.ndarray, local: np.ndarray
) -> Graph:
    """Unlike `Graph.subgraph`, this takes no time for the vertices that are left out."""
    arcs, size = rows.tocoo(), vertices.size
    kept = local[arcs.col] >= 0
    ends = arcs.row[kept], local[arcs.col[kept]]
    matrix = sparse.coo_array((arcs.data[kept], ends), (size, size)).tocsr()
    names = [whole.names[vertex] for vertex in vertices.tolist()]
    weights, sizes = whole.weight_table.T[vertices], whole.vertex_sizes[vertices]
    return Graph(matrix.indptr, matrix.indices, matrix.data, weights, names, vertex_sizes=sizes)


def subdomains(graph: Any, labels: ArrayLike, layers: int = 1) -> list[Subdomain]:
    """Return each part's vertices, its ghosts within `layers` edges, and what it must send.

    The time is near-linear in the size of the answer.

    Examples
    --------
    >>> path = np.eye(4, k=1)
    >>> first, second = subdomains(path + path.T, [0, 0, 1, 1])
    >>> first.owned.tolist(), first.ghosts.tolist(), second.sends[0].tolist()
    ([0, 1], [2], [2])
    """
    check_whole("layers", layers, 0)
    graph = as_graph(graph)
    owners = checked_labels(graph, labels).astype(np.int64)
    adjacency, local, parts = graph.adjacency(), np.full(graph.n, -1), owners.max(initial=0) + 1
    sends: list[dict[int, np.ndarray]] = [{} for _ in range(parts)]
    domains = []
    for part, owned in enumerate(_grouped(np.arange(graph.n), owners, parts)):
        rings, local[owned] = [owned], 0
        while len(rings) <= layers and rings[-1].size:
            near = adjacency[rings[-1]].indices
            near = np.unique(near[local[near] < 0]).astype(np.int64)
            rings.append(near[np.argsort(owners[near], kind="stable")])
            local[near] = 0
        vertices = np.concatenate(rings)
        local[vertices], ghosts = np.arange(vertices.size), vertices[owned.size :]
        induced = _induced(graph, adjacency[vertices], vertices, local)
        local[vertices] = -1
        senders, keys = np.unique(owners[ghosts], return_inverse=True)
        for sender, sent in zip(senders, _grouped(ghosts, keys, senders.size), strict=False):
            sends[sender][part] = sent
        domains.append(Subdomain(owned, ghosts, owners[ghosts], sends[part], induced))
    return domains
