"""Graph and partition files, as people save them."""

import os
from collections.abc import Sequence
from typing import Any

from semicut.errors import InputError
from semicut.formats.detect import read_detected
from semicut.formats.options import ReadOptions
from semicut.formats.source import opened
from semicut.formats.unpack import FilePath
from semicut.graph import Graph
from semicut.graph.core import log_notes

__all__ = ["read_graph"]


def read_described(path: FilePath, options: ReadOptions) -> tuple[Graph, dict[str, Any]]:
    """Return the graph, and the facts about how its file was read."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file's path, not a {type(path).__name__}")
    with opened(path, options) as source:
        name, graph = read_detected(source)
        if options.chosen_vertex_weight and "vertex_weights" not in source.facts:
            raise InputError("it has no vertex weights to choose from")
    return log_notes(graph), {"format": name, **source.facts}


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
) -> Graph:
    """Read a graph file, plain or compressed; `-` is standard input.

    Ids are names, not positions. Loops are dropped. Without weights, repeats and reverse edges
    are one edge. With weights, repeats add up; then a symmetric matrix stands and any other
    becomes A + Aᵀ. What was dropped or merged is logged, and kept in `Graph.notes`.
    Every option left as None is told from the file.

    Parameters
    ----------
    path : str or path
    format : str, optional
        One of metis, edgelist, csv, tsv, konect, adjlist, matrix, mtx, dimacs, gml, graphml,
        pajek and npz.
    weights : {"auto", "ignore", "abs"}
        Keep edge weights, count each edge as 1, or drop signs.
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

    Raises
    ------
    InputError
        If the file is unreadable, faulty or ambiguous; it names the line and the way out.
    """
    options = ReadOptions(
        format, weights, vertex_weights, header, columns, separator, decimal, encoding
    )
    return read_described(path, options)[0]
