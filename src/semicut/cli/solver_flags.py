"""The flags that mirror the options of the Python functions."""

import argparse
from collections.abc import Sequence
from typing import Any

from semicut.cuts.presets import PRESETS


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
