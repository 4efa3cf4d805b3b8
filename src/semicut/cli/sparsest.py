"""`semicut sparsest`: find a sparse cut of a graph file, at any balance."""

import argparse
import time

from semicut.api.options import METHODS, check_options
from semicut.api.sparsest import sparsest_cut
from semicut.cli.console import add_output_flags, print_result, progress_on_stderr
from semicut.cli.graph_flags import add_graph_flags, load_for_parts
from semicut.cli.outputs import check_outputs
from semicut.cli.solver_flags import (
    add_search_flags,
    add_setting_flags,
    given_settings,
    search_options,
)
from semicut.formats.output import write_partition


def configure(parser: argparse.ArgumentParser) -> None:
    add_graph_flags(parser)
    parser.add_argument(
        "--conductance", action="store_true", help="weigh each vertex by its degree"
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write the sides, 1 for the lighter: vertex,part for a .csv name, else one a line",
    )
    parser.add_argument("--certify", action="store_true", help="also bound the sparsity from below")
    parser.add_argument("--certificate", metavar="FILE", help="prove that bound and save the proof")
    parser.add_argument("--plot", metavar="FILE", help="draw an embedding and the matrix")
    add_output_flags(parser)
    add_search_flags(parser, METHODS)
    add_setting_flags(parser)


def execute(arguments: argparse.Namespace) -> int:
    options = search_options(arguments)
    check_options(**options, settings=given_settings(arguments))
    options |= given_settings(arguments)
    check_outputs(arguments.graph, arguments.output, arguments.certificate, plot=arguments.plot)
    options["certify"] = arguments.certify or arguments.certificate is not None
    with progress_on_stderr(arguments.quiet) as progress:
        graph, _, mesh, _ = load_for_parts(arguments)
        began = time.perf_counter()
        cut = sparsest_cut(graph, conductance=arguments.conductance, progress=progress, **options)
        seconds = round(time.perf_counter() - began, 4)
    shown = ("sizes", "sparsity", "conductance", "lower_bound", "failure_probability")
    summary = {"n": graph.n, "m": graph.m, "cut": cut.value}
    summary |= {name: getattr(cut, name) for name in shown}
    print_result(
        summary | {"stage": cut.trace.stage, "seconds": seconds}, arguments.json, arguments.output
    )
    if arguments.output:
        write_partition(arguments.output, graph, cut.labels, mesh)
    if arguments.certificate and cut.certificate is not None:
        cut.certificate.save(arguments.certificate)
    if arguments.plot:
        from semicut.drawing.answers import draw_cut

        draw_cut(arguments.plot, graph, cut.labels, mesh=mesh)
    return 0
