"""Graph and partition files, as people save them."""

import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from semicut.errors import InputError
from semicut.formats.detect import read_detected
from semicut.formats.meshes.mesh import Mesh
from semicut.formats.options import ReadOptions
from semicut.formats.source import opened
from semicut.formats.unpack import FilePath
from semicut.graph import Graph
from semicut.graph.core import log_notes
from semicut.graph.elements import Elements

__all__ = ["read_graph"]


class DescribedGraph(NamedTuple):
    graph: Graph
    #: How the file was read.
    facts: dict[str, Any]
    #: Of a mesh with coordinates, and of any mesh.
    mesh: Mesh | None
    elements: Elements | None


def read_described(path: FilePath, options: ReadOptions) -> DescribedGraph:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file's path, not a {type(path).__name__}")
    with opened(path, options) as source:
        name, graph = read_detected(source)
        if options.chosen_vertex_weight and "vertex_weights" not in source.facts:
            raise InputError("it has no vertex weights to choose from")
        if options.ncommon and "ncommon" not in source.facts:
            raise InputError(f"ncommon applies to meshes, but it was read as {name}; give --format")
    facts = {"format": name, **source.facts}
    return DescribedGraph(log_notes(graph), facts, source.mesh, source.elements)


def read_graph(
    path: FilePath,
    format: str | None = None,
    weights: str = "auto",
    *,
    vertex_weights: int | str | None = None,
    header: bool | None = None,
    columns: str | Sequence[int | str] | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    ncommon: int | None = None,
    two_mode: bool | None = None,
    comments: bool | None = None,
) -> Graph:
    """Read a graph file, plain or compressed; `-` is standard input.

    Ids are names, not positions. Loops are dropped. Without weights, repeats and reverse edges
    are one edge. With weights, repeats add up; then a matrix that is symmetric up to rounding
    stands, and any other becomes A + Aᵀ. What was dropped or merged is logged, and kept in
    `Graph.notes`. Every option left as None is told from the file.

    Parameters
    ----------
    path : str or path
    format : str, optional
        One of metis, edgelist, csv, tsv, konect, adjlist, edge_index, matrix, mtx, dimacs, gml,
        graphml, pajek and npz; or mesh (METIS's), gmsh, vtk, vtu or medit, for a mesh's dual graph.
    weights : {"auto", "ignore", "abs", "count"}
        Keep edge weights, let each edge weigh 1, drop signs, or weigh an edge by its repeats.
    vertex_weights : int or "ignore", optional
        Which of a vertex's weights to keep, counted from 1, or none.
    header : bool, optional
        Whether a table's first row is a header.
    columns : str or sequence, optional
        A table's source, target and perhaps weight columns, by heading or by number from 1.
    separator : str, optional
        What separates a table's cells: the text itself, "tab", or "space" for any white space.
    decimal : {".", ","}, optional
    encoding : str, optional
    ncommon : int, optional
        How many corners make two elements of a mesh neighbours. By default 1 in a METIS mesh,
        and in the others the dimension, which joins the elements that share a side.
    two_mode : bool, optional
        Whether a table's two ends, or a matrix's rows and columns, are different kinds of vertex.
    comments : bool, optional
        Whether a table's lines that begin with #, % or // are comments.

    Raises
    ------
    InputError
        If the file is unreadable, faulty or ambiguous; it names the line and the way out.
    """
    spelling = header, columns, separator, decimal, encoding
    options = ReadOptions(format, weights, vertex_weights, *spelling, ncommon, two_mode, comments)
    return read_described(path, options).graph
