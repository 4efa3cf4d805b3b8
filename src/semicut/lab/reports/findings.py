"""What a figure shows, in words, computed from the values that it draws."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from semicut.lab.config.figures import FigureSpec
from semicut.lab.reports.content import SCORES, Table, label_of, short_name
from semicut.lab.reports.statistics import Estimate, fit_exponent, growth_verdict, mean_of

#: Sentences, further tables, and headline figures.
Findings = tuple[list[str], list[Table], dict[str, float]]


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _extreme(spec: FigureSpec, measure: str, points: pd.DataFrame) -> str:
    """Name the worst of a curve's points."""
    if points["mean"].map(_number).nunique() == 1:
        return ""
    word, point = "highest", points.loc[points["mean"].idxmax()]
    if measure in SCORES:
        word, point = "lowest", points.loc[points["mean"].idxmin()]
    x, panel = point["x"], f" ({point['panel']})" if point["panel"] else ""
    place = x if isinstance(x, str) else f"{short_name(spec.x)} = {_number(x)}"
    place = point["panel"] if spec.x == spec.hue else place + panel
    return f", {word} {_number(point['mean'])} at {place}"


def _means(spec: FigureSpec, values: pd.DataFrame, points: pd.DataFrame) -> Findings:
    texts: list[str] = []
    metrics: dict[str, float] = {}
    for measure, runs in values.groupby("measure", sort=False):
        claims = []
        for hue, own in points[points["measure"] == measure].groupby("hue", sort=False):
            if measure == "runs":
                totals = own.groupby("x", sort=False)["runs"].sum().sort_values(ascending=False)
                claims.append(f"{hue}: {', '.join(f'{x} {count}' for x, count in totals.items())}")
                continue
            mean = mean_of(runs.loc[runs["hue"] == hue, "value"], spec.is_log(measure))
            metrics |= {} if texts else {f"{measure}.{hue}": mean.value}
            shown = mean if spec.against else _number(mean.value)
            claims.append(f"{hue} {shown}{_extreme(spec, measure, own)}")
        kind = "" if measure == "runs" else ", geometric mean" if spec.is_log(measure) else ", mean"
        texts.append(
            f"{label_of(measure)}{' ratio' * bool(spec.against)}{kind}: {'; '.join(claims)}."
        )
    return texts, [], metrics


def _fits(spec: FigureSpec, values: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for (measure, hue, panel), runs in values.groupby(["measure", "hue", "panel"], sort=False):
        if runs["x"].nunique() > 2 and (fit := fit_exponent(runs["x"], runs["value"])):
            cost = spec.x == "m" and measure in ("seconds", "arcs_visited")
            verdict = growth_verdict(fit, runs["x"].min(), runs["x"].max(), cost)
            ends = dict(zip(("exponent", "95% low", "95% high"), fit, strict=True))
            yield {"measure": measure, spec.hue: hue, "panel": panel, **ends, "verdict": verdict}


def _exponents(spec: FigureSpec, values: pd.DataFrame, _points: pd.DataFrame) -> Findings:
    if (fits := pd.DataFrame(_fits(spec, values))).empty:
        return ["No exponent is fitted: that takes three values on the horizontal axis."], [], {}
    texts, metrics, x = [], {}, short_name(spec.x)
    for (measure, hue), own in fits.groupby(["measure", spec.hue], sort=False):
        top = own.loc[own["exponent"].idxmax()]
        metrics[f"exponent of {measure}.{hue}"] = top["exponent"]
        claim = f"{x}^{Estimate(*top[['exponent', '95% low', '95% high']])}"
        verdicts = own.groupby("verdict", sort=False)["panel"].agg("; ".join)
        judged = [
            f"{verdict} on {where}" if len(verdicts) > 1 else verdict
            for verdict, where in verdicts.items()
        ]
        where = f" on {top['panel']}, its highest of {len(own)}" * (len(own) > 1)
        texts.append(
            f"{hue}: {label_of(measure)} goes as {claim}{where}. Verdict: {'. '.join(judged)}."
        )
    rule = "Exponents fitted by least squares to the logarithms of the figure's runs."
    return (
        texts,
        [Table(f"{spec.name}_exponents", rule, fits.assign(measure=fits["measure"].map(label_of)))],
        metrics,
    )


def _onsets(spec: FigureSpec, _values: pd.DataFrame, points: pd.DataFrame) -> Findings:
    texts = []
    for (measure, panel), curves in points.groupby(["measure", "panel"], sort=False):
        claims = []
        for hue, curve in curves.sort_values("x", kind="stable").groupby("hue", sort=False):
            above = curve["mean"] > spec.mark
            relapses = ", ".join(map(_number, curve.loc[above.cummax() & ~above, "x"]))
            onset = f"from {_number(curve.loc[above, 'x'].iloc[0])}" if above.any() else "nowhere"
            onset += f", but not at {relapses}," * bool(relapses)
            claims.append(f"{onset} for {hue}")
        lead = f"{panel}: " * bool(panel) + label_of(measure)
        texts.append(f"{lead} is above {spec.mark:g} {'; '.join(claims)}.")
    return texts, [], {}


def describe(spec: FigureSpec, values: pd.DataFrame, points: pd.DataFrame) -> Findings:
    """`values` has a row for each run that the figure shows, and `points` their means."""
    if spec.finding == "none":
        return [], [], {}
    numeric = pd.api.types.is_numeric_dtype(values["x"])
    kind = {"exponent": _exponents, "onset": _onsets}.get(spec.finding if numeric else "", _means)
    return kind(spec, values, points)
