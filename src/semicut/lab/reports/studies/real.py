"""On real graphs, how close to optimal are the cuts, ours and the peers'?"""

from collections.abc import Iterator

import pandas as pd

from semicut.lab.reports.content import Chart, Content, Panel, Table, by_method, listing
from semicut.lab.reports.data import having
from semicut.lab.reports.statistics import geometric_mean

NEEDS = ("model.path", "cut")


def _with_ratios(frame: pd.DataFrame) -> pd.DataFrame:
    """A bound belongs to the graph and the balance, so it judges every method's cut."""
    frame = frame.assign(lower_bound=having(frame, "lower_bound")["lower_bound"])
    graphs = frame.groupby(["graph_hash", "side_limit"])
    best, bound = graphs["cut"].transform("min"), graphs["lower_bound"].transform("max")
    return frame.assign(
        best=best,
        bound=bound,
        cut_over_best=(frame["cut"] / best.where(best > 0)).mask(frame["cut"] == best, 1.0),
        cut_over_bound=(frame["cut"] / bound.where(bound > 0)).mask(frame["cut"] == bound, 1.0),
    )


def _findings(frame: pd.DataFrame, summary: pd.DataFrame) -> Iterator[str]:
    means = summary.set_index("method")
    yield (
        f"On {frame['model.path'].nunique()} graphs, cut / best cut found has the geometric mean "
        f"{listing(means['cut_over_best'].sort_values(), '.3f')}."
    )
    yield f"The seconds have the geometric mean {listing(means['seconds'].sort_values())}."
    certified = having(frame, "lower_bound").groupby("model.path")["cut_over_bound"].min()
    if certified.notna().any():
        unbounded = certified.isna().sum()
        yield (
            f"The certified cuts are at most {geometric_mean(certified):.2f} times the optimum in "
            f"geometric mean, and {certified.max():.2f} at worst ({certified.idxmax()}); "
            f"{(certified == 1).sum()} of {len(certified)} are proven optimal."
            + (f" On {unbounded}, left out of these figures, the bound is 0." if unbounded else "")
        )


def describe(frame: pd.DataFrame) -> Content:
    frame = _with_ratios(having(frame, *NEEDS))
    metrics = ["cut_over_best", "cut_over_bound", "seconds"]
    per_graph = frame.groupby(["method", "model.path"], sort=False)[metrics].median()
    summary = per_graph.groupby("method", sort=False).agg(geometric_mean).reset_index()
    panels = [
        Panel(frame, "model.path", metric, log="y", mark_y=None if metric == "seconds" else 1)
        for metric in metrics
    ]
    caption = (
        "Real graphs, the smallest file first. Dots are medians, and bars the range over seeds."
    )
    facts = frame.groupby("model.path", sort=False)[["n", "m", "bound"]].first().reset_index()
    cuts = facts.merge(by_method(frame, ["model.path"], "cut"))
    tables = [
        Table("summary", "Geometric means over the graphs, of medians over seeds.", summary),
        Table("cuts", "The verified lower bound, and each method's median cut.", cuts),
    ]
    chart = Chart("real", caption, panels, share_y=True)
    return Content(list(_findings(frame, summary)), [chart], tables)
