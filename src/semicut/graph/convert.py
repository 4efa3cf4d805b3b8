"""Other libraries' graphs as a `Graph`."""

import logging
import os
import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from semicut.errors import InputError
from semicut.graph.build import WEIGHED_MODES, check_weight_mode, from_edges, from_matrix
from semicut.graph.core import Graph, log_notes
from semicut.graph.frames import EDGES_HINT, is_frame, labelled_matrix
from semicut.runtime.threads import SERIAL, ThreadPool


def _is_instance(value: Any, library: str, kind: str = "Graph") -> bool:
    """Test for `library.kind` without importing it: if `value` is one, it is loaded."""
    return library in sys.modules and isinstance(value, getattr(sys.modules[library], kind))


def _numbers(values: list[Any], what: str) -> np.ndarray | None:
    """Return None if no value is set; else the values, with 1 for each that is missing."""
    if all(value is None for value in values):
        return None
    try:
        return np.array([1.0 if value is None else float(value) for value in values])
    except (TypeError, ValueError) as error:
        raise InputError(f"the {what} attribute 'weight' must be a number: {error}") from None


def _igraph_parts(source: Any) -> tuple[Any, list[Any], list[Any], list[Any]]:
    def attribute(sequence: Any, name: str) -> list[Any]:
        return sequence[name] if name in sequence.attributes() else []

    names = attribute(source.vs, "name") or range(source.vcount())
    weights = attribute(source.es, "weight"), attribute(source.vs, "weight")
    return names, source.get_edgelist(), *weights


def _networkx_parts(source: Any) -> tuple[Any, list[Any], list[Any], list[Any]]:
    names = list(source)
    position = {name: index for index, name in enumerate(names)}
    edges = list(source.edges(data="weight"))
    return (
        names,
        [(position[tail], position[head]) for tail, head, _ in edges],
        [weight for _, _, weight in edges],
        [weight for _, weight in source.nodes(data="weight")],
    )


def _note_two_edges(matrix: Any, names: Any) -> None:
    """Warn of a 2 × 2 table of whole numbers whose loops suggest that it lists two edges."""
    if sparse.issparse(matrix) or names not in (None, [0, 1]) or np.shape(matrix) != (2, 2):
        return
    table = np.asarray(matrix)
    if table.dtype.kind in "iu" and table.min() >= 0 and table[0, 0] != table[1, 1]:
        logging.getLogger("semicut").warning(
            "note: read a 2 × 2 table as an adjacency matrix with loops%s", EDGES_HINT
        )


def convert(
    source: Any,
    weights: str = "auto",
    vertex_weights: ArrayLike | None = None,
    pool: ThreadPool = SERIAL,
) -> Graph:
    """Do the work of `as_graph`, on the given threads."""
    check_weight_mode(weights)
    if _is_instance(source, "meshio", "Mesh"):
        from semicut.graph.cells import from_meshio

        source = log_notes(from_meshio(source))
    if isinstance(source, Graph):
        if weights not in WEIGHED_MODES:
            table = source.weight_table.T if vertex_weights is None else vertex_weights
            details = source.names, source.notes, source.vertex_sizes
            return Graph(source.indptr, source.indices, None, table, *details)
        return source if vertex_weights is None else source.with_vertex_weights(vertex_weights)
    if sparse.issparse(source) or isinstance(source, list) or hasattr(source, "__array__"):
        if isinstance(source, list) and len({np.shape(row) for row in source}) > 1:
            raise InputError(
                "an adjacency matrix must be square, but its rows differ in length; for lists of "
                "neighbours, pass networkx.Graph(dict(enumerate(lists))), or use semicut.pymetis"
            )
        matrix, names = labelled_matrix(source) if is_frame(source) else (source, None)
        _note_two_edges(matrix, names)
        return log_notes(
            from_matrix(
                matrix, weights=weights, vertex_weights=vertex_weights, names=names, pool=pool
            )
        )
    if _is_instance(source, "igraph"):
        names, pairs, edge_values, vertex_values = _igraph_parts(source)
        parallel = source.has_multiple()
    elif _is_instance(source, "networkx"):
        names, pairs, edge_values, vertex_values = _networkx_parts(source)
        parallel = source.is_multigraph()
    elif isinstance(source, str | os.PathLike):
        raise InputError("a path is not a graph; read it first with semicut.read_graph")
    else:
        raise InputError(
            f"cannot use a {type(source).__name__} as a graph; give a SciPy or NumPy adjacency "
            f"matrix, an igraph or NetworkX graph, or the result of semicut.read_graph{EDGES_HINT}"
        )
    ends = np.array(pairs, dtype=np.int64).reshape(-1, 2)
    data = _numbers(edge_values, "edge") if weights in WEIGHED_MODES else None
    undirected = weights == "count" or not source.is_directed()
    if data is None and (weights == "count" or (parallel and undirected and weights != "ignore")):
        data = np.ones(len(ends))
    if vertex_weights is None:
        vertex_weights = _numbers(vertex_values, "vertex")
    graph = from_edges(
        len(names),
        ends[:, 0],
        ends[:, 1],
        np.abs(data) if weights == "abs" and data is not None else data,
        undirected=undirected,
        vertex_weights=vertex_weights,
        names=names,
    )
    return log_notes(graph)


def as_graph(
    source: Any,
    *,
    weights: str = "auto",
    vertex_weights: ArrayLike | None = None,
    vertex_sizes: ArrayLike | None = None,
) -> Graph:
    """Return `source` as an immutable `Graph`, leaving it unchanged.

    Parameters
    ----------
    source : Graph, SciPy sparse array or matrix, NumPy or pandas matrix, igraph or NetworkX graph
        The last two give edge and vertex weights by the attribute `weight`. A pandas matrix
        keeps its labels as names. In an undirected multigraph, each parallel edge counts.
        A meshio mesh gives a vertex for each cell of its highest dimension, joined across sides.
    weights : {"auto", "ignore", "abs", "count"}
        Keep edge weights, let each edge weigh 1, drop signs, or weigh an edge by its repeats.
    vertex_weights : array_like, optional
        One non-negative weight per vertex, in place of the source's.
    vertex_sizes : array_like, optional
        What each vertex adds to the volume for each other part that holds a neighbour.

    Examples
    --------
    >>> as_graph(np.array([[0, 2], [2, 0]]), vertex_weights=[3, 1]).total_vertex_weight
    4.0
    """
    graph = convert(source, weights, vertex_weights)
    return graph if vertex_sizes is None else graph.with_vertex_sizes(vertex_sizes)
