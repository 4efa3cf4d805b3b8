"""Each method's worst case, as a hunt found it and fresh seeds confirmed it."""

from typing import Any

import pandas as pd

from semicut.lab.reports.content import Chart, Content, Panel, Table
from semicut.lab.reports.data import Data, part, with_cut_over_known
from semicut.lab.reports.ranges import range_note
from semicut.lab.reports.statistics import Estimate, geometric_mean, mean_ratio


def _row(name: str, case: dict[str, Any], own: pd.DataFrame) -> dict[str, Any]:
    ratios = own["cut_over_known"]
    estimate, worst = mean_ratio(ratios), own.loc[ratios.idxmax()]
    return {
        "method": name,
        "compositions tried": case["compositions"],
        "in the search": case["in_search"],
        "fresh seeds": len(own),
        "confirmed": geometric_mean(ratios),
        "95% low": estimate and estimate.low,
        "95% high": estimate and estimate.high,
        "worst seed's ratio": ratios.max(),
        "its cut": worst["cut"],
        "command": f"semicut run {case['overrides']} seed={worst['seed']}",
    }


def _finding(row: dict[str, Any]) -> str:
    ends = row["95% low"], row["95% high"]
    confirmed = Estimate(row["confirmed"], *ends) if ends[0] else f"{row['confirmed']:.2f}"
    worst = row["worst seed's ratio"]
    return (
        f"{row['method']}: the worst of {row['compositions tried']} compositions cut "
        f"{row['in the search']:.2f} times the best known in the search, and "
        f"{confirmed} on {row['fresh seeds']} fresh seeds. The worst of those "
        f"cuts {row['its cut']:.10g}, {worst:.2f} times the best known: {row['command']}"
    )


def describe(data: Data) -> Content:
    frame = with_cut_over_known(data.frame, "graph_hash", "side_limit")
    rows, own_runs = [], []
    for name, case in data.worst_cases.items():
        runs = part(frame, f"worst for {name}")
        if len(own := runs[runs["key"].isin(case["keys"])]):
            rows.append(_row(name, case, own))
            own_runs.append(own.assign(hunted=name, method="fresh seeds"))
    if not rows:
        return Content(["No worst case has been confirmed."])
    rows.sort(key=lambda row: row["confirmed"])
    confirming = frame[frame["part"] != "search"]
    # Of a method that ran with several settings, the hunted one or else the first stands for it.
    others = confirming.drop_duplicates(["part", "method", "seed"])
    panels = [
        Panel(runs, x, "cut_over_known", title, log="y", mark_y=1, interval=True)
        for runs, x, title in (
            (pd.concat(own_runs), "hunted", "Each method on its worst case"),
            (others, "part", "Every method on each of them"),
        )
    ]
    caption = "Geometric means over fresh seeds, with 95% intervals."
    charts = [
        Chart(name, f"{panel.title}. {caption}", [panel], note=range_note(confirming))
        for name, panel in zip(("worst_cases", "transfer"), panels, strict=True)
    ]
    rule = "Cut over the best known, the least of the planted cut and every run on that graph."
    return Content(list(map(_finding, rows)), charts, [Table("worst", rule, pd.DataFrame(rows))])
