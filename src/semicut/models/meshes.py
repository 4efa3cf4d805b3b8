"""Meshes: lattices, Delaunay triangulations and their element duals."""

import numpy as np

from semicut.models import sampling

#: Delaunay elements for each random point, by dimension.
_ELEMENTS_PER_POINT = {2: 2.0, 3: 6.6}


def lattice_points(n: int, dimensions: int) -> np.ndarray:
    """Return the first `n` points of the least cube that holds them, row by row."""
    side = round(n ** (1 / dimensions))
    side += side**dimensions < n
    return np.stack(np.unravel_index(np.arange(n), (side,) * dimensions), axis=1)


def lattice(n: int, dimensions: int) -> np.ndarray:
    """Join each of the `lattice_points` to the one before it along each axis."""
    points = lattice_points(n, dimensions)
    side = int(points.max()) + 1
    later = [np.flatnonzero(axis) for axis in points.T[::-1]]
    return sampling.joined(sampling.edge_set(v - side**axis, v) for axis, v in enumerate(later))


def delaunay(points: np.ndarray) -> np.ndarray:
    """Return each edge of the points' Delaunay triangulation once."""
    from scipy.spatial import Delaunay

    starts, heads = Delaunay(points).vertex_neighbor_vertices
    tails = np.repeat(np.arange(len(points)), np.diff(starts))
    return sampling.edge_set(tails, heads)[:, tails < heads]


def element_dual(n: int, dimensions: int, rng: np.random.Generator) -> np.ndarray:
    """Join those of `n` Delaunay elements that share a face."""
    from scipy.spatial import Delaunay

    count = int(n / _ELEMENTS_PER_POINT[dimensions])
    while (mesh := Delaunay(rng.random((count + dimensions + 1, dimensions)))).nsimplex < n:
        count += count // 50 + 1
    # Growing the mesh from its middle leaves the surplus out without disconnecting it.
    kept, seen = [int(mesh.find_simplex(mesh.points.mean(axis=0)))], np.zeros(mesh.nsimplex, bool)
    seen[kept] = True
    for element in kept:
        for other in mesh.neighbors[element].tolist():
            if other >= 0 and not seen[other] and len(kept) < n:
                seen[other] = True
                kept.append(other)
    # The extra entry answers for the −1 that marks the hull.
    numbers = np.full(mesh.nsimplex + 1, -1)
    numbers[kept] = np.arange(n)
    tails, heads = np.repeat(np.arange(n), dimensions + 1), numbers[mesh.neighbors[kept]].ravel()
    return sampling.edge_set(tails, heads)[:, tails < heads]
