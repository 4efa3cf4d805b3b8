"""`semicut gpmetis`: METIS's command line for a graph, and its file."""

import argparse

from semicut.cli.metis_flags import add_metis_flags, divide
from semicut.formats import read_graph
from semicut.formats.output import check_writable, write_numbers


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It writes GRAPHFILE.part.NPARTS."
    add_metis_flags(parser, "graphfile")


def execute(arguments: argparse.Namespace) -> int:
    graph, output = read_graph(arguments.file, "metis"), f"{arguments.file}.part.{arguments.nparts}"
    if not arguments.nooutput:
        check_writable(output)
    labels = divide(graph, arguments)
    if not arguments.nooutput:
        write_numbers(output, labels)
    return 0
