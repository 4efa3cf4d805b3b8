"""Large graphs without a planted answer, by name."""

from collections.abc import Callable

import numpy as np

from semicut.checks import check_choice, check_whole
from semicut.graph import Graph
from semicut.graph.core import MAX_INDEX
from semicut.models import meshes, networks, sampling, spatial, weighted

_HUBS = 20
#: How many times longer than wide a strip of triangles is.
_STRIP_LENGTH = 100
_POWERLAW_LINKS = 3

_Builder = Callable[[int, np.random.Generator], Graph]


def _shuffled(edges: Callable[[int, np.random.Generator], np.ndarray]) -> _Builder:
    def build(n: int, rng: np.random.Generator) -> Graph:
        return sampling.renumbered_graph(edges(n, rng), rng.permutation(n).astype(np.int32))

    return build


def _lattice(n: int, dimensions: int) -> Graph:
    return sampling.renumbered_graph(meshes.lattice(n, dimensions), np.arange(n, dtype=np.int32))


def _hubs(n: int, rng: np.random.Generator) -> np.ndarray:
    others = np.arange(1, n)
    return sampling.edge_set(rng.integers(np.minimum(others, _HUBS)), others)


SHAPES: dict[str, _Builder] = {
    "triangles": _shuffled(lambda n, rng: meshes.delaunay(rng.random((n, 2)))),
    "tetrahedra": _shuffled(lambda n, rng: meshes.delaunay(rng.random((n, 3)))),
    "strip": _shuffled(lambda n, rng: meshes.delaunay(rng.random((n, 2)) * (_STRIP_LENGTH, 1))),
    "grid": lambda n, _: _lattice(n, 2),
    "cube": lambda n, _: _lattice(n, 3),
    "triangle_dual": _shuffled(lambda n, rng: meshes.element_dual(n, 2, rng)),
    "tetrahedron_dual": _shuffled(lambda n, rng: meshes.element_dual(n, 3, rng)),
    "roads": _shuffled(spatial.roads),
    "neighbours": _shuffled(lambda n, rng: spatial.nearest_neighbours(n, 3, rng)),
    "attachment_tree": _shuffled(lambda n, rng: networks.attachment(n, 1, rng)),
    "uniform_tree": _shuffled(networks.uniform_tree),
    "small_world": _shuffled(networks.small_world),
    "powerlaw": _shuffled(lambda n, rng: networks.attachment(n, _POWERLAW_LINKS, rng)),
    "rmat": _shuffled(networks.rmat),
    "image": weighted.image,
    "weighted_triangles": lambda n, rng: weighted.weighted_mesh(n, 2, rng),
    "weighted_tetrahedra": lambda n, rng: weighted.weighted_mesh(n, 3, rng),
    "districts": weighted.districts,
    "pairs": _shuffled(lambda n, _: sampling.edge_set(np.arange(0, n - 1, 2), np.arange(1, n, 2))),
    "star": _shuffled(lambda n, _: sampling.edge_set(np.zeros(n - 1, int), np.arange(1, n))),
    "isolated": _shuffled(lambda *_: sampling.joined([])),
    "hubs": _shuffled(_hubs),
}


def shaped_graph(n: int, shape: str = "triangles", seed: int = 0) -> Graph:
    """Return a graph of one of the `SHAPES` on `n` vertices.

    Lattices and images are numbered row by row, and all others in random order.

    Examples
    --------
    >>> shaped_graph(100, "star").m, shaped_graph(100, "pairs").m, shaped_graph(100, "grid").m
    (99, 50, 180)
    """
    check_whole("n", n, 2 * _HUBS, MAX_INDEX // (2 * networks.RMAT_EDGES))
    check_choice("shape", shape, SHAPES)
    return SHAPES[shape](n, np.random.default_rng(seed))
