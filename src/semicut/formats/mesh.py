"""Meshes with coordinates, which meshio reads and writes."""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from semicut.errors import InputError
from semicut.graph.elements import Elements

SIGNATURES = {
    "gmsh": re.compile(rb"\A\s*+\$(?:MeshFormat|Comments)\s"),
    "vtk": re.compile(rb"\A\s*+# vtk DataFile"),
    "vtu": re.compile(rb"\A\s*+(?:<[?!][^>]*+>\s*+)*+<VTKFile"),
    "medit": re.compile(rb"\A(?:\s*+#.*+)*+\s*+MeshVersionFormatted"),
}
_BINARY = re.compile(
    rb"\$MeshFormat\s++[0-9.]++ 1 |# vtk DataFile.*\n.*\n\s*+BINARY|"
    rb"\s*+(?:<[?!][^>]*+>\s*+)*+<VTKFile"
)
WRITTEN_SUFFIXES = (".vtu", ".vtk")
#: Cells of higher order list their corners first.
_CORNERS = {
    **{"line": 2, "triangle": 3, "quad": 4},
    **{"tetra": 4, "pyramid": 5, "wedge": 6, "hexahedron": 8},
}


def is_binary_mesh(data: bytes) -> bool:
    """Whether `data` is a mesh that may hold raw bytes, which decoding would spoil."""
    return bool(_BINARY.match(data[:4096]))


def _meshio() -> Any:
    try:
        import meshio
    except ImportError:
        raise InputError("Gmsh and VTK meshes need meshio: pip install 'semicut[mesh]'") from None
    return meshio


@dataclass(frozen=True)
class Mesh:
    """A file's cells of the highest dimension, in its order, with their data."""

    #: Three coordinates for each node.
    points: np.ndarray
    #: meshio's blocks, each of one `type`, with a row of nodes for each cell in `data`.
    blocks: list[Any]
    point_data: dict[str, np.ndarray]
    cell_data: dict[str, list[np.ndarray]]

    @property
    def dimension(self) -> int:
        return int(self.blocks[0].dim)

    @property
    def corners(self) -> list[np.ndarray]:
        """Each block's cells without the nodes on their sides."""
        return [block.data[:, : _CORNERS.get(_shape(block))] for block in self.blocks]

    def with_parts(self, labels: np.ndarray, suffix: str) -> bytes:
        """Return a file of the kind `suffix`, with `labels` as the cell data `part`.

        The point data `node_part` gives each node the part of most of its cells.
        """
        ends = np.cumsum([len(block) for block in self.blocks])[:-1]
        data = self.cell_data | {"part": np.split(labels.astype(np.int32), ends)}
        meshio, elements = _meshio(), Elements.of_blocks([block.data for block in self.blocks])
        nodal = elements.by_node(elements.nodal_parts(labels), len(self.points)).astype(np.int32)
        mesh = meshio.Mesh(self.points, self.blocks, self.point_data | {"node_part": nodal}, data)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"mesh{suffix}")
            try:
                mesh.write(path)
            except (meshio.WriteError, KeyError, ValueError) as error:
                raise InputError(f"meshio cannot write this mesh as {suffix}: {error}") from None
            return path.read_bytes()


def _shape(block: Any) -> str:
    return str(block.type).rstrip("0123456789")


def _parsed(data: bytes, name: str) -> Any:
    # `meshio.read` would print its complaint and exit.
    reader = getattr(_meshio(), name).read
    if name == "vtu" and b"<!ENTITY" in data:
        raise InputError("XML entity declarations are refused")
    # meshio would make smaller cells of the numbers that are left.
    if name == "gmsh" and b"$EndElements" not in data:
        raise InputError("it lacks $EndElements, so it is cut short or no Gmsh mesh")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mesh")
        path.write_bytes(data.lstrip())
        try:
            return reader(str(path))
        except MemoryError:
            raise
        except Exception as error:  # Damaged files raise many kinds.
            cause = str(error)[:200] or "it is damaged or cut short"
            raise InputError(f"meshio cannot read it as {name}: {cause}") from None


def parse_mesh(data: bytes, name: str, notes: list[str]) -> Mesh:
    """Read a file of one of the formats in `SIGNATURES`."""
    whole = _parsed(data, name)
    dimension = max((block.dim for block in whole.cells if len(block)), default=0)
    if not dimension:
        raise InputError("the mesh has no elements")
    kept = [at for at, block in enumerate(whole.cells) if block.dim == dimension and len(block)]
    blocks = [whole.cells[at] for at in kept]
    for block in blocks:
        if _shape(block) not in (*_CORNERS, "polygon"):
            raise InputError(f"cells of the type {block.type} are not read")
        if block.data.shape[1] < _CORNERS.get(_shape(block), 3):
            raise InputError(f"a {block.type} lists too few nodes")
        if block.data.min() < 0 or block.data.max() >= len(whole.points):
            raise InputError(f"a {block.type} has a node that the mesh does not list")
    if lower := sum(map(len, whole.cells)) - sum(map(len, blocks)):
        notes.append(f"left out the cells of fewer than {dimension} dimensions: {lower:,}")
    points = np.pad(whole.points, ((0, 0), (0, 3 - whole.points.shape[1])))
    cell_data = {key: [values[at] for at in kept] for key, values in whole.cell_data.items()}
    return Mesh(points, blocks, whole.point_data, cell_data)
