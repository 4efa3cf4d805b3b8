"""`semicut benchmark`: measure semicut beside its peers, and say which targets are met."""

import argparse
import dataclasses
import json
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from semicut.errors import InputError
from semicut.lab.config.compose import Composer
from semicut.lab.config.plan import StudyLeftOutError, SweepPlan, make_plan
from semicut.lab.config.studies import SEEDS, study_files
from semicut.lab.reports.data import load_data
from semicut.lab.reports.publish import publish
from semicut.lab.reports.verdicts import TargetRow, judge
from semicut.lab.runner.sweep import sweep
from semicut.lab.targets import BENCHMARKS


def _suites() -> list[str]:
    prefix = f"{BENCHMARKS}/"
    return sorted(name.removeprefix(prefix) for name in study_files() if name.startswith(prefix))


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help=f"default: {' '.join(_suites())}")
    add("--data", metavar="FOLDER", help="public graphs: index.csv, walshaw/, wide/ and real/")
    add("--seeds", type=int, default=SEEDS, metavar="N", help=f"default: {SEEDS}")
    add("--quick", action="store_true", help="tiny sizes, and no verdicts")
    add("--json", action="store_true", help="print one JSON object a row")
    add("--resume", action="store_true", help="keep the graphs that are already measured")
    add("--results", default="results", metavar="FOLDER", help="default: results")


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return str(value)


def _line(row: TargetRow, judged: bool) -> str:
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


def _plan(composer: Composer, suite: str, arguments: argparse.Namespace) -> SweepPlan:
    words = [f"experiment={BENCHMARKS}/{suite}", f"results={arguments.results}", "timeout=null"]
    words += [f"size={'quick' if arguments.quick else 'full'}", f"force={not arguments.resume}"]
    words += [f"model.path={arguments.data}"] if arguments.data else []
    with _without_notes():
        plan = make_plan(composer, words, multirun=True, seeds=arguments.seeds)
    if plan.left_out:
        raise InputError(plan.left_out[0])
    return plan


def _passes(suite: str, arguments: argparse.Namespace) -> bool:
    """Measure a suite and print its rows. Return whether no run failed and no target is missed."""
    composer = Composer()
    try:
        plan = _plan(composer, suite, arguments)
    except StudyLeftOutError as reason:
        print(f"  {reason}; it needs --data FOLDER", file=sys.stderr)
        return True
    result = sweep(plan)
    rows = list(judge(load_data(plan.collection)))
    for row in rows:
        record = {"suite": suite, **dataclasses.asdict(row), "met": row.met}
        print(json.dumps(record) if arguments.json else _line(row, not arguments.quick), flush=True)
    for why in plan.absent:
        print(f"  left out: {why}; some rows need --data FOLDER", file=sys.stderr)
    if not result.complete:
        print("  some runs did not finish, and their targets are not judged", file=sys.stderr)
    print(f"  report: {publish(plan.collection).page}", file=sys.stderr)
    return result.complete and (arguments.quick or all(row.met is not False for row in rows))


def execute(arguments: argparse.Namespace) -> int:
    """Run the suites; the status is 1 if a target is missed or a run fails."""
    if unknown := set(arguments.suites) - set(_suites()):
        raise InputError(f"there is no suite {min(unknown)!r}; choose from {', '.join(_suites())}")
    if arguments.seeds < 1:
        raise InputError(f"seeds must be 1 or more, not {arguments.seeds}")
    passed = True
    for suite in arguments.suites or _suites():
        print(suite, file=sys.stderr if arguments.json else sys.stdout, flush=True)
        passed &= _passes(suite, arguments)
    return int(not passed)
