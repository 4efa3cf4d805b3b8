"""`semicut separator`: find vertices that keep two balanced sides apart."""

import argparse
import time

from semicut.api.options import check_options
from semicut.api.ordering import SEPARATOR_IMBALANCE, separator
from semicut.cli.console import add_output_flags, print_note, print_result, progress_on_stderr
from semicut.cli.graph_flags import add_graph_flags, load_for_parts
from semicut.cli.outputs import check_outputs
from semicut.cli.solver_flags import (
    add_search_flags,
    imbalance,
    note_if_out_of_time,
    search_options,
)
from semicut.formats.output import write_partition
from semicut.graph.balance import check_balance_options


def configure(parser: argparse.ArgumentParser) -> None:
    add_graph_flags(parser)
    parser.set_defaults(weights="ignore")
    parser.add_argument(
        "--imbalance",
        type=imbalance,
        default=SEPARATOR_IMBALANCE,
        metavar="E",
        help="each side weighs at most (1+E)*ceil(W/2); as 0.2, the default, or as 20%%",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write 0 or 1 for a side and 2 for the separator: vertex,part for a .csv name, "
        "else one a line",
    )
    parser.add_argument("--plot", metavar="FILE", help="draw the three sets and the matrix")
    add_output_flags(parser)
    add_search_flags(parser)


def execute(arguments: argparse.Namespace) -> int:
    check_options(**(options := search_options(arguments)))
    check_balance_options(arguments.imbalance, None)
    check_outputs(arguments.graph, arguments.output, plot=arguments.plot)
    with progress_on_stderr(arguments.quiet) as progress:
        graph, _, mesh, _ = load_for_parts(arguments)
        began = time.perf_counter()
        found = separator(graph, arguments.imbalance, progress=progress, **options)
        seconds = round(time.perf_counter() - began, 4)
    summary = {"n": graph.n, "m": graph.m, "separator": found.value, "sizes": found.sizes}
    print_result({**summary, "seconds": seconds}, arguments.json, arguments.output)
    note_if_out_of_time(arguments, seconds)
    if not all(found.sizes[:2]):
        print_note("one side weighs nothing: found no lighter separator that leaves two")
    if arguments.output:
        write_partition(arguments.output, graph, found.labels, mesh)
    if arguments.plot:
        from semicut.drawing.answers import draw_cut

        draw_cut(arguments.plot, graph, found.labels, mesh=mesh, separated=True)
    return 0
