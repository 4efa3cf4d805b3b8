"""A graph in each format that can be written."""

from collections.abc import Callable
from functools import partial
from typing import IO, Any

import numpy as np
from scipy import sparse

from semicut.errors import InputError
from semicut.graph import Graph

METIS_SUFFIXES = (".graph", ".metis", ".mgraph", ".chaco")
_ONLY_READ = (".gml", ".graphml", ".net", ".paj", ".npy", ".dimacs", ".adjlist", ".zip")
_ROWS_AT_ONCE = 1 << 16


def _spelled(values: np.ndarray) -> list[str]:
    """Return the shortest text that reads back as the same numbers."""
    return [text.removesuffix(".0") for text in map(repr, values.tolist())]


def _has_vertex_weights(graph: Graph) -> bool:
    return bool(np.any(graph.weight_table != 1))


def _write_rows(file: IO[str], columns: list[np.ndarray], separator: str) -> None:
    for start in range(0, columns[0].size, _ROWS_AT_ONCE):
        cells = [_spelled(column[start : start + _ROWS_AT_ONCE]) for column in columns]
        file.writelines(separator.join(row) + "\n" for row in zip(*cells, strict=True))


def _write_metis(file: IO[str], graph: Graph) -> None:
    several = f" {graph.constraints}" * (graph.constraints > 1)
    weighed = bool(several or _has_vertex_weights(graph))
    code = 100 * graph.sized + 10 * weighed + graph.weighted
    leading = [graph.vertex_sizes] * graph.sized + list(graph.weight_table) * weighed
    file.write(f"{graph.n} {graph.m}{f' {code}' if code else ''}{several}\n")
    numbers, offsets = graph.indices + 1, graph.indptr.tolist()
    own = list(map(" ".join, zip(*map(_spelled, leading), strict=True)))
    for vertex in range(graph.n):
        arcs = slice(offsets[vertex], offsets[vertex + 1])
        words = list(map(str, numbers[arcs].tolist()))
        if graph.weighted:
            words = list(map(" ".join, zip(words, _spelled(graph.weights[arcs]), strict=True)))
        file.write(" ".join(own[vertex : vertex + 1] + words) + "\n")


def _write_edges(file: IO[str], graph: Graph, separator: str) -> None:
    tails, heads, weights = graph.edges()
    # A loop is how an edge list mentions a vertex that has no edge.
    lonely = np.flatnonzero(np.diff(graph.indptr) == 0)
    columns = [np.concatenate([tails, lonely]), np.concatenate([heads, lonely])]
    if graph.weighted:
        columns.append(np.concatenate([weights, np.ones(lonely.size)]))
    header = separator.join(("source", "target", "weight")[: len(columns)])
    if separator != " " or graph.weighted:
        file.write(f"# {header}\n" if separator == " " else f"{header}\n")
    _write_rows(file, columns, separator)


def _write_matrix_market(file: IO[str], graph: Graph) -> None:
    tails, heads, weights = graph.edges()
    field = "real" if graph.weighted else "pattern"
    file.write(f"%%MatrixMarket matrix coordinate {field} symmetric\n")
    file.write(f"{graph.n} {graph.n} {graph.m}\n")
    _write_rows(file, [heads + 1, tails + 1, weights][: 2 + graph.weighted], " ")


def writer_for(suffix: str, graph: Graph) -> Callable[[IO[Any], Graph], None]:
    """Return the writer for a file name's suffix, unless it would lose part of `graph`."""
    if suffix in METIS_SUFFIXES:
        return _write_metis
    if suffix in _ONLY_READ:
        raise InputError(f"{suffix} files are not written; use .graph, .mtx, .npz, .csv or .txt")
    if _has_vertex_weights(graph) or graph.sized:
        raise InputError("only a METIS file keeps vertex weights and sizes; name it NAME.graph")
    if suffix == ".npz":
        return lambda file, graph: sparse.save_npz(file, graph.adjacency())
    if suffix == ".mtx":
        return _write_matrix_market
    return partial(_write_edges, separator={".csv": ",", ".tsv": "\t"}.get(suffix, " "))
