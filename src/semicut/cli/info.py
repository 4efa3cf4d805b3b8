"""`semicut info`: say how a graph file is read."""

import argparse

import numpy as np

from semicut.cli.console import add_output_flags, print_result
from semicut.cli.graph_flags import add_graph_flags, load_file
from semicut.graph import components

_NAMES_SHOWN = 5


def configure(parser: argparse.ArgumentParser) -> None:
    add_graph_flags(parser)
    add_output_flags(parser)


def _printable(value: object) -> object:
    """Keep a name's control characters from reaching the terminal."""
    if isinstance(value, list):
        return list(map(_printable, value))
    plain = not isinstance(value, str) or (value.isprintable() and " " not in value)
    return value if plain else repr(value)


def execute(arguments: argparse.Namespace) -> int:
    graph, facts, *_ = load_file(arguments)
    count, labels = components(graph) if graph.n else (0, np.empty(0, dtype=int))
    neighbours = np.diff(graph.indptr)
    result = {
        "n": graph.n,
        "m": graph.m,
        "components": count,
        "largest_component": np.bincount(labels).max(initial=0),
        "isolated_vertices": np.count_nonzero(neighbours == 0),
        "largest_degree": neighbours.max(initial=0),
        "weighted": graph.weighted,
        "total_edge_weight": graph.weights.sum() / 2 if graph.weighted else graph.m,
        "total_vertex_weight": graph.total_vertex_weight if graph.constraints == 1 else None,
        "first_vertices": list(graph.names[:_NAMES_SHOWN]),
        **facts,
    }
    if arguments.json:
        print_result(result | {"notes": graph.notes}, as_json=True)
    else:
        print_result({key: _printable(value) for key, value in result.items()}, as_json=False)
    return 0
