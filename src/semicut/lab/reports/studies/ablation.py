"""What does each part contribute? Each variant is compared with its whole method, run by run."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from semicut.lab.reports.content import Chart, Content, Panel, Table, listing, medians
from semicut.lab.reports.data import part
from semicut.lab.reports.statistics import effect, paired_ratio

NEEDS = ("model.interior", "cut_over_planted")


def _comparisons(frame: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for variant, runs in frame.groupby("part", sort=False):
        method = runs["method"].iloc[0]
        cut, time = (paired_ratio(runs, part(frame, method), name) for name in ("cut", "seconds"))
        if variant != method and cut and time:
            yield {"variant": variant, "cut": cut, "time": time}


def _findings(frame: pd.DataFrame, comparisons: list[dict[str, Any]]) -> Iterator[str]:
    for row in comparisons:
        yield (
            f"The cuts of {row['variant']} are {effect(row['cut'])}, a factor of {row['cut']}; "
            f"the time is {row['time'].value:.2f} times as long."
        )
    for method in ("paper", "semicut"):
        if len(stages := part(frame, method)["stage"].value_counts()):
            yield f"The stage that found the cut of {method}, in runs: {listing(stages, 'd')}."


def describe(frame: pd.DataFrame) -> Content:
    comparisons = list(_comparisons(frame))
    panels = [
        Panel(frame, "part", "cut_over_planted", by="model.interior", log="y", mark_y=1),
        Panel(frame, "part", "seconds", by="model.interior", log="y"),
    ]
    charts = [Chart("ablation", "Each variant's cut and time, by interior.", panels, share_y=True)]
    ratios = [
        {
            "variant": row["variant"],
            "cut ratio": row["cut"].value,
            "95% low": row["cut"].low,
            "95% high": row["cut"].high,
            "cuts are": effect(row["cut"]),
            "time ratio": row["time"].value,
        }
        for row in comparisons
    ]
    runs = medians(frame, ["part", "model.interior"], ["cut_over_planted", "seconds"])
    tables = [
        Table("effects", "Each variant over its whole method, run by run.", pd.DataFrame(ratios)),
        Table("runs", "Medians over seeds.", runs.rename(columns={"part": "variant"})),
    ]
    return Content(list(_findings(frame, comparisons)), charts, tables)
