"""`semicut mpmetis`: METIS's command line for a mesh, and its two files."""

import argparse

from semicut.api.metis import mesh_parts
from semicut.cli.metis_flags import add_flag, add_metis_flags, divide
from semicut.formats import read_described
from semicut.formats.options import ReadOptions
from semicut.formats.output import check_writable, write_numbers


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It writes MESHFILE.epart.NPARTS and MESHFILE.npart.NPARTS."
    add_metis_flags(parser, "meshfile")
    add_flag(parser, "gtype", choices=("dual", "nodal"), default="dual", help="default: dual")
    add_flag(parser, "ncommon", type=int, default=1, help="nodes that neighbours share; default: 1")


def execute(arguments: argparse.Namespace) -> int:
    dual = arguments.gtype == "dual"
    read = read_described(arguments.file, ReadOptions("mesh", ncommon=arguments.ncommon))
    assert read.elements is not None
    outputs = [f"{arguments.file}.{kind}part.{arguments.nparts}" for kind in "en"]
    outputs *= not arguments.nooutput
    for output in outputs:
        check_writable(output)
    labels = divide(read.graph if dual else read.elements.nodal_graph(), arguments)
    for output, parts in zip(outputs, mesh_parts(read.elements, labels, dual), strict=False):
        write_numbers(output, parts)
    return 0
