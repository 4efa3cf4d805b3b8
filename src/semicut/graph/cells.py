"""A mesh in memory as its dual graph."""

from typing import Any

import numpy as np

from semicut.checks import check_whole
from semicut.errors import InputError
from semicut.graph.core import Graph
from semicut.graph.elements import Elements

#: meshio's cells of higher order list their corners first.
_CORNERS = {
    **{"line": 2, "triangle": 3, "quad": 4},
    **{"tetra": 4, "pyramid": 5, "wedge": 6, "hexahedron": 8},
}


def _elements(cells: Any) -> Elements:
    try:
        flat = len(cells) == 0 or np.ndim(cells[0]) < 2
        if flat and isinstance(cells, list | tuple):
            # Elements of several kinds, each as a list of its own.
            elements = Elements(np.array([*map(len, cells)]), np.concatenate([[], *cells]))
        else:
            blocks = [
                block for each in ([cells] if flat else cells) if len(block := np.asarray(each))
            ]
            sizes = np.concatenate([np.full(*block.shape) for block in blocks])
            elements = Elements(sizes, np.concatenate([block.ravel() for block in blocks]))
        whole = np.all((elements.nodes >= 0) & (elements.nodes % 1 == 0))
    except (TypeError, ValueError, KeyError):
        raise InputError(
            "cells must be an array with a row of nodes for each element, or a list of such arrays"
        ) from None
    if not (whole and elements.sizes.size and elements.sizes.all()):
        raise InputError("cells must list elements, each with nodes that are whole numbers from 0")
    return Elements(elements.sizes, elements.nodes.astype(np.int64))


def from_cells(cells: Any, ncommon: int | None = None) -> Graph:
    """Return a mesh's dual graph, which has a vertex for each element, in their order.

    Parameters
    ----------
    cells : array of shape (elements, corners), or a list of such arrays
    ncommon : int, optional
        How many shared nodes make two elements neighbours. By default those that share a side are:
        that takes 2 nodes if no two elements share more, and 3 if they share 3 or 4.

    Examples
    --------
    >>> from_cells([[0, 1, 2], [1, 2, 3], [2, 3, 4]])
    Graph(n=3, m=2)
    """
    if ncommon is not None:
        check_whole("ncommon", ncommon, 1)
    elements = _elements(cells)
    return elements.dual_graph(ncommon or elements.side_nodes())


def _refuse_repeats(blocks: list[np.ndarray]) -> None:
    for width in {block.shape[1] for block in blocks}:
        cells = np.sort(np.concatenate([block for block in blocks if block.shape[1] == width]))
        if len(np.unique(cells, axis=0)) < len(cells):
            raise InputError(
                "meshio lists a cell once for each of its physical groups; use read_graph on the "
                "file, which takes it once"
            )


def from_meshio(mesh: Any) -> Graph:
    """Join the cells of the highest dimension that share a side."""
    dimension = max((block.dim for block in mesh.cells if len(block)), default=0)
    if not dimension:
        raise InputError("the mesh has no elements")
    blocks = [block for block in mesh.cells if block.dim == dimension and len(block)]
    shapes = [block.type.rstrip("0123456789") for block in blocks]
    if odd := [shape for shape in shapes if shape not in (*_CORNERS, "polygon")]:
        raise InputError(
            f"cells of the type {odd[0]} are not taken; pass their corners to from_cells"
        )
    corners = [
        each.data[:, : _CORNERS.get(shape)] for each, shape in zip(blocks, shapes, strict=True)
    ]
    if "gmsh:physical" in mesh.cell_data:
        _refuse_repeats(corners)
    lower = sum(map(len, mesh.cells)) - sum(map(len, blocks))
    notes = [f"left out the cells of fewer than {dimension} dimensions: {lower:,}"] * bool(lower)
    return _elements(corners).dual_graph(dimension, notes=notes)
