"""Theorem 1.3: is the tree's cost within a constant of the generating tree's?"""

from collections.abc import Iterator

import pandas as pd

from semicut.lab.reports.content import Chart, Content, Panel, Table, by_method, listing
from semicut.lab.reports.data import having, part
from semicut.lab.reports.statistics import fit_exponent, geometric_mean

NEEDS = ("model.n", "model.p_min", "cost_over_generating", "cost_over_expected")
_PARTS = {
    "n": ("model.n", "x"),
    "p_min": ("model.p_min", "x"),
    "random deletions": ("model.delete_random", ""),
    "targeted deletions": ("model.delete_targeted", ""),
}


def _findings(frame: pd.DataFrame) -> Iterator[str]:
    distinct = frame.drop_duplicates("key")
    built = distinct[~distinct["method"].isin(("generating", "random"))].groupby("method")
    if built.ngroups:
        means = built["cost_over_generating"].agg(geometric_mean).sort_values()
        worst = built["cost_over_expected"].max().sort_values()
        yield (
            "Cost over the generating tree's on the observed graph, in geometric mean: "
            f"{listing(means, '.3f')}."
        )
        yield (
            "The theorem's ratio, to the generating tree's cost on the expected graph, is at most "
            f"{listing(worst, '.2f')}."
        )
    if len(chance := distinct[distinct["method"] == "random"]["cost_over_generating"]):
        yield f"For a random tree, the first ratio is {chance.min():.2f} to {chance.max():.2f}."
    paper = part(frame[frame["method"] == "paper"], "n")
    if fit := fit_exponent(paper["model.n"], paper["cost_over_expected"]):
        yield f"The theorem's ratio for paper goes as n to the power {fit}; a constant has 0."


def describe(frame: pd.DataFrame) -> Content:
    frame = having(frame, *NEEDS)
    built = frame[frame["method"] != "generating"]
    observed = [
        Panel(part(built, name), x, "cost_over_generating", log=log + "y", mark_y=1)
        for name, (x, log) in _PARTS.items()
    ]
    sizes = part(built, "n")
    theorem = [
        Panel(sizes, "model.n", "cost_over_expected", log="xy", mark_y=1),
        Panel(sizes, "model.n", "seconds", log="xy"),
    ]
    charts = [
        Chart(
            "hierarchy",
            "Dasgupta's cost over the generating tree's, both on the observed graph.",
            observed,
            columns=2,
            share_y=True,
        ),
        Chart("expected_cost", "The theorem's own ratio, and the time.", theorem),
    ]
    rows = ["model.n", *(x for x, _ in list(_PARTS.values())[1:])]
    table = by_method(built, rows, "cost_over_generating")
    caption = "Median cost over the generating tree's."
    return Content(list(_findings(frame)), charts, [Table("costs", caption, table)])
