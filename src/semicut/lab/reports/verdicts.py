"""Judging a benchmark's targets from its records."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from statistics import fmean, median
from typing import Any

import pandas as pd

from semicut.errors import InputError
from semicut.lab.reports.content import Content, Table
from semicut.lab.reports.data import Data
from semicut.lab.reports.statistics import fit_exponent, mean_of
from semicut.lab.targets import Target, Terms, parse_formula

_Run = Mapping[str, Any]
#: Contenders are compared only where they agree in these.
_CASE = ("graph_hash", "model.path", "parts", "imbalance", "balance_asked")


@dataclass(frozen=True)
class TargetRow:
    """One measured figure. With a target, it is met when `value` is on the right side of it."""

    name: str
    value: float
    at_most: float | None
    at_least: float | None
    detail: Mapping[str, Any]

    @property
    def met(self) -> bool | None:
        if self.at_most is not None:
            return bool(self.value <= self.at_most)
        return None if self.at_least is None else bool(self.value >= self.at_least)


def _grouped(runs: Sequence[_Run], keys: Sequence[str]) -> dict[Any, list[_Run]]:
    groups: dict[Any, list[_Run]] = {}
    for run in runs:
        groups.setdefault(tuple(map(run.get, keys)), []).append(run)
    return groups


def _runs_of(runs: Sequence[_Run], contender: str) -> list[_Run]:
    return [run for run in runs if contender in (run["part"], run.get("method.peer"))]


def _least(runs: Sequence[_Run], terms: Terms, worst: bool) -> dict[Any, tuple[float, _Run]]:
    """Return for each case the least of the terms, pooled over seeds, and a run that has it.

    With `worst`, it is the greatest value of any one run.
    """
    least: dict[Any, tuple[float, _Run]] = {}
    pick = max if worst else min
    for contender, metric in terms:
        measured = [run for run in _runs_of(runs, contender) if metric in run]
        if not measured:
            return {}
        pool: Any = max if worst else median if metric.endswith("seconds") else fmean
        for (_, *case), seeds in _grouped(measured, ("setup", *_CASE)).items():
            score = pool(run[metric] for run in seeds), seeds[0]
            least[*case] = pick(least.get(tuple(case), score), score, key=lambda pair: pair[0])
    return least


def _summarise(summary: str, values: list[float], runs: list[_Run]) -> Any:
    names = [PurePath(r["model.path"]).stem if "model.path" in r else r["name"] for r in runs]
    match summary:
        case "count":
            return len(values)
        case "names":
            return " ".join(names) or "none"
        case _ if not values:
            return None
        case "argmax":
            return names[values.index(max(values))]
        case "growth":
            return values[-1] / values[0]
        case "exponent":
            fit = fit_exponent([run["m"] for run in runs], values)
            return fit and fit.value
        case "geomean":
            # The studies' mean skips infinite ratios, which must not flatter a target.
            return max(values) if max(values) in (0, math.inf) else mean_of(values, True).value
    plain: Any = {"mean": fmean, "median": median, "min": min, "sum": sum}
    return max(values) if summary in ("max", "worst") else plain[summary](values)


def _against(value: float, base: float, difference: bool) -> float:
    if difference:
        return value - base
    return value / base if base else math.inf if value else 1.0


def _evaluate(text: str, runs: Sequence[_Run]) -> Any:
    """Return a formula's value, or None if the runs did not measure it."""
    formula = parse_formula(text)
    scores = _least(runs, formula.numerator, formula.summary == "worst")
    if formula.denominator:
        bases = _least(runs, formula.denominator, worst=False)
        scores = {
            case: (_against(value, bases[case][0], formula.difference), run)
            for case, (value, run) in scores.items()
            if case in bases
        }
    chosen = [pair for pair in scores.values() if formula.above is None or pair[0] > formula.above]
    values, sources = [value for value, _ in chosen], [run for _, run in chosen]
    return _summarise(formula.summary, values, sources) if scores else None


def _row(target: Target, of: str, own: list[_Run], everyone: Sequence[_Run]) -> TargetRow:
    """Judge `own`, one group of the numerator's runs, beside the others on the same cases."""
    cases, last = _grouped(own, _CASE), own[-1]
    runs = [
        run
        for run in everyone
        if tuple(map(run.get, _CASE)) in cases
        and all(run.get(key, last.get(key)) == last.get(key) for key in target.each)
    ]
    formula, path = target.value.replace("{of}", of), PurePath(last.get("model.path", ""))
    if (value := _evaluate(formula, runs)) is None:
        raise InputError(f"the runs do not measure {formula}; check its metrics and graphs")
    rivals = [run for _, run in _least(runs, parse_formula(formula).denominator, False).values()]
    fields = {key.rpartition(".")[2]: setting for key, setting in last.items()}
    fields |= {"of": of, "cases": len(cases), "graph": path.stem, "file": path.name}
    fields["rival"] = rivals[-1].get("method.peer", rivals[-1]["part"]) if rivals else ""
    try:
        name = target.name.format_map(fields)
        detail = {
            label.format_map(fields): _evaluate(text.format_map(fields), runs)
            for label, text in target.detail.items()
        }
    except (KeyError, ValueError) as error:
        raise InputError(f"cannot fill in the target {target.name!r}: {error}") from error
    measured = {label: figure for label, figure in detail.items() if figure is not None}
    return TargetRow(name, value, target.at_most, target.at_least, measured)


def judge(data: Data) -> Iterator[TargetRow]:
    """Yield the rows of each target whose contenders have finished every one of their runs."""
    complete = [run for run in data.rows if run["part"] not in data.incomplete]
    for target, of in [(each, of) for each in data.targets for of in each.of]:
        runs = [r for r in complete if all(r.get(k) in kept for k, kept in target.where.items())]
        formula = parse_formula(target.value.replace("{of}", of))
        terms = [*formula.numerator, *formula.denominator]
        if all(_runs_of(runs, contender) for contender, _ in terms):
            for own in _grouped(_runs_of(runs, terms[0][0]), target.each).values():
                yield _row(target, of, own, runs)


def describe(data: Data) -> Content:
    rows = list(judge(data))
    judged = [row for row in rows if row.met is not None]
    findings = [f"{sum(bool(row.met) for row in judged)} of {len(judged)} targets are met."]
    findings += [f"Missed: {row.name} = {row.value:.4g}." for row in judged if not row.met]
    if data.incomplete:
        findings.append(f"Not judged, for want of runs: {', '.join(sorted(data.incomplete))}.")
    columns = ["name", "value", "at_most", "at_least", "met"]
    table = pd.DataFrame([[getattr(row, key) for key in columns] for row in rows], columns=columns)
    metrics = {row.name: row.value for row in judged if math.isfinite(row.value)}
    return Content(findings, [], [Table("targets", "Each figure, and its target.", table)], metrics)
