"""The flags for what `partition` may be asked beyond an even balance."""

import argparse
from collections.abc import Callable
from typing import Any

from semicut.checks import check_number, check_whole
from semicut.cli.solver_flags import number_or_word
from semicut.errors import InputError
from semicut.formats.partition import read_costs, read_part_numbers
from semicut.graph import Graph
from semicut.state.constraints import OBJECTIVES, implied_parts


def _shares(text: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"give numbers as in 2,1,1, not {text!r}") from None


def add_shares_flag(add: Callable[..., object]) -> None:
    add("--shares", type=_shares, metavar="A,B,...", help="the parts' relative sizes")


def add_constraint_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("constraints").add_argument
    add_shares_flag(add)
    add("--fixed", metavar="FILE", help="a part a line, -1 if free; or vertex,part for some")
    add("--connected", action="store_true", help="keep every part connected")
    add("--objective", choices=OBJECTIVES, default="cut", help="what to minimise; default: cut")
    add("--initial", metavar="FILE", help="start from this partition; -1 marks a new vertex")
    add(
        "--move-cost",
        type=number_or_word,
        default=0,
        metavar="C|FILE",
        help="for a vertex that leaves its part; a file has one a line",
    )


def check_constraint_flags(arguments: argparse.Namespace) -> None:
    if arguments.parts is not None:
        check_whole("parts", arguments.parts, 1)
    if not isinstance(arguments.move_cost, str):
        check_number("--move-cost", arguments.move_cost, 0)
    if arguments.move_cost and arguments.initial is None:
        raise InputError("--move-cost needs --initial, the parts from which vertices move")
    if [arguments.graph, arguments.fixed, arguments.initial, arguments.move_cost].count("-") > 1:
        raise InputError(
            "standard input can hold only one of the graph, --fixed, --initial and --move-cost"
        )


def constraint_options(arguments: argparse.Namespace, graph: Graph) -> dict[str, Any]:
    """Return the number of parts and the constraints, as arguments of `partition`."""
    names = ("parts", "shares", "connected", "objective", "move_cost")
    options = {name: getattr(arguments, name) for name in names}
    for name in ("fixed", "initial"):
        if (path := getattr(arguments, name)) is not None:
            options[name] = read_part_numbers(path, graph, arguments.encoding, partial=True)
    if isinstance(arguments.move_cost, str):
        options["move_cost"] = read_costs(arguments.move_cost, graph, arguments.encoding)
    if arguments.parts is None:
        options["parts"] = implied_parts(graph.n, arguments.shares, options.get("initial"))
    return options
