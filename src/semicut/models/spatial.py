"""Graphs on clustered points: road maps and nearest neighbours."""

import numpy as np

from semicut.models import sampling
from semicut.models.meshes import delaunay

_CLUSTERS, _NEIGHBOURS = 40, 10
#: The share of points that lie between the clusters.
_SCATTERED = 0.25
#: A road map has so many vertices for each junction, and so many roads at one on average.
_VERTICES_PER_JUNCTION, _JUNCTION_DEGREE = 4, 3.1


def clustered_points(n: int, dimensions: int, rng: np.random.Generator) -> np.ndarray:
    """Draw Gaussian clusters, sized by Zipf's law as cities are, on a uniform background."""
    shares = 1 / np.arange(1, _CLUSTERS + 1)
    shares /= shares.sum()
    owners = rng.choice(_CLUSTERS, n, p=shares)
    spreads = 0.1 * np.float_power(shares, 1 / dimensions)[owners, None]
    points = rng.normal(rng.random((_CLUSTERS, dimensions))[owners], spreads)
    return np.where(rng.random((n, 1)) < _SCATTERED, rng.random((n, dimensions)), points)


def nearest_neighbours(n: int, dimensions: int, rng: np.random.Generator) -> np.ndarray:
    from scipy.spatial import KDTree

    points = clustered_points(n, dimensions, rng)
    heads = KDTree(points).query(points, _NEIGHBOURS + 1)[1][:, 1:]
    return sampling.edge_set(np.repeat(np.arange(n), _NEIGHBOURS), heads)


def _subdivided(edges: np.ndarray, bends: np.ndarray, first: int) -> np.ndarray:
    """Put `bends[e]` new vertices on edge e, numbered from `first`."""
    ends = np.cumsum(bends + 1)
    heads = first + np.arange(ends[-1]) - np.repeat(np.arange(bends.size), bends + 1)
    tails = heads - 1
    tails[ends - bends - 1], heads[ends - 1] = edges
    return sampling.edge_set(tails, heads)


def roads(n: int, rng: np.random.Generator) -> np.ndarray:
    """Return a connected planar map of mean degree near 2.3, with long chains between cities."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import minimum_spanning_tree

    junctions = n // _VERTICES_PER_JUNCTION
    points = clustered_points(junctions, 2, rng)
    edges = delaunay(points)
    lengths = np.linalg.norm(points[edges[0]] - points[edges[1]], axis=1)
    tree = minimum_spanning_tree(csr_array((lengths, tuple(edges)), shape=(junctions,) * 2))
    # Beyond the tree, prefer roads that are short for their surroundings, in town and country.
    usual = np.bincount(edges.ravel(), np.tile(lengths, 2)) / np.bincount(edges.ravel())
    cost = lengths / usual[edges].min(axis=0) * rng.lognormal(0, 0.5, lengths.size)
    cost[np.isin(lengths, tree.data)] = 0
    built = np.argsort(cost, kind="stable")[: round(junctions * _JUNCTION_DEGREE / 2)]
    bends = rng.multinomial(n - junctions, lengths[built] / lengths[built].sum())
    return _subdivided(edges[:, built], bends, junctions)
