"""The flags that mirror the options of the Python functions."""

import argparse
from collections.abc import Sequence
from typing import Any

from semicut.api.options import PAPER_KNOBS, STAGES
from semicut.cuts.presets import PRESETS

_MAIN_KNOBS = ("kappa", "d", "p", "T", "epsilon", "delta", "alpha")
_PAPER_SWITCHES = ("heavy_removal", "chaining")


def add_balance_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("balance (give one; W is the total vertex weight)")
    group.add_argument(
        "--imbalance",
        type=float,
        metavar="E",
        help="each of k parts weighs at most (1+E)*ceil(W/k); the default is 0.03",
    )
    group.add_argument(
        "--balance", type=float, metavar="B", help="the lighter of two sides weighs at least B*W"
    )


def add_search_flags(parser: argparse.ArgumentParser, methods: Sequence[str]) -> None:
    group = parser.add_argument_group("search")
    group.add_argument("--method", choices=methods, default=methods[0], help="default: %(default)s")
    group.add_argument("--preset", choices=tuple(PRESETS), default="default", help="the effort")
    group.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    group.add_argument("--threads", type=int, metavar="N", help="default: every core, up to 8")
    group.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="return the best answer so far by then"
    )


def search_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the flags of `add_search_flags` as keyword arguments."""
    names = ("method", "preset", "seed", "threads", "time_limit")
    return {name: getattr(arguments, name) for name in names}


def _number_or_word(text: str) -> int | float | str:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def add_setting_flags(parser: argparse.ArgumentParser, *switches: str) -> None:
    """Add the methods' settings, and further on-or-off `switches`."""
    group = parser.add_argument_group(
        "settings", "every other setting of the paper's algorithm is a flag of its name too"
    )
    switches += _PAPER_SWITCHES
    for name in (*switches, *(knob for knob in PAPER_KNOBS if knob not in switches), "mode"):
        flag = f"--{name.replace('_', '-')}"
        if name in switches:
            group.add_argument(flag, action=argparse.BooleanOptionalAction)
        else:
            shown = None if name in _MAIN_KNOBS else argparse.SUPPRESS
            group.add_argument(flag, type=_number_or_word, metavar="X", help=shown)


def given_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the settings that the user gave, as keyword arguments."""
    names = (*PAPER_KNOBS, *STAGES, "mode", "n0")
    return {name: value for name in names if (value := getattr(arguments, name, None)) is not None}
