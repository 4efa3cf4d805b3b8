"""The figures of runs that name none, shaped by whatever was varied."""

import re

import pandas as pd

from semicut.lab.config.figures import FigureSpec
from semicut.lab.reports.columns import having
from semicut.lab.reports.content import SCORES, Content, Table, label_of
from semicut.lab.reports.plots import plotted

_QUALITIES = {
    "cut": ("cut_over_planted", "cut"),
    "tree": ("cost_over_generating", "cost"),
    "cluster": ("ari", "modularity"),
    "sparsest": ("sparsity",),
}
_SHARED_KEYS = ("parts", "scipy_input", "imbalance", "certify_preset", "balance_asked")
_MEDIANS = ("m", "cut", "cut_over_planted", "sparsity", "balance", "lower_bound", "gap", "cost")
_MORE_MEDIANS = ("cost_over_generating", "clusters_found", "modularity", "ari", "seconds")
_MOST_FIGURES = 8


def _varied(frame: pd.DataFrame) -> list[str]:
    """Return the keys that take several values within one method, or several inputs."""
    keys = [key for key in frame if key.startswith(("model.", "method.")) or key in _SHARED_KEYS]
    within = frame.groupby("method")[keys].nunique(dropna=False).max()
    return [k for k in keys if within[k] > 1 or (k.startswith("model.") and frame[k].nunique() > 1)]


def _described(frame: pd.DataFrame, first: pd.Series, keys: list[str]) -> pd.Series:
    """Name each row by its values of `keys` too, so that nothing unlike is pooled."""
    for key in keys:
        words = frame[key].map(lambda v: f"{v:g}" if isinstance(v, float) else v).astype(str)
        first = first + (f" {key.rpartition('.')[2]}=" + words).where(frame[key].notna(), "")
    return first


def _figures(frame: pd.DataFrame, stem: str, quality: str) -> Content:
    varied, content = _varied(frame), Content()
    y = [quality, "seconds"]
    log = [name for name in y if name not in SCORES and frame[name].min() > 0]
    for key in varied:
        others = [other for other in varied if other != key]
        numeric = pd.api.types.is_numeric_dtype(frame[key]) and frame[key].dtype != bool
        curves = (
            _described(frame, frame["method"], others)
            if key.startswith("method.")
            else _described(
                frame, frame["contender"], [k for k in others if not k.startswith("method.")]
            )
        )
        if (
            numeric
            and frame.groupby(curves)[key].nunique().max() > 1
            and len(content.plots) < _MOST_FIGURES
        ):
            name, x = (
                ("scaling", "m") if key == "model.n" else (re.sub(r"\W", "_", f"by_{key}"), key)
            )
            caption = f"Quality and time against {label_of(x)}."
            spec = FigureSpec(stem + name, x, y, log=log + ["x"] * (x == "m"), caption=caption)
            content += plotted(spec, frame.assign(contender=curves))
    if content.plots:
        return content
    source = frame.reindex(columns=["model.path", "model"]).astype(object).bfill(axis=1).iloc[:, 0]
    inputs = _described(
        frame, source, [k for k in varied if k != "model.path" and not k.startswith("method.")]
    )
    spec = FigureSpec(
        f"{stem}comparison", "input", y, log=log, caption="Quality and time on each input."
    )
    return plotted(spec, frame.assign(input=inputs))


def describe(frame: pd.DataFrame, stem: str = "") -> Content:
    """Describe each model and task apart, as their keys and measures differ."""
    # A probe's metrics are its own; only a figure or a target knows what to make of them.
    solved, content = frame[frame["task"] != "probe"].drop_duplicates("key"), Content()
    families = [
        (f"{model}_{task}_", runs, _QUALITIES[task])
        for (model, task), runs in solved.groupby(["model", "task"], sort=False)
    ]
    # Known labels score a cut and a clustering alike.
    labelled = having(solved, "ari").groupby("model", sort=False)
    families[:0] = [
        (f"{model}_", runs, ("ari",)) for model, runs in labelled if runs["task"].nunique() > 1
    ]
    for name, runs, qualities in families:
        runs = runs.dropna(axis=1, how="all")
        prefix = stem + re.sub(r"\W", "_", name) * (len(families) > 1)
        content += _figures(
            runs,
            prefix,
            max(
                runs.columns.intersection(qualities),
                key=lambda q: (runs[q].count(), q == qualities[0]),
            ),
        )
        groups = runs.groupby(
            ["contender", *(k for k in _varied(runs) if not k.startswith("method."))],
            sort=False,
            dropna=False,
        )
        medians = groups[[name for name in (*_MEDIANS, *_MORE_MEDIANS) if name in runs]].median()
        table = medians.assign(seeds=groups["seed"].nunique()).reset_index()
        content += Content(
            tables=[
                Table(
                    f"{prefix}runs",
                    "Medians over seeds.",
                    table.rename(columns={"contender": "method"}),
                )
            ]
        )
    return content
