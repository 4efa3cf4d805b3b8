"""`semicut order`: order a matrix's rows for a sparse factorisation."""

import argparse
import time

from semicut.api.options import check_options
from semicut.api.ordering import order
from semicut.cli.console import add_output_flags, print_result, progress_on_stderr
from semicut.cli.graph_flags import add_graph_flags, load_graph
from semicut.cli.outputs import check_outputs
from semicut.cli.solver_flags import add_search_flags, note_if_out_of_time, search_options
from semicut.formats.output import check_partition_name, write_partition
from semicut.ordering.factor import inverse


def configure(parser: argparse.ArgumentParser) -> None:
    add_graph_flags(parser)
    parser.set_defaults(weights="ignore")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write each row's new position from 0: one a line as in ndmetis's .iperm, "
        "or vertex,position for a .csv name",
    )
    parser.add_argument("--plot", metavar="FILE", help="draw the factor before and after")
    add_output_flags(parser)
    add_search_flags(parser)


def execute(arguments: argparse.Namespace) -> int:
    check_options(**(options := search_options(arguments)))
    check_outputs(arguments.graph, arguments.output, plot=arguments.plot)
    if arguments.output:
        check_partition_name(arguments.output, None)
    with progress_on_stderr(arguments.quiet) as progress:
        graph = load_graph(arguments)
        began = time.perf_counter()
        found = order(graph, progress=progress, **options)
        seconds = round(time.perf_counter() - began, 4)
    summary = {"n": graph.n, "m": graph.m, "entries": found.entries, "operations": found.operations}
    print_result({**summary, "seconds": seconds}, arguments.json, arguments.output)
    note_if_out_of_time(arguments, seconds)
    if arguments.output:
        write_partition(arguments.output, graph, inverse(found.permutation), heading="position")
    if arguments.plot:
        from semicut.drawing.factors import draw_factors

        draw_factors(arguments.plot, graph, found.permutation)
    return 0
