"""What every report ends with: methods compared run by run, and their performance profile."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from semicut.lab.reports.content import Chart, Content, Panel, Table, label_of
from semicut.lab.reports.data import having
from semicut.lab.reports.statistics import mean_difference, mean_ratio

#: What each task is judged by: the first of these that was measured.
_MEASURES = {
    "cut": ("cut",),
    "tree": ("cost",),
    "sparsest": ("sparsity",),
    "cluster": ("ari", "modularity"),
}
#: These are better when higher, may be 0 or less, and so are compared by difference.
_SCORES = ("ari", "modularity")
_CASE = ["graph_hash", "parts", "side_limit", "seed"]
_SETTINGS = ("threads", "time_limit", "clusters", "shortfall")
_MOST_CURVES = 8


def contender_names(frame: pd.DataFrame, shared: tuple[str, ...] = _SETTINGS) -> pd.Series:
    """Name each run by its method, and by the settings that differ between that method's runs."""
    keys = [key for key in frame if key.startswith("method.") or key in shared]
    names = frame["method"].astype(object)
    if "method.peer" in frame:
        names = frame["method.peer"].astype(object).fillna(names)
    for _, runs in frame.groupby(names, sort=False):
        for key in keys:
            if runs[key].nunique(dropna=False) > 1:
                given = runs[key].dropna().map(lambda v: f"{v:g}" if isinstance(v, float) else v)
                names.loc[given.index] += f" {key.rpartition('.')[2]}=" + given.astype(str)
    return names


def _side_by_side(runs: pd.DataFrame, metric: str) -> pd.DataFrame:
    """Return a column for each contender, and a row for each case that several have met."""
    runs = having(runs, metric)
    case = runs.reindex(columns=_CASE).fillna(0)
    table = runs[metric].groupby([*(case[key] for key in _CASE), runs["contender"]]).first()
    table = table.unstack().reindex(columns=runs["contender"].unique())
    return table[table.count(axis=1) > 1].dropna(axis=1, how="all")


def _paired(table: pd.DataFrame, metric: str) -> Iterator[dict[str, Any]]:
    """Compare each contender with the one that shares most cases with it, semicut if it can."""
    order = sorted(table, key=lambda name: (not name.startswith("semicut"), -table[name].count()))
    for place, name in enumerate(order[1:], 1):
        base = max(order[:place], key=lambda other: len(table[[name, other]].dropna()))
        pairs = table[[name, base]].dropna()
        own, other, by_difference = pairs[name], pairs[base], metric in _SCORES
        # Seeds on one graph are not independent evidence about graphs.
        if pairs.index.get_level_values("graph_hash").nunique() > 1:
            own, other = (each.groupby(_CASE[:-1]).mean() for each in (own, other))
        ratios = (own / other).mask(own == other, 1.0)
        estimate = mean_difference(own - other) if by_difference else mean_ratio(ratios)
        if estimate:
            ahead = (own - other) * (1 if by_difference else -1)
            yield {
                "method": name,
                "against": base,
                "measure": f"{label_of(metric)}, {'difference' if by_difference else 'ratio'}",
                "mean": str(estimate),
                "pairs": len(own),
                "wins": int((ahead > 0).sum()),
                "losses": int((ahead < 0).sum()),
            }


def _profile(table: pd.DataFrame, metric: str) -> Panel:
    if metric in _SCORES:
        behind, x = table.rsub(table.max(axis=1), axis=0), f"{label_of(metric)} below the best"
    else:
        best = table.min(axis=1)
        behind = table.div(best, axis=0).mask(table.eq(best, axis=0), 1.0)
        x = f"{label_of(metric)} / the best"
    span = behind.to_numpy()[np.isfinite(behind)]
    curves = []
    for name in table.count().sort_values(ascending=False, kind="stable").index[:_MOST_CURVES]:
        values = np.sort(behind[name].dropna())
        steps = np.unique(np.append(values[np.isfinite(values)], [span.min(), span.max()]))
        shares = np.searchsorted(values, steps, "right") / values.size
        curves.append(pd.DataFrame({"method": name, x: steps, "share of cases": shares}))
    return Panel(
        pd.concat(curves), x, "share of cases", log="x" * (metric not in _SCORES), steps=True
    )


def describe(frame: pd.DataFrame) -> Content:
    frame = frame.drop_duplicates("key")
    rows: list[dict[str, Any]] = []
    panels = []
    for task, runs in frame[frame["task"].isin(_MEASURES)].groupby("task", sort=False):
        runs = runs.assign(contender=contender_names(runs))
        quality = [name for name in _MEASURES[str(task)] if not having(runs, name).empty]
        for metric in (*quality[:1], "seconds"):
            if not (table := _side_by_side(runs, metric)).empty:
                rows += _paired(table, metric)
                panels.append(_profile(table, metric))
    profile = (
        "Performance profile: the share of its cases in which a method comes this close to the "
        "best on the same graph and seed. Higher is better."
    )
    paired = "Paired comparisons on the same graph and seed. A graph's seeds make one pair."
    return Content(
        charts=[Chart("profile", profile, panels, columns=2)] if panels else [],
        tables=[Table("paired", paired, pd.DataFrame(rows))] if rows else [],
    )
