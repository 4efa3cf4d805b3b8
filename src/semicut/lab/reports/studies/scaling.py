"""Is the running time near-linear?"""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from semicut.lab.reports.content import Chart, Content, Panel, Table, label_of, listing, medians
from semicut.lab.reports.data import having
from semicut.lab.reports.statistics import fit_exponent, near_linear_exponent, verdict

NEEDS = ("model.n", "cut_over_planted")
#: Fixed costs flatten the curve on small graphs, so the verdict rests on this many largest sizes.
_LARGEST_SIZES = 4
#: A verdict needs the sizes to differ by this factor.
_LEAST_SPAN = 10


def _fits(frame: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for metric in ("seconds", "arcs_visited"):
        for method, runs in having(frame, metric).groupby("method", sort=False):
            sizes = sorted(runs["model.n"].unique())
            large = runs[runs["model.n"].isin(sizes[-_LARGEST_SIZES:])]
            whole, top = (fit_exponent(each["m"], each[metric]) for each in (runs, large))
            if len(sizes) < 3 or whole is None or top is None:
                continue
            least, most = large["m"].min(), large["m"].max()
            allowed = near_linear_exponent(max(least, 3), max(most, 4))
            wide = most >= _LEAST_SPAN * least
            yield {
                "method": method,
                "measure": label_of(metric),
                "from m": least,
                "to m": most,
                "exponent": top.value,
                "95% low": top.low,
                "95% high": top.high,
                "allowed": allowed,
                "verdict": verdict(top, allowed) if wide else "too narrow a range",
                "over all sizes": whole.value,
            }


def _findings(frame: pd.DataFrame, fits: list[dict[str, Any]]) -> Iterator[str]:
    for method in frame["method"].unique():
        claims = [
            f"{'time' if fit['measure'] == 'seconds' else 'counted work'} grows as "
            f"m^{fit['exponent']:.2f} (95% interval {fit['95% low']:.2f} to {fit['95% high']:.2f}; "
            f"{fit['verdict']})"
            for fit in fits
            if fit["method"] == method
        ]
        if claims:
            yield f"{method}: {', and '.join(claims)}."
    for method, stopped in having(frame, "stopped_early").groupby("method", sort=False):
        if len(stopped) < (frame["method"] == method).sum():
            yield (
                f"{method} skips its later stages from {stopped['m'].min():,.0f} edges on, "
                "so its exponents understate the growth of any one stage."
            )
    largest = frame[frame["model.n"] == frame["model.n"].max()].groupby("method", sort=False)
    yield (
        f"At {largest['m'].median().max():,.0f} edges, the median seconds are "
        f"{listing(largest['seconds'].median())}; the cuts over the planted cut are "
        f"{listing(largest['cut_over_planted'].median(), '.3f')}."
    )


def describe(frame: pd.DataFrame) -> Content:
    fits = list(_fits(frame))
    panels = [
        Panel(frame, "m", "seconds", "Time", log="xy", at="model.n", linear_guide=True),
        Panel(frame, "m", "arcs_visited", "Work", log="xy", at="model.n", linear_guide=True),
        Panel(frame, "m", "cut_over_planted", "Quality", log="xy", at="model.n", mark_y=1),
    ]
    caption = "Scaling on planted cuts. Lines are medians, and bands the range over seeds."
    rule = (
        f"Exponents fitted to each method's {_LARGEST_SIZES} largest sizes. Near-linear means that "
        "the whole interval lies below the allowed exponent, which m·ln²m shows on that range."
    )
    metrics = ["m", "seconds", "arcs_visited", "cut_over_planted"]
    tables = [Table("exponents", rule, pd.DataFrame(fits))] if fits else []
    tables.append(
        Table("runs", "Medians over seeds.", medians(frame, ["method", "model.n"], metrics))
    )
    return Content(list(_findings(frame, fits)), [Chart("scaling", caption, panels)], tables)
