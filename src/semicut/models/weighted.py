"""Graphs with weights: images, adaptive meshes and districts."""

import math
from collections.abc import Callable

import numpy as np

from semicut.graph import Graph, from_edges
from semicut.models.meshes import delaunay, lattice, lattice_points
from semicut.models.spatial import clustered_points
from semicut.runtime.arithmetic import elementwise

_REGIONS, _NOISE, _CONTRAST = 30, 0.03, 0.1
#: Keeps the sharpest contours as edges, as segmentation programs do.
_LEAST_AFFINITY = 1e-4
_MEDIAN_POPULATION, _POPULATION_SPREAD = 1000, 0.8
_REFINEMENT_LEVELS = 4


def _graph(
    n: int, edges: np.ndarray, weights: np.ndarray | None, vertex_weights: np.ndarray | None
) -> Graph:
    graph = from_edges(n, edges[0], edges[1], weights)
    return Graph(graph.indptr, graph.indices, graph.weights, vertex_weights)


def picture(
    n: int, count: int, shades: Callable[[], np.ndarray], rng: np.random.Generator
) -> tuple[Graph, np.ndarray]:
    """Return noisy pixels, joined by exp(−difference² / σ²), and each one's region."""
    from scipy.spatial import KDTree

    pixels, edges = lattice_points(n, 2) / np.sqrt(n), lattice(n, 2)
    # Waves bend the regions' straight borders.
    phases = 20 * pixels[:, ::-1] + rng.uniform(0, 2 * np.pi, 2)
    bent = pixels + 0.03 * elementwise(math.sin, phases)
    regions = KDTree(rng.random((count, 2))).query(bent)[1]
    grey = rng.normal(shades()[regions], _NOISE)
    affinities = elementwise(math.exp, -(((grey[edges[0]] - grey[edges[1]]) / _CONTRAST) ** 2))
    # Rounding drops the last bits, in which the C library's `exp` depends on the processor.
    affinities = affinities.astype(np.float32).astype(np.float64)
    return _graph(n, edges, affinities + _LEAST_AFFINITY, None), regions


def image(n: int, rng: np.random.Generator) -> Graph:
    return picture(n, _REGIONS, lambda: rng.random(_REGIONS), rng)[0]


def weighted_mesh(n: int, dimensions: int, rng: np.random.Generator) -> Graph:
    """Return a mesh whose work doubles by steps towards a front, and its traffic with it."""
    points = rng.random((n, dimensions))
    edges = delaunay(points)
    from_front = np.abs(np.linalg.norm(points - rng.random(dimensions), axis=1) - 0.4)
    work = np.float_power(2, np.floor(_REFINEMENT_LEVELS * elementwise(math.exp, -8 * from_front)))
    traffic = work[edges].min(axis=0) * rng.integers(1, 4, edges.shape[1])
    return _graph(n, edges, traffic, work)


def districts(n: int, rng: np.random.Generator) -> Graph:
    """Return planar units, dense in the cities, that weigh whole lognormal populations."""
    edges = delaunay(clustered_points(n, 2, rng))
    people = np.ceil(_MEDIAN_POPULATION * rng.lognormal(0, _POPULATION_SPREAD, n))
    return _graph(n, edges, None, people)
