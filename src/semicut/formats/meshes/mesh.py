"""A mesh with coordinates, whichever file it came from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from semicut.errors import InputError
from semicut.graph.connectivity import linked_groups
from semicut.graph.elements import Elements

SIGNATURES = {
    "gmsh": re.compile(rb"\A\s*+\$(?:MeshFormat|Comments|NOD)\s"),
    "vtk": re.compile(rb"\A\s*+# vtk DataFile"),
    "vtu": re.compile(rb"\A\s*+(?:<[?!][^>]*+>\s*+)*+<VTKFile"),
    "medit": re.compile(rb"\A(?:\s*+#.*+)*+\s*+MeshVersionFormatted"),
}
_BINARY = re.compile(
    rb"\$MeshFormat\s++[0-9.]++ 1 |# vtk DataFile.*\n.*\n\s*+BINARY|"
    rb"\s*+(?:<[?!][^>]*+>\s*+)*+<VTKFile"
)
WRITTEN_SUFFIXES = (".vtu", ".vtk")


def is_binary_mesh(data: bytes) -> bool:
    """Whether `data` is a mesh that may hold raw bytes, which decoding would spoil."""
    return bool(_BINARY.match(data[:4096]))


class Block(NamedTuple):
    """Cells of one kind: their places in the file, and their nodes, of which corners come first."""

    dimension: int
    corners: int
    places: np.ndarray
    nodes: np.ndarray


@dataclass(frozen=True)
class Mesh:
    """A file's cells of the highest dimension. A cell's vertex is its rank among their places."""

    points: np.ndarray
    blocks: Sequence[Block]
    #: Pairs of nodes that are one, as across a periodic boundary.
    twins: np.ndarray
    #: Arrays by name, with a row for each place in the file, or for each node.
    cell_data: dict[str, np.ndarray] = field(default_factory=dict)
    point_data: dict[str, np.ndarray] = field(default_factory=dict)
    #: VTK's own grid, if it read the file.
    grid: Any = None

    @property
    def dimension(self) -> int:
        return self.blocks[0].dimension

    @property
    def places(self) -> np.ndarray:
        return np.sort(np.concatenate([block.places for block in self.blocks]))

    def corner_blocks(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Return each block's vertices, and their cells without the nodes on their sides."""
        places = self.places
        return [(places.searchsorted(b.places), b.nodes[:, : b.corners]) for b in self.blocks]

    def elements(self, corners_only: bool = False) -> Elements:
        rows = [block.nodes[:, : block.corners if corners_only else None] for block in self.blocks]
        by_block, places = Elements.of_blocks(rows), np.concatenate([b.places for b in self.blocks])
        order = np.argsort(np.repeat(places, by_block.sizes), kind="stable")
        return Elements(by_block.sizes[np.argsort(places)], by_block.nodes[order])

    def joined_corners(self, notes: list[str]) -> Elements:
        """Return the cells' corners with twins as one node, unless that would collapse a cell."""
        apart = self.elements(corners_only=True)
        if not self.twins.size:
            return apart
        groups = linked_groups(len(self.points), *self.twins.astype(np.int32))
        joined = Elements(apart.sizes, groups[apart.nodes])
        if joined.incidence.nnz < apart.incidence.nnz / 2:
            return apart
        notes.append(f"joined {apart.used.size - joined.used.size:,} nodes to their twins")
        return joined


def highest_blocks(blocks: Sequence[Block], points: int, notes: list[str]) -> list[Block]:
    """Keep the cells of the highest dimension, and check their nodes."""
    blocks = [block for block in blocks if block.places.size]
    if not (dimension := max((block.dimension for block in blocks), default=0)):
        raise InputError("the mesh has no elements")
    kept = [block for block in blocks if block.dimension == dimension]
    for block in kept:
        if not 2 <= block.corners <= block.nodes.shape[1]:
            raise InputError("a cell lists too few nodes")
        if block.nodes.min() < 0 or block.nodes.max() >= points:
            raise InputError("a cell has a node that the mesh does not list")
    if lower := sum(block.places.size for block in blocks if block.dimension < dimension):
        notes.append(f"left out the cells of fewer than {dimension} dimensions: {lower:,}")
    return kept
