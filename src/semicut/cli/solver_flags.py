"""The flags that mirror the options of the Python functions."""

import argparse
import math
from collections.abc import Sequence
from typing import Any

from semicut.api.options import PAPER_KNOBS, PAPER_SWITCHES, STAGES
from semicut.cli.console import print_note
from semicut.partitioning.presets import PRESETS

#: The settings that `--help` lists.
_SETTING_HELP = {
    "refine": "improve the cut by local moves; by default only semicut does",
    "low_rank_start": "semicut's low-rank SDP stage",
    "multilevel": "semicut's multilevel stage and search",
    "paper_loop": "semicut's run of the paper's algorithm",
    "additions": "our accelerators of paper and sherman",
    "heavy_removal": "the paper's heavy-vertex oracle",
    "chaining": "Sherman's chaining oracle",
    "kappa": "Sherman's trade-off between flows and quality",
    "d": "the sketch's dimension",
    "p": "the degree of the polynomial for the exponential",
    "T": "the most rounds of multiplicative weights",
    "epsilon": "their step",
    "delta": "the scale of heavy balls and long edges",
    "alpha": "four times the cut to look for; by default searched",
}


def share(text: str) -> float:
    """Read 0.03 or 3%."""
    number = text.strip().removesuffix("%")
    return float(f"{float(number) / 100:.15g}") if "%" in text else float(number)


def imbalance(text: str) -> float:
    """KaHIP's users write 3 for 3%, so a bare number of 1 or more is not guessed at."""
    if 1 <= (value := share(text)) < math.inf and "%" not in text:
        raise argparse.ArgumentTypeError(
            f"{text} is ambiguous: for {value:g}% write {value:g}% or {value / 100:g}, and for "
            f"{100 * value:g}% write {100 * value:g}%"
        )
    return value


def add_balance_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("balance (W is the total vertex weight)")
    group.add_argument(
        "--imbalance",
        type=imbalance,
        metavar="E",
        help="each of k parts weighs at most (1+E)*ceil(W/k); as 0.03, the default, or as 3%%",
    )
    group.add_argument(
        "--balance",
        type=share,
        metavar="B",
        help="in place of that, the lighter of two sides weighs at least B*W",
    )
    group.add_argument(
        "--shortfall",
        type=share,
        metavar="D",
        help="each part weighs at least (1-D)*floor(W/k); the default is E, and 1 sets no floor",
    )


def add_search_flags(parser: argparse.ArgumentParser, methods: Sequence[str] = ()) -> None:
    group = parser.add_argument_group("search")
    if methods:
        group.add_argument(
            "--method", choices=methods, default=methods[0], help="default: %(default)s"
        )
    group.add_argument("--preset", choices=tuple(PRESETS), default="default", help="the effort")
    group.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    group.add_argument("--threads", type=int, metavar="N", help="default: every core, up to 8")
    group.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="return the best answer so far by then"
    )


def search_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the flags of `add_search_flags` as keyword arguments."""
    names = ("method", "preset", "seed", "threads", "time_limit")
    return {name: getattr(arguments, name) for name in names if name in arguments}


def note_if_out_of_time(arguments: argparse.Namespace, seconds: float) -> bool:
    """Tell the user if the time limit ended the search, and return whether it did."""
    if ended := arguments.time_limit is not None and seconds >= arguments.time_limit:
        print_note("the time limit ended the search; more time may give a better result")
    return bool(ended)


def number_or_word(text: str) -> int | float | str:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def add_setting_flags(parser: argparse.ArgumentParser, *switches: str) -> None:
    """Add the methods' settings, and further on-or-off `switches`."""
    group = parser.add_argument_group(
        "settings", "every setting in docs/paper.md is a flag of its name too"
    )
    switches += ("additions", *PAPER_SWITCHES)
    for name in (*switches, *(knob for knob in PAPER_KNOBS if knob not in switches), "mode"):
        flag = f"--{name.replace('_', '-')}"
        shown = _SETTING_HELP.get(name, argparse.SUPPRESS)
        if name in switches:
            group.add_argument(flag, action=argparse.BooleanOptionalAction, help=shown)
        else:
            group.add_argument(flag, type=number_or_word, metavar="X", help=shown)


def given_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the settings that the user gave, as keyword arguments."""
    names = (*PAPER_KNOBS, *STAGES, "additions", "mode", "n0")
    return {name: value for name in names if (value := getattr(arguments, name, None)) is not None}
