"""Cut against time, for a benchmark that runs METIS's k-way mode beside others."""

import pandas as pd

from semicut.lab.reports.content import Chart, Panel
from semicut.lab.reports.data import having
from semicut.lab.reports.statistics import geometric_mean

_BASE = "METIS k-way"
_CUT, _TIME = "cut / METIS's", "time / METIS's"


def cut_against_time(frame: pd.DataFrame) -> list[Chart]:
    if having(frame, "method.peer").empty or not (frame["part"] == _BASE).any():
        return []
    frame = having(frame[frame["threads"] == 1], "cut", "seconds")
    frame = frame.assign(contender=frame["method.peer"].fillna(frame["part"]))
    panels = []
    for parts in sorted(frame.loc[frame["part"] == _BASE, "parts"].unique()):
        runs = having(frame[frame["parts"] == parts], "side_limit")
        pooled = runs.groupby(["contender", "graph_hash"], sort=False)[["cut", "seconds"]].mean()
        ratios = pooled.div(pooled.loc[_BASE], level="graph_hash").groupby("contender", sort=False)
        points = ratios.agg(geometric_mean).set_axis([_CUT, _TIME], axis=1).reset_index()
        panels.append(
            Panel(points, _TIME, _CUT, f"{parts} parts", "contender", "x", "contender", mark_y=1)
        )
    caption = "Cut against time, both over METIS k-way's, in geometric mean over the graphs."
    return [Chart("cut_against_time", caption, panels, share_y=True)]
