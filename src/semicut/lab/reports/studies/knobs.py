"""What do κ, d, p and T buy, and cost?"""

from collections.abc import Iterator

import pandas as pd

from semicut.lab.reports.content import Chart, Content, Panel, Table, label_of, medians
from semicut.lab.reports.data import having, part
from semicut.lab.reports.statistics import geometric_mean

NEEDS = ("model.interior", "cut_over_planted")
_KNOBS = ("kappa", "d", "p", "T")
#: A value is as good as the best if its cut is within this factor.
_AS_GOOD = 1.02


def _findings(sweeps: dict[str, pd.DataFrame]) -> Iterator[str]:
    for key, runs in sweeps.items():
        means = runs.groupby(key)[["cut_over_planted", "seconds"]].agg(geometric_mean)
        cuts, seconds = means["cut_over_planted"], means["seconds"]
        if cuts.isna().all():
            continue
        cheapest = seconds[cuts <= _AS_GOOD * cuts.min()].idxmin()
        yield (
            f"As {label_of(key)} goes from {means.index[0]:g} to {means.index[-1]:g}, "
            f"cut / planted cut goes from {cuts.iloc[0]:.2f} to {cuts.iloc[-1]:.2f} and the time "
            f"from {seconds.iloc[0]:.2g} to {seconds.iloc[-1]:.2g} s. The fastest value within "
            f"{_AS_GOOD - 1:.0%} of the best cut, {cuts.min():.2f}, is {cheapest:g}."
        )


def describe(frame: pd.DataFrame) -> Content:
    sweeps = {f"method.{knob}": having(part(frame, knob), f"method.{knob}") for knob in _KNOBS}
    sweeps = {key: runs.infer_objects() for key, runs in sweeps.items() if len(runs)}
    panels = [
        Panel(runs, key, metric, by="model.interior", log="xy", mark_y=mark)
        for metric, mark in (("cut_over_planted", 1), ("seconds", None))
        for key, runs in sweeps.items()
    ]
    caption = "The paper's algorithm with one knob changed at a time, on each interior."
    chart = Chart("knobs", caption, panels, columns=max(len(sweeps), 1), share_y=True)
    values = [runs.assign(knob=label_of(key), value=runs[key]) for key, runs in sweeps.items()]
    metrics = ["cut_over_planted", "seconds", "arcs_visited"]
    tables = (
        [
            Table(
                "runs",
                "Medians over seeds.",
                medians(pd.concat(values), ["knob", "model.interior", "value"], metrics),
            )
        ]
        if values
        else []
    )
    return Content(list(_findings(sweeps)), [chart], tables)
