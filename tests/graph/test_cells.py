import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mesh_support import lattice
from scipy.spatial import Delaunay

import semicut


def pairs_of(graph):
    return set(zip(*(ends.tolist() for ends in graph.edges()[:2]), strict=True))


@settings(derandomize=True, deadline=None, database=None, max_examples=100)
@given(
    st.lists(
        st.lists(st.integers(0, 9), min_size=2, max_size=6, unique=True), min_size=1, max_size=12
    ),
    st.integers(1, 5),
)
def test_elements_are_joined_by_metis_s_rule(cells, ncommon):
    expected = {
        (i, j)
        for (i, first), (j, second) in itertools.combinations(enumerate(cells), 2)
        if len({*first} & {*second}) >= min(ncommon, len(first) - 1, len(second) - 1)
    }
    assert pairs_of(semicut.from_cells(cells, ncommon)) == expected


@pytest.mark.parametrize("dimension", [2, 3])
def test_by_default_simplices_that_share_a_side_are_joined(dimension):
    mesh = Delaunay(np.random.default_rng(0).random((80, dimension)))
    expected = {(i, j) for i, row in enumerate(mesh.neighbors.tolist()) for j in row if i < j}

    assert pairs_of(semicut.from_cells(mesh.simplices)) == expected
    assert pairs_of(semicut.from_cells(np.array_split(mesh.simplices, 3))) == expected


def test_a_meshio_mesh_gives_its_cells_of_the_highest_dimension():
    points, quads = lattice(5, 4)
    mesh = pytest.importorskip("meshio").Mesh(points, [("line", quads[:, :2]), ("quad", quads)])

    assert semicut.as_graph(mesh).m == semicut.from_cells(quads).m == 4 * 4 + 5 * 3


def test_cells_that_meshio_repeats_for_gmshs_groups_are_refused():
    points, quads = lattice(3, 3)
    groups = {"gmsh:physical": [[1] * len(quads), [2] * len(quads)]}
    mesh = pytest.importorskip("meshio").Mesh(points, [("quad", quads)] * 2, cell_data=groups)

    with pytest.raises(semicut.InputError, match="physical groups"):
        semicut.as_graph(mesh)


def test_a_fan_is_a_path_and_its_complete_dual_is_refused():
    rim = np.arange(1, 20_001)
    fan = np.column_stack([0 * rim, rim, rim + 1])

    assert semicut.from_cells(fan, 2).m == 19_999
    with pytest.raises(semicut.InputError, match="20,000 elements share one node"):
        semicut.from_cells(fan, 1)


@pytest.mark.parametrize(
    "cells", [[], [1, 2], [[0.5, 1]], [[-1, 0]], [[]], "abc", None, np.ones(3)]
)
def test_what_is_no_mesh_is_refused(cells):
    with pytest.raises(semicut.InputError, match="cells must"):
        semicut.from_cells(cells)
