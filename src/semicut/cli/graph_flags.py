"""The GRAPH argument, and the flags that settle how it is read."""

import argparse
from dataclasses import fields

from semicut.formats import DescribedGraph, read_described
from semicut.formats.options import FORMATS, SEPARATORS, SWITCHES, ReadOptions
from semicut.formats.output import check_partition_name
from semicut.graph import Graph
from semicut.graph.build import WEIGHT_MODES


def add_graph_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("graph", metavar="GRAPH", help="a graph file, or - for standard input")
    add = parser.add_argument_group("reading (told from the file unless given)").add_argument
    add("--format", type=str.lower, choices=FORMATS, metavar="NAME", help=", ".join(FORMATS))
    add(
        "--weights",
        choices=WEIGHT_MODES,
        default="auto",
        help="keep edge weights, let each edge weigh 1, drop signs, or count repeats",
    )
    add("--vertex-weights", metavar="N|ignore", help="keep a vertex's Nth weight, or none")
    add("--header", choices=("yes", "no"), help="whether a table's first row is a header")
    add("--two-mode", choices=("yes", "no"), help="whether its ends are different kinds of vertex")
    add(
        "--comments", choices=("yes", "no"), help="whether its lines that begin with # are comments"
    )
    add("--columns", metavar="SOURCE,TARGET[,WEIGHT]", help="by heading, or by number from 1")
    add("--separator", metavar="CHARACTER", help=f"itself, or one of {', '.join(SEPARATORS)}")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    add("--ncommon", type=int, metavar="N", help="mesh elements that share N nodes are neighbours")


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    given = {field.name: getattr(arguments, field.name) for field in fields(ReadOptions)}
    given |= {name: {"yes": True, "no": False}.get(given[name]) for name in SWITCHES}
    return ReadOptions(**given)


def load_file(arguments: argparse.Namespace) -> DescribedGraph:
    return read_described(arguments.graph, read_options(arguments))


def load_for_parts(arguments: argparse.Namespace) -> DescribedGraph:
    """Read the graph, and refuse at once an `--output` that its parts could not be written to."""
    read = load_file(arguments)
    if arguments.output:
        check_partition_name(arguments.output, read.mesh)
    return read


def load_graph(arguments: argparse.Namespace) -> Graph:
    return load_file(arguments).graph
