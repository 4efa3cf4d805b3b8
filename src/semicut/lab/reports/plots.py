"""From a figure's specification and the runs to its points."""

import logging
import math
import re

import pandas as pd

from semicut.errors import InputError
from semicut.lab.config.figures import FigureSpec
from semicut.lab.reports import findings
from semicut.lab.reports.columns import having
from semicut.lab.reports.content import Content, Plot, Table, label_of, short_name
from semicut.lab.reports.statistics import mean_of

_PAIR = ["graph_hash", "seed", "parts"]
#: Quoted text, or a dotted key up to any method that is called on it.
_TEXT_OR_KEY = re.compile(
    r""""[^"]*"|'[^']*'|`[^`]*`|(?<![\w.])([^\W\d]\w*(?:\.(?!str\.)\w+\b(?!\())+)"""
)
_log = logging.getLogger("semicut")


def _selected(frame: pd.DataFrame, condition: str) -> pd.DataFrame:
    """Apply a query in which dotted keys need no quotes. A key that no run has is null."""
    keys = sorted(set(filter(None, _TEXT_OR_KEY.findall(condition))))
    query = _TEXT_OR_KEY.sub(lambda match: f"`{match[1]}`" if match[1] else match[0], condition)
    frame = frame.reindex(columns=frame.columns.union(keys, sort=False))
    try:
        return frame.query(query, engine="python") if query else frame
    except Exception as error:
        # An expression can raise anything.
        raise InputError(f"cannot evaluate {condition!r}: {error}") from error


def _shown(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _titles(runs: pd.DataFrame, keys: list[str]) -> pd.Series:
    titles = pd.Series("", runs.index)
    for key in keys:
        named = pd.api.types.is_numeric_dtype(runs[key])
        titles += ", " + f"{short_name(key)} = " * named + runs[key].map(_shown)
    return titles.str[2:]


def _observations(spec: FigureSpec, frame: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each run and measure: measure, panel, hue, x and value."""
    panels = [key for key in (spec.row, spec.col) if key]
    for key in (spec.x, *spec.measures, spec.hue, *panels):
        if key != "runs" and having(frame, key).empty and key not in spec.measures[1:]:
            raise InputError(f"no run has a value of {key}")
    runs = having(_selected(frame, spec.where), spec.x, spec.hue, *panels).infer_objects()
    if runs.empty:
        absent = sorted({*_TEXT_OR_KEY.findall(spec.where)} - {"", *frame.columns})
        raise InputError("no run meets its conditions" + "".join(f"; none has {k}" for k in absent))
    runs = runs.drop_duplicates(["key", *({"part"} & {spec.x, spec.hue, *panels})]).assign(runs=1)
    values = runs.reindex(columns=spec.measures).apply(pd.to_numeric, errors="coerce")
    if spec.against:
        base = _selected(frame, spec.against).reindex(columns=[*_PAIR, "key", *spec.measures])
        divisors = base.groupby(_PAIR, dropna=False)[spec.measures].first().reset_index()
        divisors = runs[_PAIR].merge(divisors, how="left").set_axis(runs.index)[spec.measures]
        values = (values / divisors).mask(values == divisors, 1.0)[~runs["key"].isin(base["key"])]
    x = runs[spec.x]
    if not pd.api.types.is_numeric_dtype(x) or pd.api.types.is_bool_dtype(x):
        x = x.map(_shown).astype(object)
    else:
        # What was measured, such as m, differs a little between the seeds of one setup.
        x = x.groupby(runs["setup"]).transform("median") if spec.x != "seed" else x
    places = pd.DataFrame(
        {"panel": _titles(runs, panels), "hue": _titles(runs, [spec.hue]), "x": x}
    )
    long = values.melt(var_name="measure", ignore_index=False).dropna()
    return long.join(places).reset_index(drop=True)


def _points(spec: FigureSpec, observations: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for place, cell in observations.groupby(["measure", "panel", "hue", "x"], sort=False)["value"]:
        counted = place[0] == "runs"
        mean = mean_of([len(cell)] if counted else cell, spec.is_log(place[0]))
        rows.append(
            [*place, *mean, *([len(cell)] * 2 if counted else [cell.min(), cell.max()]), len(cell)]
        )
    columns = ["measure", "panel", "hue", "x", "mean", "low", "high", "least", "most", "runs"]
    return pd.DataFrame(rows, columns=columns)


def _range_note(runs: pd.DataFrame) -> str:
    graphs = having(runs, "regime").drop_duplicates("graph_hash")["regime"]
    inside, sharp = (graphs != "outside").sum(), (graphs == "sharp").sum()
    note = f"Theorem 1.2 applies to {inside} of these {len(graphs)} graphs; {sharp} are sharp."
    return note if len(graphs) else ""


def _table(spec: FigureSpec, points: pd.DataFrame) -> Table:
    table = points.assign(measure=points["measure"].map(label_of))
    table = table.drop(
        columns=["panel"] * (not points["panel"].any()) + ["hue"] * (spec.hue == spec.x)
    )
    names = {"x": spec.x, "hue": spec.hue, "low": "95% low", "high": "95% high"}
    return Table(spec.name, "The figure's points.", table.rename(columns=names))


def plotted(spec: FigureSpec, frame: pd.DataFrame) -> Content:
    """Return the figure's content, or a finding that says why there is none."""
    try:
        return _plotted(spec, frame)
    except InputError as error:
        _log.warning("note: the figure %s is left out: %s", spec.name, error)
        return Content([f"The figure {spec.name} is left out: {error}."])


def _plotted(spec: FigureSpec, frame: pd.DataFrame) -> Content:
    found = _observations(spec, frame)
    finite = found["value"].abs() < math.inf
    drawable = finite & ((found["value"] > 0) | ~found["measure"].map(spec.is_log).astype(bool))
    if "x" in spec.log and pd.api.types.is_numeric_dtype(found["x"]):
        drawable &= found["x"] > 0
    if not drawable.any():
        raise InputError("it has no values that fit its axes")
    points = _points(spec, shown := found[drawable])
    texts, tables, metrics = findings.describe(spec, shown, points)
    kind = "Geometric means" if all(map(spec.is_log, spec.measures)) else "Means"
    caption = f"{spec.caption} " + f"{kind} over runs, with 95% intervals." * (
        spec.y != "runs" and not spec.cells
    )
    omissions = [f"No run has {key}." for key in spec.measures if key not in {*found["measure"]}]
    if hidden := len(found) - len(shown):
        omissions.append(f"{hidden} values are 0 or infinite, and are left out.")
    caption = " ".join([caption, *omissions])
    note = " ".join([_range_note(_selected(frame, spec.where)), *omissions]).strip()
    plot = Plot(spec, points, caption.strip(), texts, [*tables, _table(spec, points)], note)
    return Content(plots=[plot], metrics=metrics)
