"""`semicut evaluate`: score anyone's partition."""

import argparse
from typing import Any

import numpy as np

from semicut.api.evaluate import evaluate
from semicut.cli.console import add_output_flags, print_result
from semicut.cli.constraint_flags import add_shares_flag
from semicut.cli.graph_flags import add_graph_flags, load_graph
from semicut.errors import InputError
from semicut.formats.partition import read_partition
from semicut.graph import Graph
from semicut.graph.balance import check_balance_options
from semicut.state.constraints import limits_table


def configure(parser: argparse.ArgumentParser) -> None:
    add_graph_flags(parser)
    parser.add_argument(
        "partition",
        metavar="PARTITION",
        help="one part a line in the graph's order, or a table of vertex,part",
    )
    parser.add_argument("--certificate", metavar="FILE", help="compare the cut with a proven bound")
    group = parser.add_argument_group("say whether the partition meets a balance, as in `cut`")
    group.add_argument("--imbalance", type=float, metavar="E")
    group.add_argument("--balance", type=float, metavar="B")
    add_shares_flag(group.add_argument)
    add_output_flags(parser)


def _limits(graph: Graph, parts: int, arguments: argparse.Namespace) -> np.ndarray | None:
    """Return a row of limits for each part, if a balance was asked about."""
    asked = arguments.imbalance, arguments.balance, arguments.shares
    return None if asked == (None,) * 3 else limits_table(graph, parts, *asked)


def _verdict(labels: np.ndarray, sizes: tuple[Any, ...], limits: np.ndarray) -> dict[str, Any]:
    filled = np.bincount(labels, minlength=2).all()
    balanced = filled and np.all(np.reshape(sizes, (len(sizes), -1)) <= limits)
    shown = limits[0] if np.all(limits == limits[0]) else limits
    return {"limit": shown.squeeze().tolist(), "balanced": bool(balanced)}


def execute(arguments: argparse.Namespace) -> int:
    check_balance_options(arguments.imbalance, arguments.balance)
    if arguments.graph == arguments.partition == "-":
        raise InputError("standard input can hold the graph or the partition, not both")
    graph = load_graph(arguments)
    labels, names = read_partition(arguments.partition, graph, arguments.encoding)
    scores = evaluate(graph, labels)
    result: dict[str, Any] = {
        "n": graph.n,
        "m": graph.m,
        "cut": scores.value,
        "parts": len(scores.sizes),
        "sizes": scores.sizes,
        "part_names": None if names == list(range(len(names))) else names,
        "imbalance": max(scores.imbalances),
        "imbalances": scores.imbalances if arguments.json or graph.constraints > 1 else None,
        "volume": scores.volume,
        "boundary_vertices": scores.boundary_vertices,
        "neighbours": scores.neighbours,
        "pieces": scores.pieces,
    }
    limits = _limits(graph, max(len(scores.sizes), 2), arguments)
    if limits is not None:
        result |= _verdict(labels, scores.sizes, limits)
    if arguments.certificate is not None:
        from semicut.cli.verify import audit

        asked = {name: getattr(arguments, name) for name in ("imbalance", "balance", "shares")}
        result |= audit(graph, arguments.certificate, labels, **asked)
        result["optimal"] &= result.get("balanced", True)
    print_result(result, arguments.json)
    return 0
