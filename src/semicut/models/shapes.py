"""Large graphs without a planted answer: meshes, R-MAT networks, and graphs in scraps."""

import numpy as np

from semicut.checks import check_choice, check_whole
from semicut.graph import Graph
from semicut.graph.core import MAX_INDEX
from semicut.models import sampling

SHAPES = ("triangles", "tetrahedra", "rmat", "pairs", "star", "isolated", "hubs", "strip")
#: The Graph 500 benchmark's chances of the four quadrants.
_QUADRANTS = (0.57, 0.19, 0.19, 0.05)
_RMAT_EDGES, _HUBS = 8, 20
#: How many times longer than wide a strip of triangles is.
_STRIP_LENGTH = 100


def _delaunay(n: int, dimensions: int, rng: np.random.Generator, length: float = 1) -> np.ndarray:
    from scipy.spatial import Delaunay

    points = rng.random((n, dimensions))
    points[:, 0] *= length
    starts, heads = Delaunay(points).vertex_neighbor_vertices
    return sampling.edge_set(np.repeat(np.arange(n), np.diff(starts)), heads)


def _rmat(n: int, rng: np.random.Generator) -> np.ndarray:
    ends = np.zeros((2, _RMAT_EDGES * n), np.int32)
    for bit in range((n - 1).bit_length()):
        quadrants = rng.choice(4, ends.shape[1], p=_QUADRANTS)
        ends += np.array(np.divmod(quadrants, 2), np.int32) << bit
    return ends % n


def shaped_graph(n: int, shape: str = "triangles", seed: int = 0) -> Graph:
    """Return a graph of one of the `SHAPES`, with its vertices in random order.

    Examples
    --------
    >>> shaped_graph(100, "star").m, shaped_graph(100, "pairs").m
    (99, 50)
    """
    check_whole("n", n, 2 * _HUBS, MAX_INDEX // (2 * _RMAT_EDGES))
    check_choice("shape", shape, SHAPES)
    rng, others = np.random.default_rng(seed), np.arange(1, n)
    edges = {
        "triangles": lambda: _delaunay(n, 2, rng),
        "tetrahedra": lambda: _delaunay(n, 3, rng),
        "strip": lambda: _delaunay(n, 2, rng, _STRIP_LENGTH),
        "rmat": lambda: _rmat(n, rng),
        "pairs": lambda: sampling.edge_set(others[::2] - 1, others[::2]),
        "star": lambda: sampling.edge_set(0 * others, others),
        "isolated": lambda: sampling.joined([]),
        "hubs": lambda: sampling.edge_set(rng.integers(np.minimum(others, _HUBS)), others),
    }[shape]()
    return sampling.renumbered_graph(edges, rng.permutation(n).astype(np.int32))
