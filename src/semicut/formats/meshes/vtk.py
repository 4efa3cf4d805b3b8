"""VTK's files, read and written by VTK's own library."""

import importlib
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from semicut.errors import InputError
from semicut.formats.limits import check_promised_vertices
from semicut.formats.meshes.mesh import Block, Mesh, highest_blocks

#: The code of a linear cell, by dimension and corners; any other surface is a polygon.
_CODES, _POLYGON = (
    {(1, 2): 3, (2, 3): 5, (2, 4): 9, (3, 4): 10, (3, 5): 14, (3, 6): 13, (3, 8): 12},
    7,
)
#: Pixels and voxels list their corners row by row, where other cells go round.
_ROUND = {8: [0, 1, 3, 2], 11: [0, 1, 3, 2, 4, 5, 7, 6]}
#: The bits of vtkGhostType that mark another piece's cell, and a blanked one.
_ABSENT = 1 | 32
_XML_KINDS = ("UnstructuredGrid", "PolyData", "StructuredGrid", "RectilinearGrid", "ImageData")
_PROMISE = re.compile(rb'NumberOf\w+="\s*(-?\d+)|^(?:POINTS|CELLS) (\d+)', re.M)


def library(module: str) -> Any:
    try:
        return importlib.import_module(f"vtkmodules.{module}")
    except ImportError:
        raise InputError("VTK's files need its library: pip install 'semicut[mesh]'") from None


@contextmanager
def _scratch_file(verb: str) -> Iterator[Path]:
    """VTK reports a fault in its output window, and goes on with what it has."""
    core = library("vtkCommonCore")
    earlier, window = core.vtkOutputWindow.GetInstance(), core.vtkStringOutputWindow()
    core.vtkLogger.SetStderrVerbosity(core.vtkLogger.VERBOSITY_OFF)
    core.vtkOutputWindow.SetInstance(window)
    try:
        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder, "mesh")
    finally:
        core.vtkOutputWindow.SetInstance(earlier)
    if lines := os.fsdecode(window.GetOutput() or "").strip().splitlines():
        cause = re.sub(
            r"^vtk\w+ \(\w+\): | \(0x\w+\)|\S*/mesh\b", "", lines[min(1, len(lines) - 1)]
        )
        raise InputError(f"VTK cannot {verb} it; is it damaged or cut short? {cause[:200]}")


def _loaded(data: bytes) -> Any:
    reader = library("vtkIOLegacy").vtkDataSetReader()
    if data.startswith(b"<"):
        kind = re.search(rb"<VTKFile[^>]*\stype=[\"'](\w+)", data)
        if b"<!ENTITY" in data:
            raise InputError("XML entity declarations are refused")
        if not kind or kind[1].decode() not in _XML_KINDS:
            raise InputError("it holds no grid of its own; merge its pieces, and save them as .vtu")
        reader = getattr(library("vtkIOXML"), f"vtkXML{kind[1].decode()}Reader")()
    else:
        for kept in ("Scalars", "Vectors", "Normals", "Tensors", "Fields"):
            getattr(reader, f"ReadAll{kept}On")()
    # VTK ends the process on a count that it cannot allocate.
    for promised in _PROMISE.findall(data):
        check_promised_vertices(int(max(promised)), len(data))
    with _scratch_file("read") as path:
        path.write_bytes(data)
        reader.SetFileName(str(path))
        reader.Update()
    if (grid := reader.GetOutput()) is None or not grid.GetNumberOfPoints():
        raise InputError("the mesh has no elements")
    if grid.IsA("vtkUnstructuredGrid"):
        return grid
    check_promised_vertices(grid.GetNumberOfPoints(), len(data))
    converter = library("vtkFiltersCore").vtkAppendFilter()
    converter.AddInputData(grid)
    converter.Update()
    return converter.GetOutput()


def _blocks(grid: Any) -> Iterator[Block]:
    array = library("util.numpy_support").vtk_to_numpy
    if not grid.GetNumberOfCells():
        return
    starts, nodes = (
        array(grid.GetCells().GetOffsetsArray()),
        array(grid.GetCells().GetConnectivityArray()),
    )
    sizes, codes = np.diff(starts).astype(np.int64), array(grid.GetCellTypes())
    if sizes.min() < 0 or nodes.min() < 0 or nodes.max() >= grid.GetNumberOfPoints():
        raise InputError("a cell has a node that the mesh does not list")
    kinds, ghosts = sizes * 256 + codes, grid.GetCellData().GetArray("vtkGhostType")
    if ghosts is not None:
        kinds[array(ghosts) & _ABSENT > 0] = -1
    for kind in np.unique(kinds[kinds >= 0]):
        places, (size, code) = np.flatnonzero(kinds == kind), divmod(int(kind), 256)
        rows, cell = nodes[starts[places, None] + np.arange(size)], grid.GetCell(int(places[0]))
        corners, dimension = size, cell.GetCellDimension()
        if not cell.IsLinear():
            # Euler's formula gives a solid's corners.
            edges = cell.GetNumberOfEdges()
            corners = (1, 2, edges, edges - cell.GetNumberOfFaces() + 2)[dimension]
        yield Block(
            dimension, corners, places, rows[:, _ROUND.get(code, slice(None))].astype(np.int64)
        )


