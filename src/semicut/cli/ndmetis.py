"""`semicut ndmetis`: METIS's command line for an ordering, and its file."""

import argparse

from semicut.api.ordering import order_blocks
from semicut.cli.console import progress_on_stderr
from semicut.cli.metis_flags import add_shared_flags, metis_seed, note_idle_flags
from semicut.formats import read_graph
from semicut.formats.output import check_writable, write_numbers
from semicut.ordering.factor import factor_size, inverse

_IDLE_VALUES = ("ctype", "iptype", "rtype", "ufactor", "pfactor", "niter", "nseps", "dbglvl")
_IDLE_SWITCHES = ("no2hop", "nocompress", "ccorder")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It writes GRAPHFILE.iperm."
    add_shared_flags(parser, "graphfile", _IDLE_VALUES, _IDLE_SWITCHES)


def execute(arguments: argparse.Namespace) -> int:
    graph, output = read_graph(arguments.file, "metis"), f"{arguments.file}.iperm"
    if not arguments.nooutput:
        check_writable(output)
    note_idle_flags(arguments)
    with progress_on_stderr():
        found = order_blocks(graph, arguments.preset, metis_seed(arguments), arguments.threads)
    entries, operations = factor_size(graph, found)
    # METIS leaves the diagonal out, and counts c² − c for a column with c other entries.
    operations += 2 * graph.n - 3 * entries
    print(f" Name: {arguments.file}, #Vertices: {graph.n}, #Edges: {graph.m}")
    print(f"  Nonzeros: {entries - graph.n:6.3e} \tOperation Count: {operations:6.3e}")
    if not arguments.nooutput:
        write_numbers(output, inverse(found))
    return 0
