"""Small jobs that between them call every kernel, with each of its types."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from semicut.api.cluster import cluster
from semicut.api.evaluate import evaluate
from semicut.api.hierarchy import dasgupta_cost, hierarchy
from semicut.api.ordering import order, separator
from semicut.api.partition import partition
from semicut.api.sparsest import sparsest_cut
from semicut.errors import InfeasibleError
from semicut.formats import read_graph
from semicut.formats.output import write_graph
from semicut.graph import Graph, as_graph, from_edges
from semicut.graph.cells import from_cells
from semicut.models.blocks import block_instance
from semicut.models.planted import planted_instance
from semicut.models.shapes import shaped_graph
from semicut.ordering.factor import block_pattern

#: A path is enumerated, and a matching is packed.
_TINY = from_edges(8, range(7), range(1, 8)), from_edges(40, range(0, 40, 2), range(1, 40, 2))


def _graphs(n: int) -> Iterator[Graph]:
    """A mesh, a weighted one, roads and planted halves each take paths of their own."""
    yield from (shaped_graph(n, shape) for shape in ("triangles", "weighted_triangles", "roads"))
    yield planted_instance(n, degree_across=1, interior="pockets").graph


def _files() -> None:
    graph = shaped_graph(60_000, "image")
    with tempfile.TemporaryDirectory() as folder:
        for name in ("g.graph", "g.txt", "g.mtx"):
            write_graph(path := Path(folder, name), graph)
            read_graph(path)
    for index in (np.int32, np.int64):
        for value in (np.float64, np.float32, np.int64, np.int32, np.int8, np.bool_):
            matrix = (graph.adjacency() > 0).astype(value)
            matrix.indices, matrix.indptr = (
                matrix.indices.astype(index),
                matrix.indptr.astype(index),
            )
            as_graph(matrix)
    from_cells([[0, 1, 2], [1, 2, 3]])


def _parts() -> None:
    for graph in (*_TINY, *_graphs(5000)):
        for parts in (2, 5):
            with suppress(InfeasibleError):
                evaluate(graph, partition(graph, parts).labels)
    # Large meshes are clustered in batches, and annealed in groups of parts.
    partition(shaped_graph(80_000), 64, preset="fast")
    # So many vertices are embedded in less memory.
    partition(planted_instance(320_000, degree_inside=8, degree_across=0.2).graph, preset="fast")
    partition(block_instance(60_000, k=8).graph, 8, preset="fast")


def _constraints() -> None:
    graph, rng = shaped_graph(60), np.random.default_rng(0)
    partition(graph, 3, objective="volume", connected=True, initial=np.zeros(60), move_cost=1)
    # Weights that cannot be balanced call on every kind of repair.
    for weights in (np.full(60, 2), rng.integers(1000, size=(60, 5))):
        for connected in (False, True):
            with suppress(InfeasibleError):
                uneven = graph.with_vertex_weights(weights)
                partition(uneven, 8, imbalance=0, connected=connected, preset="fast")


def _other_methods() -> None:
    for graph in _graphs(400):
        for method in ("paper", "cut_matching", "spectral"):
            partition(graph, method=method, certify=True, preset="fast")
        partition(graph, paper_loop=True)


def _proofs() -> None:
    for graph in (*_graphs(150), planted_instance(6000, degree_across=1).graph):
        for parts in (2, 3):
            partition(graph, parts, certify=True, preset="default" if graph.n < 500 else "fast")
        sparsest_cut(graph, certify=graph.n < 500, preset="fast")


def _clusters_and_trees() -> None:
    for graph in (*_TINY, *_graphs(2000)):
        for count in (None, 2):
            cluster(graph, count)
        sparsest_cut(graph)
        for method in ("semicut", "average", "spectral")[: 3 if graph.n < 100 else 1]:
            dasgupta_cost(graph, hierarchy(graph, method=method).linkage)


def _orderings() -> None:
    graph = shaped_graph(2000)
    separator(graph)
    block_pattern(graph.csr, order(graph).permutation.astype(np.uint32), 10)


JOBS: dict[str, Callable[[], None]] = {
    "files and matrices": _files,
    "parts": _parts,
    "constraints": _constraints,
    "other methods": _other_methods,
    "proofs": _proofs,
    "clusters and trees": _clusters_and_trees,
    "separators and orderings": _orderings,
}
