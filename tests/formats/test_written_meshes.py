"""Random meshes, as Gmsh and VTK write them, have the cells and the sides that their makers see."""

import itertools
from collections import Counter

import numpy as np
import pytest
from formats_support import command, read
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from semicut import InputError, read_graph
from semicut.formats.meshes.vtk import library

pytest.importorskip("vtkmodules")
seeded = settings(
    derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)


@pytest.fixture(scope="module")
def gmsh():
    try:
        import gmsh
    except (ImportError, OSError):
        pytest.skip("Gmsh's library, or OpenGL's, is absent")
    gmsh.initialize(interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield gmsh
    gmsh.finalize()


def mesh_with(gmsh, shape, size):
    """Mesh a shape, and return its dimension, its cells and the sides that two of them share."""
    gmsh.clear()
    model, dimension = gmsh.model, 2 if shape in ("triangles", "mixed") else 3
    if shape == "tetrahedra":
        model.occ.addBox(0, 0, 0, 1, 1, 1)
    else:
        model.occ.addRectangle(0, 0, 0, 1, 1)
    if shape == "layers":
        model.occ.extrude([(2, 1)], 0, 0, 1, [2], recombine=True)
    model.occ.synchronize()
    model.mesh.setSize(model.getEntities(0), size)
    gmsh.option.setNumber("Mesh.RecombinationAlgorithm", 0)
    if shape in ("mixed", "layers"):
        model.mesh.setRecombine(2, 1)
    model.mesh.generate(dimension)
    sides, (kinds, tags, _) = Counter(), model.mesh.getElements(dimension)
    for kind, width in itertools.product(kinds, (2,) if dimension == 2 else (3, 4)):
        nodes = (
            model.mesh.getElementEdgeNodes(kind)
            if width == 2
            else model.mesh.getElementFaceNodes(kind, width)
        )
        sides.update(map(frozenset, nodes.reshape(-1, width)))
    return dimension, sum(map(len, tags)), sum(count == 2 for count in sides.values())


@settings(seeded, max_examples=80)
@given(
    shape=st.sampled_from(["triangles", "mixed", "tetrahedra", "layers"]),
    size=st.sampled_from([0.3, 0.45, 0.7]),
    order=st.integers(1, 4),
    form=st.sampled_from(["4.1.msh", "4.0.msh", "2.2.msh", "1.0.msh", "4.1.mesh", "4.1.vtk"]),
    groups=st.integers(0, 2),
    partitions=st.sampled_from([0, 3]),
    switches=st.sets(
        st.sampled_from(
            [
                "Binary",
                "SaveAll",
                "SaveParametric",
                "SecondOrderIncomplete",
                "PartitionCreateGhostCells",
            ]
        )
    ),
)
def test_what_gmsh_writes(gmsh, tmp_path, shape, size, order, form, groups, partitions, switches):
    # Gmsh leaves the prisms out of a Medit file.
    assume(shape != "layers" or form != "4.1.mesh")
    gmsh.option.restoreDefaults()
    gmsh.option.setNumber("General.Terminal", 0)
    for name in switches - ({"Binary"} if form[:3] in ("4.0", "1.0") else set()):
        gmsh.option.setNumber(f"Mesh.{name}", 1)
    gmsh.option.setNumber("Mesh.MshFileVersion", float(form[:3]))
    dimension, cells, shared = mesh_with(gmsh, shape, size)
    for _ in range(groups):
        gmsh.model.addPhysicalGroup(dimension, [1])
    # VTK and Medit have no codes for most of the higher orders.
    gmsh.model.mesh.setOrder(order if form.endswith("msh") else min(order, 2))
    # Gmsh crashes on partitions in version 1, and on those of curved prisms.
    if partitions and shape != "layers" and form in ("4.1.msh", "4.0.msh", "2.2.msh"):
        gmsh.model.mesh.partition(partitions)
    gmsh.write(str(path := tmp_path / f"m{form}"))

    try:
        graph = read_graph(path)
    except InputError as error:
        assert "-format msh41" in str(error) and {"Binary", "SaveParametric"} <= switches
    else:
        assert (graph.n, graph.m) == (cells, shared)


@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize("binary", [0, 1])
def test_periodic_sides_and_data_of_gmsh(gmsh, tmp_path, capsys, version, binary):
    gmsh.option.restoreDefaults()
    for name, value in {
        "General.Terminal": 0,
        "Mesh.Binary": binary,
        "Mesh.MshFileVersion": version,
    }.items():
        gmsh.option.setNumber(name, value)
    mesh_with(gmsh, "triangles", 0.25)
    shift = np.eye(4)
    shift[0, 3] = 1
    gmsh.model.mesh.setPeriodic(1, [2], [4], shift.ravel())
    gmsh.model.mesh.generate(2)
    (tags,) = gmsh.model.mesh.getElements(2)[1]
    view = gmsh.view.add("heat flux")
    gmsh.view.addHomogeneousModelData(view, 0, "", "ElementData", tags, 2.0 * tags)
    gmsh.write(str(path := tmp_path / "m.msh"))
    gmsh.option.setNumber("PostProcessing.SaveMesh", 0)
    gmsh.view.write(view, str(path), append=True)

    status, result, _ = command(capsys, "cut", path, "-o", tmp_path / "p.vtk")

    # Only the eight edges at the top and the bottom belong to one triangle.
    assert (status, result["n"], result["m"]) == (0, len(tags), (3 * len(tags) - 8) // 2)
    assert cell_array(tmp_path / "p.vtk", "heat flux") == (2.0 * tags).tolist()


def cell_array(path, name):
    xml = path.suffix == ".vtu"
    reader = (
        library("vtkIOXML").vtkXMLUnstructuredGridReader()
        if xml
        else library("vtkIOLegacy").vtkDataSetReader()
    )
    reader.SetFileName(str(path))
    reader.Update()
    return (
        library("util.numpy_support")
        .vtk_to_numpy(reader.GetOutput().GetCellData().GetArray(name))
        .tolist()
    )


def shared_sides(grid):
    sides = Counter()
    for at in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(at)
        solid = cell.GetCellDimension() == 3
        for side in range(cell.GetNumberOfFaces() if solid else cell.GetNumberOfEdges()):
            ids = (cell.GetFace if solid else cell.GetEdge)(side).GetPointIds()
            corners = range(ids.GetNumberOfIds())
            sides[frozenset(grid.GetPoint(ids.GetId(each)) for each in corners)] += 1
    return sum(count == 2 for count in sides.values())


@settings(seeded, max_examples=80)
@given(
    # Linear, quadratic and Lagrange cells of each shape, and polyhedra.
    code=st.sampled_from([5, 9, 10, 12, 13, 14, 22, 23, 24, 25, 26, 27, 42, 69, 70, 71, 72, 73]),
    blocks=st.tuples(*[st.integers(1, 3)] * 3),
    form=st.sampled_from(["Ascii", "Binary", "Appended", "legacy ASCII", "legacy Binary"]),
    pieces=st.integers(1, 2),
    output=st.sampled_from(["p.vtu", "p.vtk"]),
)
def test_what_vtk_writes(tmp_path, capsys, code, blocks, form, pieces, output):
    source = library("vtkFiltersSources").vtkCellTypeSource()
    source.SetCellType(code)
    source.SetBlocksDimensions(2, *blocks[1:])
    source.SetCellOrder(2)
    source.Update()
    right = source.GetOutput().GetNumberOfCells(), shared_sides(source.GetOutput())
    if form.startswith("legacy"):
        writer = library("vtkIOLegacy").vtkUnstructuredGridWriter()
        getattr(writer, f"SetFileTypeTo{form[7:]}")()
    else:
        writer = library("vtkIOXML").vtkXMLUnstructuredGridWriter()
        getattr(writer, f"SetDataModeTo{form}")()
        writer.SetEncodeAppendedData(blocks[0] > 1)
        writer.SetNumberOfPieces(pieces)
    writer.SetInputConnection(source.GetOutputPort())
    writer.SetFileName(str(path := tmp_path / "m"))
    writer.Write()

    _, result, _ = command(capsys, "cut", path, "--preset", "fast", "-o", tmp_path / output)

    assert (result["n"], result["m"]) == right
    assert np.bincount(cell_array(tmp_path / output, "part")).tolist() == result["sizes"]
    whole = path.read_bytes()
    with pytest.raises(InputError):
        read(tmp_path, whole[: len(whole) // 4])


def test_ghost_cells_do_not_count_and_old_parts_are_kept(tmp_path, capsys):
    source = library("vtkImagingCore").vtkRTAnalyticSource()
    source.SetWholeExtent(0, 4, 0, 4, 0, 4)
    cells = library("vtkFiltersCore").vtkAppendFilter()
    cells.SetInputConnection(source.GetOutputPort())
    writer = library("vtkIOXML").vtkXMLUnstructuredGridWriter()
    writer.SetInputConnection(cells.GetOutputPort())
    writer.SetNumberOfPieces(2)
    writer.SetGhostLevel(1)
    writer.SetFileName(str(tmp_path / "m.vtu"))
    writer.Write()
    first, second = tmp_path / "first.vtu", tmp_path / "second.vtu"

    _, result, _ = command(capsys, "cut", tmp_path / "m.vtu", "-o", first)
    command(capsys, "cut", first, "--parts", "4", "-o", second)

    assert b"vtkGhostType" in (tmp_path / "m.vtu").read_bytes()
    assert (result["n"], result["m"]) == (64, 144)
    assert np.array_equal(cell_array(second, "earlier_part"), cell_array(first, "part"))
