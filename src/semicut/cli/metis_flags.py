"""The command lines of METIS's programs, and what `gpmetis` and `mpmetis` share."""

import argparse
from collections.abc import Sequence
from typing import Any

import numpy as np

from semicut.api.evaluate import evaluate
from semicut.api.metis import TIGHT, USUAL, MetisOptions, metis_parts
from semicut.checks import check_whole
from semicut.cli.console import print_note, progress_on_stderr
from semicut.errors import InputError
from semicut.formats.target_weights import read_target_weights
from semicut.graph import Graph
from semicut.partitioning.presets import PRESETS

#: These steer METIS's own search.
_IDLE_VALUES, _IDLE_SWITCHES = (
    ("ctype", "iptype", "rtype", "niter", "ncuts", "dbglvl"),
    ("no2hop", "minconn"),
)


def add_flag(parser: argparse.ArgumentParser, name: str, **details: Any) -> None:
    """METIS takes each option after one dash or two."""
    parser.add_argument(f"-{name}", f"--{name}", **details)


def add_shared_flags(
    parser: argparse.ArgumentParser, file: str, values: Sequence[str], switches: Sequence[str]
) -> None:
    """Add what all three programs take. `values` and `switches` are accepted, to no effect."""
    parser.add_argument("file", metavar=file)
    parser.add_argument("-help", action="help", help=argparse.SUPPRESS)
    add_flag(parser, "seed", type=int, default=0)
    add_flag(parser, "nooutput", action="store_true", help="write no file")
    add_flag(parser, "preset", choices=tuple(PRESETS), default="default", help="semicut's effort")
    add_flag(parser, "threads", type=int, help="default: every core, up to 8")
    for name in values:
        add_flag(parser, name, help=argparse.SUPPRESS)
    for name in switches:
        add_flag(parser, name, action="store_true", help=argparse.SUPPRESS)
    parser.set_defaults(idle=(*values, *switches))


def note_idle_flags(arguments: argparse.Namespace) -> None:
    if given := [f"-{name}" for name in arguments.idle if getattr(arguments, name)]:
        print_note(f"these options have no effect: {', '.join(given)}")


def metis_seed(arguments: argparse.Namespace) -> int:
    return 0 if arguments.seed == -1 else int(arguments.seed) % 2**64


def add_metis_flags(parser: argparse.ArgumentParser, file: str) -> None:
    add_shared_flags(parser, file, _IDLE_VALUES, _IDLE_SWITCHES)
    parser.add_argument("nparts", type=int)
    add_flag(parser, "ptype", choices=("rb", "kway"), help="rb only makes the default ufactor 1")
    add_flag(parser, "objtype", choices=("cut", "vol"), default="cut")
    add_flag(parser, "contig", action="store_true", help="keep every part connected")
    add_flag(parser, "tpwgts", metavar="FILE", help="the parts' shares")
    add_flag(parser, "ufactor", type=int, help="the imbalance in thousandths; default: 30")
    add_flag(parser, "ubvec", help='a limit for each weight, as in "1.02 1.2"')


def _imbalance(arguments: argparse.Namespace, kinds: int) -> Any:
    if arguments.ubvec is None:
        default = TIGHT if arguments.ptype == "rb" else USUAL
        return default if arguments.ufactor in (None, -1) else arguments.ufactor / 1000
    try:
        limits = [float(word) for word in arguments.ubvec.split()]
    except ValueError:
        limits = []
    if len(limits) != kinds or min(limits) < 1:
        raise InputError(f"-ubvec needs {kinds} numbers of 1 or more, one for each weight")
    return [round(limit - 1, 12) for limit in limits]


def divide(graph: Graph, arguments: argparse.Namespace) -> np.ndarray:
    """Return the parts, having reported them in the lines that scripts look for."""
    check_whole("nparts", parts := arguments.nparts, 1, max(graph.n, 1 << 16))
    note_idle_flags(arguments)
    shares = arguments.tpwgts and read_target_weights(arguments.tpwgts, parts, graph.constraints)
    options = MetisOptions(
        _imbalance(arguments, graph.constraints),
        shares,
        arguments.contig,
        "volume" if arguments.objtype == "vol" else "cut",
        metis_seed(arguments),
        arguments.preset,
        arguments.threads,
    )
    with progress_on_stderr():
        _, labels, notes = metis_parts(graph, parts, options)
    for note in notes:
        print_note(note)
    scores = evaluate(graph, labels, shares=shares if parts <= graph.n else None)
    print(f" Name: {arguments.file}, #Vertices: {graph.n}, #Edges: {graph.m}, #Parts: {parts}")
    print(f" - Edgecut: {scores.value:.15g}, communication volume: {scores.volume:.15g}.")
    print(" - Balance:")
    for kind, imbalance in enumerate(scores.imbalances):
        print(f"     constraint #{kind}:  {1 + imbalance:.3f}")
    return labels
