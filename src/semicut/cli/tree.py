"""`semicut tree`: build a hierarchical clustering of a graph file."""

import argparse
import time

from semicut.api.hierarchy import TREE_METHODS, check_tree_options, hierarchy
from semicut.cli.console import add_output_flags, print_result, progress_on_stderr
from semicut.cli.graph_flags import add_graph_flags, load_graph
from semicut.cli.outputs import check_outputs
from semicut.cli.solver_flags import (
    add_search_flags,
    add_setting_flags,
    given_settings,
    search_options,
)
from semicut.trees.files import check_tree_path, write_tree


def configure(parser: argparse.ArgumentParser) -> None:
    add_graph_flags(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write the tree: SciPy's linkage for a .csv name, Newick for .nwk",
    )
    parser.add_argument("--plot", metavar="FILE", help="draw the tree beside the matrix")
    parser.add_argument(
        "--n0",
        type=int,
        metavar="N",
        help="for the methods that bisect: subgraphs up to this size get a random tree",
    )
    add_output_flags(parser)
    add_search_flags(parser, TREE_METHODS)
    add_setting_flags(parser)


def execute(arguments: argparse.Namespace) -> int:
    options = search_options(arguments)
    settings = given_settings(arguments)
    check_tree_options(**options, settings=settings)
    check_outputs(arguments.graph, arguments.output, plot=arguments.plot)
    if arguments.output:
        check_tree_path(arguments.output)
    with progress_on_stderr(arguments.quiet) as progress:
        graph = load_graph(arguments)
        began = time.perf_counter()
        tree = hierarchy(graph, progress=progress, **options, **settings)
        seconds = round(time.perf_counter() - began, 4)
    print_result(
        {"n": graph.n, "m": graph.m, "cost": tree.cost, "seconds": seconds},
        arguments.json,
        arguments.output,
    )
    if arguments.output:
        write_tree(arguments.output, tree.linkage, graph.names)
    if arguments.plot:
        from semicut.drawing.answers import draw_tree

        draw_tree(arguments.plot, graph, tree.linkage)
    return 0
