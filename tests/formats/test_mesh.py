import gzip
import itertools
import sys

import numpy as np
import pytest
from formats_support import command, edge_table, read, saved, table
from mesh_support import lattice, saved_mesh
from support import ROOT

from semicut import InputError, read_graph

TRIANGLES = "1 2 3\n2 3 4\n4 5 6\n"
WRITINGS = [
    *(("m.msh", {"file_format": kind}) for kind in ("gmsh", "gmsh22")),
    *(("m.vtk", {}), ("m.vtu", {})),
]


@pytest.mark.parametrize("ncommon", [1, 2, 3, 4])
def test_the_dual_graph_follows_its_definition(ncommon, tmp_path):
    rng = np.random.default_rng(ncommon)
    cells = [set(1 + rng.choice(15, rng.integers(3, 7), replace=False)) for _ in range(30)]
    text = "30\n" + "".join(" ".join(map(str, cell)) + "\n" for cell in cells)
    expected = [
        (i, j)
        for (i, a), (j, b) in itertools.combinations(enumerate(cells, 1), 2)
        if len(a & b) >= min(ncommon, len(a) - 1, len(b) - 1)
    ]
    assert edge_table(read(tmp_path, text, "m.mesh", ncommon=ncommon)) == table(*expected)


def test_a_metis_mesh_is_not_an_edge_list(tmp_path):
    graph = read_graph(ROOT / "tests/cases/two_triangles.mesh")
    assert (graph.n, graph.m) == (2, 1)
    assert "--format mesh" in read(tmp_path, "3\n" + TRIANGLES).notes[0]
    assert read(tmp_path, "3\n" + TRIANGLES, format="mesh").m == 2


def test_the_second_number_counts_weights_or_is_an_old_kind_of_element(tmp_path):
    weighted = read(tmp_path, "2 1\n7 1 2 3\n9 2 3 4\n", "m.mesh")
    assert weighted.vertex_weights.tolist() == [7, 9]
    old = read(tmp_path, "3 1\n" + TRIANGLES, "m.mesh")
    assert (old.total_vertex_weight, "METIS 4" in old.notes[0]) == (3, True)
    assert read(tmp_path, "3 1\n" + TRIANGLES, "m.mesh", vertex_weights=1).total_vertex_weight == 7


@pytest.mark.parametrize(
    ("text", "name", "options", "cause"),
    [
        ("4\n" + TRIANGLES, "m.mesh", {}, "promises 4 elements, but 3"),
        (TRIANGLES, "m.mesh", {}, "line 1: a METIS mesh begins"),
        ("1\n1 2 x\n", "m.mesh", {}, "line 2: 'x'"),
        ("1 3\n1 2 3\n", "m.mesh", {}, "line 2: .* 3 weights"),
        ("3\n" + TRIANGLES, "m.mesh", {"ncommon": 0}, "ncommon must"),
        ("1 2\n2 3\n", "g.txt", {"ncommon": 2}, "applies to meshes"),
        ("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0", "m", {}, "cut short"),
        ("# vtk DataFile Version 5.1\nx\nASCII\nPOINTS", "m", {}, "cut short"),
        ('<!DOCTYPE x [<!ENTITY a "b">]><VTKFile/>', "m", {"format": "vtu"}, "entity"),
    ],
)
def test_a_faulty_mesh_is_refused(tmp_path, text, name, options, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text, name, **options)


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize(("name", "options"), WRITINGS)
def test_cubes_are_neighbours_across_faces(tmp_path, name, options, binary):
    points, cubes = lattice(3, 3, 3)
    path = saved_mesh(tmp_path / name, points, [("hexahedron", cubes)], binary=binary, **options)
    graph = read(tmp_path, gzip.compress(path.read_bytes()), "unnamed")
    assert (graph.n, graph.m) == (27, 54)
    assert read_graph(path, ncommon=1).m == 158


def test_nodes_on_an_edge_do_not_make_a_face(tmp_path):
    cells = [range(10), [0, 1, 10, 11, 4, *range(12, 17)]]
    path = saved_mesh(tmp_path / "m.vtu", np.zeros((17, 3)), [("tetra10", cells)])
    assert (read_graph(path).m, read_graph(path, ncommon=2).m) == (0, 1)


@pytest.mark.parametrize("name", ["parts.vtu", "parts.vtk"])
def test_parts_are_written_on_the_cells(tmp_path, capsys, name):
    points, quads = lattice(4, 2)
    cells = [("line", [[0, 1]]), ("quad", quads[:7]), ("triangle", quads[7:, [0, 1, 3]])]
    heat = {"heat": [[0.0], np.arange(1.0, 8), [8.0]]}
    path = saved_mesh(tmp_path / "m.vtu", points, cells, cell_data=heat)
    _, cut, said = command(capsys, "cut", path, "-o", tmp_path / name)
    data = pytest.importorskip("meshio").read(tmp_path / name).cell_data
    parts = np.concatenate(data["part"]).tolist()
    assert parts == [parts[0]] * 4 + [1 - parts[0]] * 4
    assert np.concatenate(data["heat"]).tolist() == list(range(1, 9))
    assert "left out" in said + " ".join(read_graph(path).notes)
    assert command(capsys, "evaluate", path, tmp_path / name)[1]["cut"] == cut["cut"] == 2


@pytest.mark.parametrize(("name", "cause"), [("p.vtu", "coordinates"), ("p.xlsx", "use .csv")])
def test_a_name_that_cannot_be_honoured_is_refused_before_solving(tmp_path, capsys, name, cause):
    path = saved(tmp_path, "3\n" + TRIANGLES, "m.mesh")
    status, result, said = command(capsys, "cut", path, "-o", tmp_path / name)
    assert (status, result) == (2, None) and cause in said


def test_the_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "vtkmodules.vtkIOLegacy", None)
    with pytest.raises(InputError, match=r"semicut\[mesh\]"):
        read(tmp_path, "# vtk DataFile Version 5.1\n")
