"""`semicut evaluate`: score anyone's partition."""

import argparse
from typing import Any

import numpy as np

from semicut.api.evaluate import evaluate
from semicut.cli.console import add_output_flags, print_result
from semicut.cli.constraint_flags import add_shares_flag
from semicut.cli.graph_flags import add_graph_flags, load_graph
from semicut.cli.solver_flags import imbalance, share
from semicut.errors import InputError
from semicut.formats.partition import read_partition
from semicut.graph import Graph
from semicut.graph.balance import check_balance_options
from semicut.state.constraints import bounds_table


def configure(parser: argparse.ArgumentParser) -> None:
    add_graph_flags(parser)
    parser.add_argument(
        "partition",
        metavar="PARTITION",
        help="one part a line in the graph's order, or a table of vertex,part",
    )
    parser.add_argument("--certificate", metavar="FILE", help="compare the cut with a proven bound")
    group = parser.add_argument_group("say whether the partition meets a balance, as in `cut`")
    group.add_argument("--imbalance", type=imbalance, metavar="E")
    group.add_argument("--balance", type=share, metavar="B")
    group.add_argument("--shortfall", type=share, metavar="D")
    add_shares_flag(group.add_argument)
    add_output_flags(parser)


def _verdict(
    graph: Graph, labels: np.ndarray, sizes: tuple[Any, ...], arguments: argparse.Namespace
) -> dict[str, Any]:
    """Say whether the parts meet the balance that was asked about, if any was."""
    asked = arguments.imbalance, arguments.balance, arguments.shortfall, arguments.shares
    if asked == (None,) * 4:
        return {}
    _, limits, floors, _ = bounds_table(graph, max(len(sizes), 2), *asked)
    loads, filled = np.reshape(sizes, (len(sizes), -1)), np.bincount(labels, minlength=2).all()
    bounds = {"limit": limits} | ({} if arguments.shortfall is None else {"floor": floors})
    shown = {
        name: (rows[0] if np.all(rows == rows[0]) else rows).squeeze().tolist()
        for name, rows in bounds.items()
    }
    return shown | {"balanced": bool(filled and np.all((floors <= loads) & (loads <= limits)))}


def execute(arguments: argparse.Namespace) -> int:
    check_balance_options(arguments.imbalance, arguments.balance, arguments.shortfall)
    if arguments.graph == arguments.partition == "-":
        raise InputError("standard input can hold the graph or the partition, not both")
    graph = load_graph(arguments)
    labels, names = read_partition(arguments.partition, graph, arguments.encoding)
    scores = evaluate(graph, labels, shares=arguments.shares)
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
    result |= _verdict(graph, labels, scores.sizes, arguments)
    if arguments.certificate is not None:
        from semicut.cli.verify import audit

        asked = {name: getattr(arguments, name) for name in ("imbalance", "balance", "shares")}
        result |= audit(graph, arguments.certificate, labels, **asked)
        result["optimal"] &= result.get("balanced", True)
    print_result(result, arguments.json)
    return 0