def parse_vtk(data: bytes, notes: list[str]) -> Mesh:
    """Nodes at one place are twins, since pieces, and in some files all cells, have their own."""
    grid, array = _loaded(data), library("util.numpy_support").vtk_to_numpy
    points = array(grid.GetPoints().GetData()).astype(np.float64)
    with _scratch_file("read"):
        blocks = highest_blocks(list(_blocks(grid)), len(points), notes)
    order = np.lexsort(points.T)
    same = np.flatnonzero((points[order[1:]] == points[order[:-1]]).all(axis=1))
    parts = grid.GetCellData().GetArray("part")
    cell_data = {} if parts is None else {"part": array(parts)}
    return Mesh(points, blocks, np.stack([order[same], order[same + 1]]), cell_data, grid=grid)


def _add_arrays(target: Any, arrays: dict[str, np.ndarray]) -> None:
    for name, values in arrays.items():
        added = library("util.numpy_support").numpy_to_vtk(values, deep=True)
        added.SetName(name)
        target.AddArray(added)


def _grid_of(mesh: Mesh) -> Any:
    """Return VTK's own cells again, or else linear ones, with their data."""
    support, model = library("util.numpy_support"), library("vtkCommonDataModel")
    grid, places = model.vtkUnstructuredGrid(), mesh.places
    if mesh.grid is not None:
        extractor = library("vtkFiltersCore").vtkExtractCells()
        extractor.SetInputData(mesh.grid)
        for run in np.split(places, np.flatnonzero(np.diff(places) > 1) + 1):
            extractor.AddCellRange(int(run[0]), int(run[-1]))
        extractor.Update()
        grid.ShallowCopy(extractor.GetOutput())
        grid.GetCellData().RemoveArray("vtkOriginalCellIds")
        return grid
    points, cells = library("vtkCommonCore").vtkPoints(), model.vtkCellArray()
    points.SetData(support.numpy_to_vtk(np.ascontiguousarray(mesh.points), deep=True))
    corners = mesh.elements(corners_only=True)
    arrays = np.append(0, corners.sizes.cumsum()), corners.nodes
    cells.SetData(*(support.numpy_to_vtkIdTypeArray(each, deep=True) for each in arrays))
    codes = np.array([_CODES.get((mesh.dimension, size), _POLYGON) for size in range(9)], np.uint8)
    grid.SetPoints(points)
    grid.SetCells(support.numpy_to_vtk(codes[corners.sizes], deep=True), cells)
    _add_arrays(grid.GetCellData(), {name: rows[places] for name, rows in mesh.cell_data.items()})
    _add_arrays(grid.GetPointData(), mesh.point_data)
    return grid


def with_parts(mesh: Mesh, labels: np.ndarray, suffix: str) -> bytes:
    """Return a file with the cell data `part`, and for each node that of most of its cells."""
    grid, elements = _grid_of(mesh), mesh.elements()
    nodal = elements.nodal_parts(labels)
    # Extracting cells drops the points that none of them holds.
    if grid.GetNumberOfPoints() != nodal.size:
        nodal = elements.by_node(nodal, len(mesh.points))
    if "part" in mesh.cell_data:
        _add_arrays(grid.GetCellData(), {"earlier_part": mesh.cell_data["part"][mesh.places]})
    _add_arrays(grid.GetCellData(), {"part": labels.astype(np.int32)})
    _add_arrays(grid.GetPointData(), {"node_part": nodal.astype(np.int32)})
    if suffix == ".vtu":
        writer = library("vtkIOXML").vtkXMLUnstructuredGridWriter()
        writer.SetDataModeToBinary()
    else:
        writer = library("vtkIOLegacy").vtkUnstructuredGridWriter()
        writer.SetFileTypeToBinary()
        # Older readers, of which there are many, do not know version 5.
        writer.SetFileVersion(42)
    with _scratch_file("write") as path:
        writer.SetFileName(str(path))
        writer.SetInputData(grid)
        writer.Write()
        return path.read_bytes()
