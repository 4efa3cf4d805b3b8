"""`semicut benchmark`: measure semicut beside its peers, and say which targets are met."""

import argparse
import dataclasses
import importlib
import json
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from semicut.bench.harness import DataMissingError, Options, Row
from semicut.errors import InputError

SUITES = (
    "planted",
    "adversaries",
    "walshaw",
    "networks",
    "parts",
    "paper",
    "bounds",
    "trees",
    "reading",
    "scale",
    "latency",
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"default: {' '.join(SUITES)}")
    parser.add_argument(
        "--data", type=Path, metavar="FOLDER", help="public graphs: index.csv, walshaw/ and real/"
    )
    parser.add_argument("--seeds", type=int, default=3, metavar="N", help="default: 3")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, and no verdicts")
    parser.add_argument("--json", action="store_true", help="print one JSON object a row")


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return str(value)


def _line(row: Row, judged: bool) -> str:
    verdict = {True: "met", False: "MISSED", None: ""}[row.met if judged else None]
    bounds = (("<=", row.at_most), (">=", row.at_least))
    target = "".join(f" (target {sign} {bound:g})" for sign, bound in bounds if bound is not None)
    detail = ", ".join(f"{key} {_shown(value)}" for key, value in row.detail.items())
    return f"  {verdict:6} {row.name} = {_shown(row.value)}{target}{f'  [{detail}]' * bool(detail)}"


@contextmanager
def _without_notes() -> Iterator[None]:
    logger = logging.getLogger("semicut")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)


def execute(arguments: argparse.Namespace) -> int:
    """Run the suites; the status is 1 if a target is missed."""
    if unknown := set(arguments.suites) - set(SUITES):
        raise InputError(f"there is no suite {min(unknown)!r}; choose from {', '.join(SUITES)}")
    if arguments.seeds < 1:
        raise InputError(f"seeds must be 1 or more, not {arguments.seeds}")
    options, missed = Options(arguments.data, arguments.seeds, arguments.quick), False
    for name in arguments.suites or SUITES:
        suite = importlib.import_module(f"semicut.bench.{name}")
        print(name, file=sys.stderr if arguments.json else sys.stdout, flush=True)
        try:
            with threadpool_limits(1), _without_notes():
                for row in suite.run(options):
                    missed |= row.met is False and not options.quick
                    record = {"suite": name, **dataclasses.asdict(row), "met": row.met}
                    text = (
                        json.dumps(record, default=float)
                        if arguments.json
                        else _line(row, not options.quick)
                    )
                    print(text, flush=True)
        except DataMissingError as reason:
            print(f"  left out: {reason}", file=sys.stderr)
    return int(missed)
