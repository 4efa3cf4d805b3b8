"""Small meshes of squares and cubes."""

import itertools

import numpy as np
import pytest

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def lattice(*sides):
    """Return the points and the quadrangles or hexahedra of a box."""
    shape = [side + 1 for side in sides]
    corners = SQUARE if len(sides) == 2 else [(*xy, z) for z in (0, 1) for xy in SQUARE]
    cells = np.array(list(itertools.product(*map(range, sides))))[:, None] + corners
    points = np.array(list(itertools.product(*map(range, shape))), dtype=float)
    nodes = np.ravel_multi_index(tuple(cells.transpose(2, 0, 1)), shape)
    return np.pad(points, ((0, 0), (0, 3 - len(sides)))), nodes


def saved_mesh(path, points, cells, **options):
    pytest.importorskip("meshio").write_points_cells(path, points, cells, **options)
    return path
