"""What does each part contribute? Each variant is compared with its whole method, run by run."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from semicut.lab.reports.content import Chart, Content, Panel, Table, listing, medians
from semicut.lab.reports.data import having, part
from semicut.lab.reports.statistics import Estimate, paired_ratio

NEEDS = ("model.interior", "cut_over_planted")
_WITHOUT_ORACLE = "paper without heavy-vertex removal"
#: A smaller change in the cut counts as none.
_NOTICEABLE = 0.001


def _effect(cut: Estimate) -> str:
    if cut.low > 1 and cut.value > 1 + _NOTICEABLE:
        return "worse"
    if cut.high < 1 and cut.value < 1 - _NOTICEABLE:
        return "better"
    return "not measurably different"


def _comparisons(frame: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for variant, runs in frame.groupby("part", sort=False):
        method = runs["method"].iloc[0]
        cut, time = (paired_ratio(runs, part(frame, method), name) for name in ("cut", "seconds"))
        if variant != method and cut and time:
            yield {"variant": variant, "cut": cut, "time": time}


def _oracle_finding(frame: pd.DataFrame, comparisons: list[dict[str, Any]]) -> Iterator[str]:
    paper = part(frame, "paper")
    for cut in (row["cut"] for row in comparisons if row["variant"] == _WITHOUT_ORACLE):
        carved = (having(paper, "carved_pieces")["carved_pieces"] > 0).sum()
        contribution = {
            "worse": "improves the cut",
            "better": "makes the cut worse",
        }.get(_effect(cut), "contributes nothing measurable to the cut")
        yield (
            f"The paper's new oracle, heavy-vertex removal, {contribution} here. "
            f"It carved pieces in {carved} of {len(paper)} runs."
        )


def _findings(frame: pd.DataFrame, comparisons: list[dict[str, Any]]) -> Iterator[str]:
    yield from _oracle_finding(frame, comparisons)
    for row in comparisons:
        yield (
            f"The cuts of {row['variant']} are {_effect(row['cut'])}, a factor of {row['cut']}; "
            f"the time is {row['time'].value:.2f} times as long."
        )
    if len(paper := part(frame, "paper")):
        chained = (having(paper, "chains")["chains"] > 0).sum()
        yield f"The oracle came to chaining in {chained} of the {len(paper)} runs of paper."
    for method in ("paper", "semicut"):
        if len(stages := part(frame, method)["stage"].value_counts()):
            yield f"The stage that found the cut of {method}, in runs: {listing(stages, 'd')}."
    expansion = having(paper, "geometric_expansion")
    if len(expansion):
        largest = expansion.groupby("model.interior", sort=False)["geometric_expansion"].max()
        yield (
            "Geometric expansion asks that the short, light cut edges weigh at most 10·δ² times "
            f"the cut. In place of that 10, the embeddings reach {listing(largest)}."
        )


def describe(frame: pd.DataFrame) -> Content:
    comparisons = list(_comparisons(frame))
    panels = [
        Panel(frame, "part", "cut_over_planted", by="model.interior", log="y", mark_y=1),
        Panel(frame, "part", "seconds", by="model.interior", log="y"),
    ]
    paper = frame[frame["method"] == "paper"]
    embeddings = [
        Panel(paper, "part", metric, by="model.interior")
        for metric in ("geometric_expansion", "carved_pieces")
    ]
    charts = [
        Chart("ablation", "Each variant's cut and time, by interior.", panels, share_y=True),
        Chart(
            "expansion", "What the heavy-vertex oracle meets and does.", embeddings, share_y=True
        ),
    ]
    ratios = [
        {
            "variant": row["variant"],
            "cut ratio": row["cut"].value,
            "95% low": row["cut"].low,
            "95% high": row["cut"].high,
            "cuts are": _effect(row["cut"]),
            "time ratio": row["time"].value,
        }
        for row in comparisons
    ]
    metrics = ["cut_over_planted", "seconds", "heavy_vertices", "carved_pieces"]
    runs = medians(frame, ["part", "model.interior"], [*metrics, "geometric_expansion"])
    tables = [
        Table("effects", "Each variant over its whole method, run by run.", pd.DataFrame(ratios)),
        Table("runs", "Medians over seeds.", runs.rename(columns={"part": "variant"})),
    ]
    return Content(list(_findings(frame, comparisons)), charts, tables)
