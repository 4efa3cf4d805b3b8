"""`semicut cluster`: find communities in a graph file."""

import argparse
import time

from semicut.api.cluster import CLUSTER_METHODS, check_cluster_options, cluster
from semicut.cli.console import add_output_flags, print_result, progress_on_stderr
from semicut.cli.graph_flags import add_graph_flags, load_for_parts
from semicut.cli.outputs import check_outputs
from semicut.cli.solver_flags import add_search_flags, note_if_out_of_time, search_options
from semicut.formats.output import write_partition


def configure(parser: argparse.ArgumentParser) -> None:
    add_graph_flags(parser)
    parser.add_argument("--clusters", type=int, metavar="K", help="default: the number is chosen")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write the clusters, 0 for the largest: vertex,part for a .csv name, else one a line",
    )
    parser.add_argument("--plot", metavar="FILE", help="draw the clusters and the matrix")
    add_output_flags(parser)
    add_search_flags(parser, CLUSTER_METHODS)


def execute(arguments: argparse.Namespace) -> int:
    options = search_options(arguments)
    check_cluster_options(arguments.clusters, **options)
    check_outputs(arguments.graph, arguments.output, plot=arguments.plot)
    with progress_on_stderr(arguments.quiet) as progress:
        graph, _, mesh, _ = load_for_parts(arguments)
        began = time.perf_counter()
        found = cluster(graph, arguments.clusters, progress=progress, **options)
        seconds = round(time.perf_counter() - began, 4)
    summary: dict[str, object] = {
        "n": graph.n,
        "m": graph.m,
        "cut": found.value,
        "clusters": len(found.sizes),
    }
    summary |= {"sizes": found.sizes, "modularity": found.modularity, "seconds": seconds}
    print_result(summary, arguments.json, arguments.output)
    note_if_out_of_time(arguments, seconds)
    if arguments.output:
        write_partition(arguments.output, graph, found.labels, mesh)
    if arguments.plot:
        from semicut.drawing.answers import draw_cut

        draw_cut(arguments.plot, graph, found.labels, mesh=mesh)
    return 0
