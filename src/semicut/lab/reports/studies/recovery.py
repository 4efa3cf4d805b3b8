"""Are planted communities recovered as soon as theory says that they can be?"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from semicut.lab.reports.comparison import contender_names
from semicut.lab.reports.content import Chart, Content, Panel, Table, listing, medians
from semicut.lab.reports.data import having, part

NEEDS = ("ari",)


class Phase(NamedTuple):
    """A kind of recovery, whose signal is 1 at the known threshold."""

    title: str
    signal: str
    #: What the rows of its diagram vary.
    density: str
    success: str
    #: The transition is where the mean success first stays above this.
    level: float


_PHASES = {
    "detection": Phase("Detection", "detection_signal", "mean degree", "overlap", 0.1),
    "exact": Phase("Exact recovery", "exact_signal", "b", "exact", 0.5),
}


def _with_signals(frame: pd.DataFrame) -> pd.DataFrame:
    density = frame["model.density"]
    return frame.assign(
        detection_signal=frame["model.signal"],
        exact_signal=frame["model.signal"],
        overlap=(1 - 2 * frame["misclassified"]).clip(lower=0),
        exact=(frame["misclassified"] == 0).astype(float),
        adversary=frame["model.interior"].replace("random", "no adversary"),
        **{"mean degree": density, "b": density},
    )


def transition(success: pd.Series, level: float) -> float:
    """Return the signal from which success stays above `level`; NaN if outside those tried.

    Examples
    --------
    >>> transition(pd.Series({1: 0.0, 2: 0.25, 3: 0.75}), 0.5)
    2.5
    """
    failures = np.flatnonzero(success.to_numpy() <= level)
    if not failures.size or failures[-1] == success.size - 1:
        return np.nan
    around = success.iloc[failures[-1] : failures[-1] + 2]
    return float(np.interp(level, around, around.index))


def _transitions(runs: pd.DataFrame, phase: Phase) -> Iterator[dict[str, Any]]:
    keys = ["adversary", "method", phase.density]
    for (adversary, method, density), row in runs.groupby(keys, sort=False):
        yield {
            "recovery": phase.title,
            "adversary": adversary,
            "method": method,
            "at": f"{phase.density} {density:g}",
            "transition": transition(row.groupby(phase.signal)[phase.success].mean(), phase.level),
        }


def _findings(transitions: pd.DataFrame, runs: pd.DataFrame, phase: Phase) -> Iterator[str]:
    for adversary, rows in transitions.groupby("adversary", sort=False):
        found = rows.groupby("method", sort=False)["transition"]
        spans = [
            f"{method} at {values.min():.2f} to {values.max():.2f}"
            + f" (on {values.count()} of {len(values)} rows)" * values.hasnans
            if values.count()
            else f"{method} nowhere"
            for method, values in found
        ]
        yield (
            f"{phase.title} with {adversary}, as a multiple of the known threshold, sets in for "
            f"{'; '.join(spans)}. The signals tried run from {runs[phase.signal].min():g} to "
            f"{runs[phase.signal].max():g}."
        )


def _diagram(name: str, runs: pd.DataFrame, phase: Phase) -> Chart:
    panels = [
        Panel(
            own,
            phase.signal,
            phase.density,
            f"{method}, {adversary}",
            threshold=1,
            shade=phase.success,
        )
        for adversary, attacked in runs.groupby("adversary", sort=False)
        for method, own in attacked.groupby("method", sort=False)
    ]
    sizes = ", ".join(f"{n:,.0f}" for n in runs["model.n"].unique())
    caption = f"{phase.title} of two equal blocks with n = {sizes}, in the mean over seeds."
    if phase.success == "overlap":
        caption += " The overlap is 1 − 2·(share misclassified), and near 0 for a guess."
    return Chart(name, caption, panels, columns=min(runs["method"].nunique(), 3), share_y=True)


def _labelled(runs: pd.DataFrame, name: str, x: str, what: str) -> Content:
    if runs.empty:
        return Content()
    runs = runs.assign(method=contender_names(runs, ()))
    runs["method"] += np.where(runs["clusters"].isna(), ", choosing k", "")
    means = runs.groupby("method")["ari"].mean().sort_values(ascending=False)
    panels = [Panel(runs, x, "ari"), Panel(runs, x, "seconds", log="y")]
    table = medians(runs, [x, "method"], ["clusters_found", "ari", "nmi", "misclassified"])
    return Content(
        [f"On {what}, the mean adjusted Rand index is {listing(means, '.3f')}."],
        [Chart(name, f"Recovery on {what}.", panels, share_y=True)],
        [Table(f"{name}_scores", f"Medians over seeds, on {what}.", table)],
    )


def describe(frame: pd.DataFrame) -> Content:
    frame, content, tables = having(frame, *NEEDS), Content(), []
    for name, phase in _PHASES.items():
        if len(runs := having(part(frame, name), "model.signal", "model.interior")):
            runs = _with_signals(runs.assign(method=contender_names(runs)))
            tables.append(pd.DataFrame(_transitions(runs, phase)))
            findings = list(_findings(tables[-1], runs, phase))
            content += Content(findings, [_diagram(name, runs, phase)])
    if tables:
        caption = (
            "The signal, over the known threshold, from which the overlap stays above 0.1, or most "
            "seeds are recovered exactly. It is empty where that lies outside the signals tried."
        )
        content += Content(tables=[Table("transitions", caption, pd.concat(tables))])
    content += _labelled(part(frame, "blocks"), "blocks", "model.interior", "uneven planted parts")
    return content + _labelled(part(frame, "networks"), "networks", "model.path", "real networks")
