"""Runs as rows, and the columns that follow from several of their own or from other runs."""

import json
import math
from typing import Any

import numpy as np
import pandas as pd

from semicut.lab.records import Record, flatten
from semicut.models.ranges import SHARP, eta_threshold, p_min_threshold

_SETTINGS = ("threads", "time_limit", "shortfall")
_COUNTS = ("carvings", "feedback_heavy_flow", "feedback_heavy_triangle", "feedback_chain")


def as_row(record: Record, part: str) -> dict[str, Any]:
    settings = flatten(record["config"])
    return {
        "key": record["key"],
        "status": record["status"],
        "part": part,
        "model": settings["model.name"],
        "method": settings["method.name"],
        **{
            key: str(value) if isinstance(value, list) else value for key, value in settings.items()
        },
        "parts": settings.get("parts", 2) if settings["task"] in ("cut", "probe") else math.nan,
        "balance": math.nan,
        "balance_asked": settings["balance"],
        **record["metrics"],
        **{key: record.get(key) for key in ("name", "stage", "graph_hash", "code_version")},
        "setup": json.dumps(record["config"] | {"seed": None}),
    }


def contender_names(frame: pd.DataFrame) -> pd.Series:
    """Name each run by its method, and by the settings that differ between that method's runs."""
    known = frame.reindex(columns=["method.peer", "clusters", "task"]).astype(object)
    names = (
        known["method.peer"].fillna(frame["method"]).mask(known["task"] == "probe", frame["part"])
    )
    keys = [key for key in frame if key.startswith("method.") or key in _SETTINGS]
    for _, runs in frame.groupby(names, sort=False):
        for key in (key for key in keys if runs[key].nunique(dropna=False) > 1):
            given = runs[key].dropna().map(lambda v: f"{v:g}" if isinstance(v, float) else v)
            names.loc[given.index] += f" {key.rpartition('.')[2]}=" + given.astype(str)
    free, counts = known["clusters"].isna() & (known["task"] == "cluster"), known["clusters"]
    given = counts.map(lambda count: "" if count == "known" or pd.isna(count) else f" k={count:g}")
    return names + given + np.where(free, ", choosing k", "")


def _family(frame: pd.DataFrame) -> pd.Series:
    keys = ["interior", "interior_b", "cross", "delete_random", "delete_targeted"]
    model = frame.reindex(columns=[f"model.{key}" for key in keys]).set_axis(keys, axis=1)
    first, second = (model[key].astype("string") for key in keys[:2])
    deleting = model[keys[3:]].fillna(0).sum(axis=1) > 0
    moves = np.char.add(
        np.where(model["cross"] == "pie", ", PIE", ""), np.where(deleting, ", deletions", "")
    )
    return (first + (" + " + second).fillna("") + moves).astype(object)


def _rounded(ratios: pd.Series) -> pd.Series:
    """Three digits make a threshold itself exactly 1, and equal multiples equal."""
    return ratios.map(lambda ratio: float(f"{ratio:.3g}"))


def with_derived(frame: pd.DataFrame) -> pd.DataFrame:
    """Add the columns that docs/experiments.md lists, where any run has them."""

    def of(*columns: str) -> list[pd.Series]:
        return [
            pd.to_numeric(values, errors="coerce")
            for _, values in frame.reindex(columns=columns).items()
        ]

    def best(values: pd.Series, how: str = "min") -> pd.Series:
        """Take the best over the runs that were set the same task."""
        return values.groupby(
            [frame["graph_hash"], *of("parts", "side_limit")], dropna=False
        ).transform(how)

    n, a, across, eta, p_min = of(
        "model.n", "model.a", "model.degree_across", "model.eta", "model.p_min"
    )
    m, cut, planted, bound, wrong = of("m", "cut", "planted_cut", "lower_bound", "misclassified")
    sparsity, over_planted, work, rounds = of(
        "sparsity", "sparsity_over_planted", "arcs_visited", "rounds"
    )
    threshold = _rounded(
        eta.fillna(across / (2 * a * (1 - a) * n)) / n.clip(lower=3).map(eta_threshold)
    )
    # The theorem asks for independent cross edges.
    inside = (threshold >= 1) & (frame.get("model.cross") != "pie")
    chance = (m / 2 / planted).where(a.notna())
    regime = pd.Series(
        np.select([inside & (chance >= SHARP), inside], ["sharp", "in range"], "outside"),
        frame.index,
    )
    derived = {
        "contender": contender_names(frame),
        "family": _family(frame),
        "eta_over_threshold": threshold,
        "p_min_over_threshold": _rounded(p_min / n.clip(lower=3).map(p_min_threshold)),
        "chance_over_planted": chance,
        "regime": regime.where(threshold.notna()),
        # A cut of 0 counts as 1, for a finite ratio.
        "cut_over_known": cut.clip(lower=1) / best(np.fmin(cut, planted)).clip(lower=1),
        "cut_over_bound": (cut / best(bound, "max").replace(0, np.nan)).mask(
            cut == best(bound, "max"), 1.0
        ),
        "sparsity_over_known": sparsity / best(np.fmin(sparsity, sparsity / over_planted)),
        "balance_over_a": of("balance")[0] / a,
        "work_per_edge": work / m,
        "round_work_per_edge": work / m / rounds,
        "overlap": (1 - 2 * wrong).clip(lower=0),
        "exact": (wrong == 0).astype(float).where(wrong.notna()),
    }
    # A trace leaves out the counts that are 0.
    derived |= {name: of(name)[0].fillna(0).where(rounds.notna()) for name in _COUNTS}
    added = pd.DataFrame(derived).dropna(axis=1, how="all")
    return pd.concat(
        [
            frame.drop(columns=list(_COUNTS), errors="ignore"),
            added.drop(columns=frame.columns.difference(_COUNTS), errors="ignore"),
        ],
        axis=1,
    )


def having(frame: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Return the rows in which all these columns are defined."""
    wanted = list(dict.fromkeys(columns))
    return frame.reindex(columns=frame.columns.union(wanted, sort=False)).dropna(subset=wanted)
