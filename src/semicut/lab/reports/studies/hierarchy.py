"""Theorem 1.3: is the tree's cost within a constant of the generating tree's?"""

from collections.abc import Iterator

import pandas as pd

from semicut.lab.reports.content import Chart, Content, Panel, Table, by_method, listing
from semicut.lab.reports.data import having, part
from semicut.lab.reports.ranges import p_min_over_threshold
from semicut.lab.reports.statistics import fit_exponent, geometric_mean

NEEDS = ("model.n", "model.p_min", "cost_over_generating", "cost_over_expected")
_PARTS = {
    "n": ("model.n", "x"),
    "random deletions": ("model.delete_random", ""),
    "targeted deletions": ("model.delete_targeted", ""),
}
#: What ends the name of a part on each side of the threshold, and that side's title.
_SIDES = {" inside": "In the theorem's range", "": "Below the threshold"}
_X = "p_min_over_threshold"


def _findings(frame: pd.DataFrame, suffix: str) -> Iterator[str]:
    distinct = frame.drop_duplicates("key")
    built = distinct[~distinct["method"].isin(("generating", "random"))].groupby("method")
    if built.ngroups:
        means = built["cost_over_generating"].agg(geometric_mean).sort_values()
        worst = built["cost_over_expected"].max().sort_values()
        yield (
            f"{_SIDES[suffix]}, the cost over the generating tree's on the observed graph is, in "
            "geometric mean: "
            f"{listing(means, '.3f')}."
        )
        yield (
            "The theorem's ratio, to the generating tree's cost on the expected graph, is at most "
            f"{listing(worst, '.2f')}."
        )
    if len(chance := distinct[distinct["method"] == "random"]["cost_over_generating"]):
        yield f"For a random tree, the first ratio is {chance.min():.2f} to {chance.max():.2f}."
    paper = part(frame[frame["method"] == "paper"], f"n{suffix}")
    if fit := fit_exponent(paper["model.n"], paper["cost_over_expected"]):
        yield f"The theorem's ratio for paper goes as n to the power {fit}; a constant has 0."


def _panel(runs: pd.DataFrame, name: str, suffix: str, y: str) -> Panel:
    (x, log), start = _PARTS[name], 0 if suffix else None
    runs = part(runs, name + suffix)
    return Panel(runs, x, y, _SIDES[suffix], log=log + "y", mark_y=1, theorem_from=start)


def describe(frame: pd.DataFrame) -> Content:
    frame = having(frame, *NEEDS)
    frame = frame.assign(**{_X: p_min_over_threshold(frame)})
    built = frame[frame["method"] != "generating"]
    observed = [_panel(built, n, side, "cost_over_generating") for side in _SIDES for n in _PARTS]
    across = part(built, "p_min")
    theorem = [
        *(_panel(built, "n", side, "cost_over_expected") for side in _SIDES),
        Panel(across, _X, "cost_over_expected", "Across it", log="xy", mark_y=1, theorem_from=1),
        Panel(part(built, "n"), "model.n", "seconds", _SIDES[""], log="xy"),
    ]
    charts = [
        Chart(
            "hierarchy",
            "Dasgupta's cost over the generating tree's, both on the observed graph. "
            "The threshold is p_min = ln n / n^(2/3).",
            observed,
            share_y=True,
        ),
        Chart("expected_cost", "The theorem's own ratio, and the time.", theorem, columns=2),
    ]
    rows = [_X, "model.p_min", "model.growth", *(x for x, _ in _PARTS.values())]
    table = by_method(built, rows, "cost_over_generating")
    findings = [
        finding
        for suffix in _SIDES
        for finding in _findings(frame[(frame[_X] >= 1) == bool(suffix)], suffix)
    ]
    caption = "Median cost over the generating tree's."
    return Content(findings, charts, [Table("costs", caption, table)])
