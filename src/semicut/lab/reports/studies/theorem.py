"""Theorem 1.2: is the cut O(n²η), and Ω(a)-balanced?"""

from collections.abc import Iterator

import pandas as pd

from semicut.lab.reports.content import Chart, Content, Panel, Table, listing, medians
from semicut.lab.reports.data import having, part
from semicut.lab.reports.ranges import eta_over_threshold
from semicut.lab.reports.statistics import fit_exponent

NEEDS = ("model.n", "model.a", "model.eta", "cut_over_expected")
#: Each part's title, horizontal axis and its scale.
_PARTS = {
    "n below": ("Below the threshold", "model.n", "x"),
    "n above": ("At the threshold", "model.n", "x"),
    "a below": ("Below the threshold", "model.a", ""),
    "a above": ("At the threshold", "model.a", ""),
    "eta": ("Across it", "eta_over_threshold", "x"),
}


def _findings(frame: pd.DataFrame) -> Iterator[str]:
    inside = frame["eta_over_threshold"] >= 1
    sides = {"At or above the threshold": inside, "Below it, outside the theorem": ~inside}
    for where, chosen in sides.items():
        runs = frame[chosen & (frame["method"] != "random")].groupby("method", sort=False)
        chance = frame[chosen & (frame["method"] == "random")]["cut_over_expected"]
        if not runs.ngroups:
            continue
        beside = f"; a random cut gives {chance.min():.3g} to {chance.max():.3g}" * bool(
            len(chance)
        )
        yield (
            f"{where}, the worst cut / η|A||B| is {listing(runs['cut_over_expected'].max())}"
            f"{beside}. The least balance over a is {listing(runs['balance_over_a'].min())}."
        )
    for name in ("n above", "n below"):
        runs = part(frame[frame["method"] == "paper"], name)
        if fit := fit_exponent(runs["model.n"], runs["cut_over_expected"]):
            ratios = runs.groupby("model.n")["cut_over_expected"].median()
            yield (
                f"{_PARTS[name][0]}, the ratio of paper goes from {ratios.iloc[0]:.2f} at "
                f"n = {ratios.index[0]:,} to {ratios.iloc[-1]:.2f} at n = {ratios.index[-1]:,}, "
                f"as n to the power {fit}; a constant has 0."
            )


def _chart(frame: pd.DataFrame, name: str, caption: str, parts: list[str]) -> Chart:
    panels = [
        Panel(
            part(frame, each),
            x,
            metric,
            title if scale else "",
            log=log + scale,
            theorem_from={"eta": 1, "n above": 0, "a above": 0}.get(each),
            mark_y=1 if scale else None,
        )
        for metric, scale in (("cut_over_expected", "y"), ("balance", ""))
        for each in parts
        for title, x, log in [_PARTS[each]]
    ]
    return Chart(name, caption, panels, columns=len(parts), share_y=True)


def describe(frame: pd.DataFrame) -> Content:
    frame = having(frame, *NEEDS)
    frame = frame.assign(
        eta_over_threshold=eta_over_threshold(frame),
        balance_over_a=frame["balance"] / frame["model.a"],
    )
    charts = [
        _chart(
            frame,
            "theorem",
            "Cut and balance against n and η. The threshold is η = (ln n · ln ln n)² / n; "
            "the claim has content only where the random cut lies well above the others.",
            ["n below", "n above", "eta"],
        ),
        _chart(frame, "unequal_sides", "Cut and balance against a.", ["a below", "a above"]),
    ]
    by = ["model.n", "model.a", "eta_over_threshold", "method"]
    table = medians(frame.drop_duplicates("key"), by, ["cut_over_expected", "balance", "seconds"])
    return Content(list(_findings(frame)), charts, [Table("runs", "Medians over seeds.", table)])
