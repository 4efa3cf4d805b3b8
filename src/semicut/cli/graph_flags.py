"""The GRAPH argument, and the flags that settle how it is read."""

import argparse

from semicut.formats import read_graph
from semicut.graph import Graph


def add_graph_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("graph", metavar="GRAPH", help="a graph file, or - for standard input")
    parser.add_argument("--format")
    parser.add_argument("--weights", choices=("auto", "ignore", "abs"), default="auto")


def load_graph(arguments: argparse.Namespace) -> Graph:
    return read_graph(arguments.graph, arguments.format, arguments.weights)
