"""Is the running time near-linear?"""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from semicut.lab.reports.content import Chart, Content, Panel, Table, label_of, listing, medians
from semicut.lab.reports.data import having
from semicut.lab.reports.statistics import Estimate, fit_exponent, near_linear_exponent, verdict
from semicut.lab.reports.studies.adversaries import family_of

NEEDS = ("model.n", "cut_over_planted")
#: Fixed costs flatten the curve on small graphs, so the verdict rests on this many largest sizes.
_LARGEST_SIZES = 4
#: A verdict needs the sizes to differ by this factor.
_LEAST_SPAN = 10
_LEAST_EXPONENT = 0.95
_FLOOR = "sparse product"


def _last_regime(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the sizes above the last at which the method ran other stages than at the largest."""
    early = runs.reindex(columns=["stopped_early"])["stopped_early"].notna()
    sizes = runs["model.n"]
    unlike = sizes[early != early[sizes.idxmax()]]
    return runs[sizes > unlike.max()] if len(unlike) else runs


def _fits(frame: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for metric in ("seconds", "arcs_visited"):
        measured = having(frame[frame["method"] != "random"], metric)
        for (family, method), everything in measured.groupby(["family", "method"], sort=False):
            runs = _last_regime(everything)
            sizes = sorted(runs["model.n"].unique())
            large = runs[runs["model.n"].isin(sizes[-_LARGEST_SIZES:])]
            top = fit_exponent(large["m"], large[metric])
            if len(sizes) < 3 or top is None:
                continue
            least, most = large["m"].min(), large["m"].max()
            allowed = near_linear_exponent(max(least, 3), max(most, 4))
            # Every method reads each edge, so growth below linear shows only its overheads.
            judged = "fixed costs dominate" if top.high < _LEAST_EXPONENT else verdict(top, allowed)
            yield {
                "family": family,
                "method": method,
                "measure": label_of(metric),
                "sizes": large["model.n"].nunique(),
                "from m": least,
                "to m": most,
                "exponent": top.value,
                "95% low": top.low,
                "95% high": top.high,
                "allowed": allowed,
                "verdict": judged if most >= _LEAST_SPAN * least else "too narrow a range",
            }


def _findings(frame: pd.DataFrame, fits: list[dict[str, Any]]) -> Iterator[str]:
    # The near-linear time is the paper's claim, so its algorithm comes first.
    for method in sorted(frame["method"].unique(), key=lambda name: name != "paper"):
        claims = [
            f"on {fit['family']}, {'time' if fit['measure'] == 'seconds' else 'counted work'} "
            + "grows as m^{} (95% interval {} to {}; {verdict})".format(
                *Estimate(fit["exponent"], fit["95% low"], fit["95% high"]).texts(),
                verdict=fit["verdict"],
            )
            for fit in fits
            if fit["method"] == method
        ]
        if claims:
            yield f"{method}: {'; '.join(claims)}."
    for method, stopped in having(frame, "stopped_early").groupby("method", sort=False):
        if len(stopped) < (frame["method"] == method).sum():
            yield (
                f"{method} skips its later stages on some graphs, the least of "
                f"{stopped['m'].min():,.0f} edges. No exponent is fitted across that change."
            )
    for family, runs in frame.groupby("family", sort=False):
        largest = runs[runs["model.n"] == runs["model.n"].max()].groupby("method", sort=False)
        cuts = having(runs, "cut_over_planted").groupby(["method", "model.n"], sort=False)
        cuts_at_top = cuts["cut_over_planted"].median().sort_index().groupby("method").last()
        yield (
            f"On {family} at {largest['m'].median().max():,.0f} edges, the median seconds are "
            f"{listing(largest['seconds'].median())}. At each method's largest size, the cuts over "
            f"the planted cut are {listing(cuts_at_top.sort_values(), '.3f')}."
        )


def describe(frame: pd.DataFrame) -> Content:
    frame = frame.assign(
        family=frame.apply(family_of, axis=1), method=frame["method"].replace("probe", _FLOOR)
    )
    fits = list(_fits(frame))
    timed = frame[frame["method"] != "random"]
    panels = [
        panel
        for family, runs in timed.groupby("family", sort=False)
        for every in [frame[frame["family"] == family]]
        for panel in (
            Panel(runs, "m", "seconds", f"Time: {family}", log="xy", at="model.n"),
            Panel(runs, "m", "arcs_visited", "Work", log="xy", at="model.n", linear_guide=True),
            Panel(every, "m", "cut_over_planted", "Quality", log="xy", at="model.n", mark_y=1),
        )
    ]
    caption = (
        "Scaling on planted cuts, a row for each family. Lines are medians, and bands the range "
        "over seeds."
    )
    if (frame["method"] == _FLOOR).any():
        caption += " One sparse matrix-vector product is the machine's own floor."
    counted = " or ".join(map(str, sorted({fit["sizes"] for fit in fits})))
    rule = (
        f"Exponents fitted to each method's largest sizes, {counted} of them, at "
        "which it runs the same stages. Near-linear means that the whole interval lies below the "
        "allowed exponent, which m·ln²m shows on that range."
    )
    metrics = ["m", "seconds", "arcs_visited", "cut_over_planted"]
    table = medians(frame, ["family", "method", "model.n"], metrics)
    tables = [Table("exponents", rule, pd.DataFrame(fits))] if fits else []
    tables.append(Table("runs", "Medians over seeds.", table))
    return Content(list(_findings(frame, fits)), [Chart("scaling", caption, panels)], tables)
