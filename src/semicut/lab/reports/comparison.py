"""What every report ends with: methods compared run by run, and their performance profile."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from semicut.lab.config.figures import FigureSpec
from semicut.lab.reports.columns import having
from semicut.lab.reports.content import SCORES, Content, Plot, Table, label_of
from semicut.lab.reports.statistics import mean_of

#: What each task is judged by: the first of these that was measured.
_MEASURES = {
    "cut": ("cut",),
    "tree": ("cost",),
    "sparsest": ("sparsity",),
    "cluster": ("ari", "modularity"),
}
_CASE = ["graph_hash", "parts", "side_limit", "seed"]
_MOST_CURVES = 8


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
        own, other, score = pairs[name], pairs[base], metric in SCORES
        # Seeds on one graph are not independent evidence about graphs.
        if pairs.index.get_level_values("graph_hash").nunique() > 1:
            own, other = (each.groupby(_CASE[:-1]).mean() for each in (own, other))
        ahead = own - other if score else other - own
        if len(own):
            yield {
                "method": name,
                "against": base,
                "measure": f"{label_of(metric)}, {'difference' if score else 'ratio'}",
                "mean": str(
                    mean_of(ahead if score else (own / other).mask(own == other, 1.0), not score)
                ),
                "pairs": len(own),
                "wins": int((ahead > 0).sum()),
                "losses": int((ahead < 0).sum()),
            }


def _profile(table: pd.DataFrame, metric: str, name: str) -> Plot:
    if metric in SCORES:
        behind, x = table.rsub(table.max(axis=1), axis=0), f"{label_of(metric)} below the best"
    else:
        best = table.min(axis=1)
        behind, x = (
            table.div(best, axis=0).mask(table.eq(best, axis=0), 1.0),
            f"{label_of(metric)} / the best",
        )
    span, curves = behind.to_numpy()[np.isfinite(behind)], []
    for hue in table.count().sort_values(ascending=False, kind="stable").index[:_MOST_CURVES]:
        values = np.sort(behind[hue].dropna())
        steps = np.unique(np.append(values[np.isfinite(values)], [span.min(), span.max()]))
        shares = np.searchsorted(values, steps, "right") / values.size
        curves.append(pd.DataFrame({"hue": hue, "x": steps, "mean": shares, "least": 0, "most": 1}))
    points = pd.concat(curves).assign(measure="share of cases", panel="", low=np.nan, high=np.nan)
    caption = (
        "Performance profile: the share of its cases in which a method comes this close to the "
        "best on the same graph and seed. Higher is better."
    )
    if len(curves) < table.shape[1]:
        caption += f" It shows {len(curves)} of {table.shape[1]} variants, those with most cases."
    spec = FigureSpec(name, x, "share of cases", log=["x"] * (metric not in SCORES))
    return Plot(spec, points, caption, steps=True)


def describe(frame: pd.DataFrame) -> Content:
    frame = frame[frame["task"].isin(_MEASURES)].drop_duplicates("key")
    groups = [
        (runs, metric)
        for task, runs in frame.groupby("task", sort=False)
        for metric in [
            *[name for name in _MEASURES[task] if len(having(runs, name))][:1],
            "seconds",
        ]
    ]
    if having(frame, "ari")["task"].nunique() > 1:
        # Known labels score a cut and a clustering alike.
        groups = [
            (frame.assign(parts=0, side_limit=0), "ari"),
            *(g for g in groups if g[1] != "ari"),
        ]
    tables = [
        (table, metric)
        for runs, metric in groups
        if not (table := _side_by_side(runs, metric)).empty
    ]
    rows = [row for table, metric in tables for row in _paired(table, metric)]
    qualities = [each for each in tables if each[1] != "seconds"]
    names = ["profile", *(f"profile_{at}" for at in range(2, len(qualities) + 1))]
    paired = "Paired comparisons on the same graph and seed. A graph's seeds make one pair."
    return Content(
        plots=[_profile(*each, name) for each, name in zip(qualities, names, strict=False)],
        tables=[Table("paired", paired, pd.DataFrame(rows))] if rows else [],
    )
