"""`semicut evaluate`: score anyone's partition."""

import argparse
import math
from typing import Any

import numpy as np

from semicut.cli.console import add_output_flags, print_result
from semicut.cli.graph_flags import add_graph_flags, load_graph
from semicut.errors import InputError
from semicut.formats.partition import read_partition
from semicut.graph import Graph, cut_weight, part_limit, part_weights
from semicut.graph.balance import check_balance_options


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
    add_output_flags(parser)


def _verdict(
    graph: Graph, labels: np.ndarray, heaviest: float, arguments: argparse.Namespace
) -> dict[str, Any]:
    if arguments.imbalance is None and arguments.balance is None:
        return {}
    members = np.bincount(labels, minlength=2)
    limit = part_limit(graph, members.size, arguments.imbalance, arguments.balance)
    return {"limit": limit, "balanced": bool(members.all() and heaviest <= limit)}


def execute(arguments: argparse.Namespace) -> int:
    check_balance_options(arguments.imbalance, arguments.balance)
    if arguments.graph == arguments.partition == "-":
        raise InputError("standard input can hold the graph or the partition, not both")
    graph = load_graph(arguments)
    labels, names = read_partition(arguments.partition, graph, arguments.encoding)
    sizes = part_weights(graph, labels, len(names))
    even_share = math.ceil(graph.total_vertex_weight / len(sizes))
    result = {
        "n": graph.n,
        "m": graph.m,
        "cut": cut_weight(graph, labels),
        "parts": len(sizes),
        "sizes": sizes,
        "part_names": None if names == list(range(len(names))) else names,
        "imbalance": max(0.0, (max(sizes) - even_share) / even_share) if even_share else 0.0,
    } | _verdict(graph, labels, max(sizes), arguments)
    if arguments.certificate is not None:
        from semicut.cli.verify import audit

        result |= audit(graph, arguments.certificate, labels)
    print_result(result, arguments.json)
    return 0
