"""The report of ad-hoc runs and of a researcher's own study, shaped by whatever was varied."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from semicut.lab.reports.content import Chart, Content, Panel, Table, label_of, listing, medians
from semicut.lab.reports.data import having
from semicut.lab.reports.statistics import fit_exponent, geometric_mean

_QUALITIES = {
    "cut": ("cut_over_planted", "cut"),
    "tree": ("cost_over_generating", "cost"),
    "cluster": ("ari", "modularity"),
    "sparsest": ("sparsity",),
}
_SHARED_KEYS = (
    "parts",
    "clusters",
    "scipy_input",
    "imbalance",
    "shortfall",
    "certify_preset",
    "threads",
    "time_limit",
    "task",
    "balance_asked",
)
_MOST_CHARTS = 8


def _varied(frame: pd.DataFrame) -> list[str]:
    """Return the keys that take several values within one method, or several inputs."""
    keys = [key for key in frame if key.startswith(("model.", "method.")) or key in _SHARED_KEYS]
    keys = [key for key in keys if key != "method.name"]
    within_method = frame.groupby("method")[keys].nunique(dropna=False).max()
    return [
        key
        for key in keys
        if within_method[key] > 1 or (not key.startswith("method.") and frame[key].nunique() > 1)
    ]


def _file_name(text: str) -> str:
    return "".join(letter if letter.isalnum() else "_" for letter in text)


def _task(frame: pd.DataFrame) -> str:
    return str(frame["task"].iloc[0])


def _quality(frame: pd.DataFrame) -> str:
    counts = {name: frame[name].count() for name in _QUALITIES[_task(frame)] if name in frame}
    return max(counts, key=lambda name: counts[name])


def _described(frame: pd.DataFrame, first: str, keys: list[str]) -> pd.Series:
    """Name each row by a column and by its values of `keys`, so that nothing unlike is pooled."""

    def name(row: pd.Series) -> str:
        words = [f"{key.rpartition('.')[2]}={row[key]}" for key in keys if pd.notna(row[key])]
        return " ".join([str(row[first]), *words])

    return frame.astype(object).apply(name, axis=1)


def _curves(frame: pd.DataFrame, key: str, others: list[str]) -> Chart:
    frame = frame.assign(curve=_described(frame, "method", others))
    by, quality = "curve" if others else "method", _quality(frame)
    if key == "model.n":
        panels = [
            Panel(frame, "m", "seconds", by=by, log="xy", at=key, linear_guide=True),
            Panel(frame, "m", quality, by=by, log="x" + "y" * (_task(frame) != "cluster"), at=key),
        ]
        return Chart("scaling", "Time and quality against the graph's size.", panels)
    panels = [Panel(frame, key, quality, by=by), Panel(frame, key, "seconds", by=by, log="y")]
    name = _file_name(f"by_{key}")
    return Chart(name, f"Quality and time against {label_of(key)}.", panels)


def _dots(frame: pd.DataFrame, varied: list[str]) -> Chart:
    sources = frame.reindex(columns=["model.path", "model.name"]).astype(object)
    named = frame.assign(source=sources.bfill(axis=1)["model.path"])
    keys = [key for key in varied if key not in ("model.path", "model.name")]
    named["input"] = _described(named, "source", keys)
    quality = _quality(frame)
    log = "y" if frame[quality].min() > 0 else ""
    panels = [Panel(named, "input", quality, log=log), Panel(named, "input", "seconds", log="y")]
    return Chart("comparison", "Quality and time on each input.", panels, share_y=True)


def _traces_a_curve(frame: pd.DataFrame, key: str, others: list[str]) -> bool:
    """Whether `key` is a number that changes while the method and the `others` stay."""
    if not pd.api.types.is_numeric_dtype(frame[key]) or pd.api.types.is_bool_dtype(frame[key]):
        return False
    return bool(frame.groupby(["method", *others], dropna=False)[key].nunique().max() > 1)


def _charts(frame: pd.DataFrame) -> list[Chart]:
    varied = _varied(frame)
    others = {key: [other for other in varied if other != key] for key in varied}
    numeric = [key for key in varied if _traces_a_curve(frame, key, others[key])]
    curves = [_curves(frame, key, others[key]) for key in numeric[:_MOST_CHARTS]]
    return curves or [_dots(frame, varied)]


def _comparisons(frame: pd.DataFrame) -> Iterator[str]:
    """Set methods side by side only on the graphs and limits that all of them were run on."""
    instance = [key for key in ("graph_hash", "side_limit") if key in frame]
    entrants = frame.groupby(instance, dropna=False)["method"].transform(
        lambda methods: "\n".join(sorted(set(methods)))
    )
    for _, shared in frame.groupby(entrants, sort=False):
        graphs = shared["graph_hash"].nunique()
        for metric in (_quality(shared), "seconds"):
            plain = metric in _QUALITIES["cluster"]
            values = having(shared, metric).groupby("method", sort=False)[metric]
            means, kind = (
                values.agg("mean" if plain else geometric_mean),
                "Mean" if plain else "Geometric mean",
            )
            if not means.dropna().empty:
                yield (
                    f"{kind} of {label_of(metric)} on {graphs} graph{'s' * (graphs > 1)}: "
                    f"{listing(means.dropna(), '.4g')}."
                )


def _findings(frame: pd.DataFrame) -> Iterator[str]:
    yield from _comparisons(frame)
    if _varied(frame) == ["model.n"]:
        for method, runs in frame.groupby("method", sort=False):
            if runs["model.n"].nunique() > 2 and (fit := fit_exponent(runs["m"], runs["seconds"])):
                yield f"The time of {method} grows as m to the power {fit}."


def _describe_family(frame: pd.DataFrame) -> Content:
    metrics = ["m", "cut", "cut_over_planted", "sparsity", "balance", "lower_bound", "gap", "cost"]
    metrics += ["cost_over_generating", "clusters_found", "modularity", "ari", "misclassified"]
    table = medians(frame, ["method", *_varied(frame)], [*metrics, "seconds"])
    tables = [Table("runs", "Medians over seeds.", table)]
    return Content(list(_findings(frame)), _charts(frame), tables)


def describe(frame: pd.DataFrame) -> Content:
    """Describe each model and task apart, as their keys and measures differ."""
    # A probe's metrics are its own; only a target knows what to make of them.
    solved = frame[frame["task"] != "probe"]
    families = solved.drop_duplicates("key").groupby(["model.name", "task"], sort=False)
    findings, charts, tables = [], [], []
    for (model, task), runs in families:
        content = _describe_family(runs.dropna(axis=1, how="all"))
        if len(families) == 1:
            return content
        lead, stem = f"{model}, {task}: ", _file_name(f"{model}_{task}_")
        findings += [lead + finding for finding in content.findings]
        charts += [replace(c, name=stem + c.name, caption=lead + c.caption) for c in content.charts]
        tables += [replace(t, name=stem + t.name, caption=lead + t.caption) for t in content.tables]
    return Content(findings, charts, tables)
