"""`semicut cut`: cut a graph file into balanced parts."""

import argparse
import math
import time
from typing import Any

import numpy as np

from semicut.api.options import METHODS, STAGES, check_options
from semicut.api.partition import Partition, partition
from semicut.cli.console import add_output_flags, print_note, print_result, progress_on_stderr
from semicut.cli.constraint_flags import (
    add_constraint_flags,
    check_constraint_flags,
    constraint_options,
)
from semicut.cli.graph_flags import add_graph_flags, load_for_parts
from semicut.cli.outputs import check_outputs
from semicut.cli.solver_flags import (
    add_balance_flags,
    add_search_flags,
    add_setting_flags,
    given_settings,
    note_if_out_of_time,
    search_options,
)
from semicut.errors import InputError
from semicut.formats.output import write_numbers, write_partition
from semicut.graph.balance import check_balance_options


def configure(parser: argparse.ArgumentParser) -> None:
    add_graph_flags(parser)
    parser.add_argument(
        "--parts", type=int, metavar="K", help="default: as in --shares or --initial, or 2"
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write the partition: a table for .csv or .tsv, the mesh for .vtu or .vtk, else one "
        "part number a line",
    )
    parser.add_argument(
        "--node-output", metavar="FILE", help="write a mesh's nodes' parts, one a line"
    )
    parser.add_argument("--certify", action="store_true", help="also prove a lower bound")
    parser.add_argument("--certificate", metavar="FILE", help="prove a bound and save the proof")
    parser.add_argument("--plot", metavar="FILE", help="draw the parts and the matrix")
    add_output_flags(parser)
    add_balance_flags(parser)
    add_constraint_flags(parser)
    add_search_flags(parser, METHODS)
    add_setting_flags(parser, "refine", *STAGES)


def _check(arguments: argparse.Namespace, settings: dict[str, Any]) -> None:
    """Refuse what can be refused before the graph is read."""
    check_balance_options(arguments.imbalance, arguments.balance, arguments.shortfall)
    check_options(**search_options(arguments), settings=settings)
    check_constraint_flags(arguments)
    outputs = arguments.output, arguments.node_output, arguments.certificate
    for kept in (arguments.fixed, arguments.move_cost):
        if isinstance(kept, str):
            check_outputs(kept, *outputs)
    check_outputs(arguments.graph, *outputs, plot=arguments.plot)


def _proof(result: Partition) -> dict[str, Any]:
    if result.gap is None:
        # Beside a volume, a bound must say what it bounds.
        failure = {"failure_probability": result.failure_probability, "bound_on": "cut"}
        return {
            "lower_bound": result.lower_bound,
            **({} if result.lower_bound is None else failure),
        }
    return {
        "lower_bound": result.lower_bound,
        "gap": result.gap if math.isfinite(result.gap) else None,
        "optimal": result.optimal,
        "failure_probability": result.failure_probability,
    }


def _costs(result: Partition, asked: dict[str, Any]) -> dict[str, Any]:
    """Return the terms of the objective other than the cut."""
    costs: dict[str, Any] = {} if result.volume is None else {"volume": result.volume}
    if (homes := asked.get("initial")) is not None:
        moved = (result.labels != homes) & (homes >= 0) & (homes < asked["parts"])
        costs["moved"] = int(np.count_nonzero(moved))
    return costs


def _note_surprises(arguments: argparse.Namespace, result: Partition, seconds: float) -> None:
    if arguments.time_limit is None or note_if_out_of_time(arguments, seconds):
        return
    if result.lower_bound == 0 < result.value:
        print_note("no bound was proved within the time limit")


def execute(arguments: argparse.Namespace) -> int:
    settings = given_settings(arguments)
    _check(arguments, settings)
    options = search_options(arguments) | settings
    options |= {
        name: getattr(arguments, name) for name in ("imbalance", "balance", "shortfall", "refine")
    }
    with progress_on_stderr(arguments.quiet) as progress:
        graph, facts, mesh, elements = load_for_parts(arguments)
        if arguments.node_output and elements is None:
            raise InputError(
                f"--node-output needs a mesh, but the file was read as {facts['format']}"
            )
        asked = constraint_options(arguments, graph)
        certify = arguments.certify or arguments.certificate is not None
        if asked["parts"] == 1 and arguments.certificate is not None:
            raise InputError("one part cuts nothing, so there is no certificate to save")
        began = time.perf_counter()
        result = partition(graph, certify=certify, progress=progress, **asked, **options)
        seconds = time.perf_counter() - began
    # Printed first, so that a full disk does not lose the result.
    summary = {"n": graph.n, "m": graph.m, "cut": result.value, "sizes": result.sizes}
    summary |= _costs(result, asked)
    timing = {"stage": result.trace.stage, "seconds": round(seconds, 4)}
    print_result(summary | _proof(result) | timing, arguments.json, arguments.output)
    _note_surprises(arguments, result, seconds)
    if arguments.output:
        write_partition(arguments.output, graph, result.labels, mesh)
    if arguments.node_output and elements:
        nodal = elements.by_node(
            elements.nodal_parts(result.labels), len(mesh.points) if mesh else 0
        )
        write_numbers(arguments.node_output, nodal)
    if arguments.certificate and result.certificate:
        result.certificate.save(arguments.certificate)
    if arguments.plot:
        from semicut.drawing.answers import draw_cut

        draw_cut(
            arguments.plot,
            graph,
            result.labels,
            result.embedding if asked["parts"] == 2 else None,
            mesh,
        )
    return 0
