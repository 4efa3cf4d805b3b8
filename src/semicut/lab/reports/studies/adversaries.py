"""Which methods do the adversaries fool?"""

from collections.abc import Iterator

import pandas as pd

from semicut.lab.reports.content import Chart, Content, Panel, Table, by_method, listing
from semicut.lab.reports.data import having, part
from semicut.lab.reports.statistics import geometric_mean

NEEDS = ("model.interior", "model.cross", "model.strength", "cut_over_planted")
#: A run is fooled if its cut exceeds the best known on that graph by this factor.
_FOOLED = 1.1


def family_of(row: pd.Series) -> str:
    second = row.get("model.interior_b")
    name = row["model.interior"] + (f" + {second}" if isinstance(second, str) else "")
    return f"{name}, PIE" if row["model.cross"] == "pie" else str(name)


def _findings(frame: pd.DataFrame) -> Iterator[str]:
    frame = frame.drop_duplicates("key")
    best = frame.groupby("graph_hash")[["cut", "planted_cut"]].transform("min").min(axis=1)
    frame = frame.assign(fooled=frame["cut"] > _FOOLED * best)
    for method, runs in frame[frame["method"] != "random"].groupby("method", sort=False):
        fooled, worst = runs[runs["fooled"]], runs.loc[runs["cut_over_planted"].idxmax()]
        where = f" ({'; '.join(fooled['family'].unique())})" if len(fooled) else ""
        yield (
            f"{method} exceeds {_FOOLED} times the best known cut in {len(fooled)} of {len(runs)} "
            f"runs{where}. Its worst is {worst['cut_over_planted']:.2f} times the planted cut, "
            f"on {worst['family']}."
        )
    means = part(frame, "families").groupby("method")["cut_over_planted"].agg(geometric_mean)
    if ranking := listing(means.sort_values(), ".3f"):
        yield f"Cut / planted cut, geometric mean of the families: {ranking}."


def describe(frame: pd.DataFrame) -> Content:
    frame = having(frame, *NEEDS)
    frame = frame.assign(family=frame.apply(family_of, axis=1))
    families, strength = part(frame, "families"), part(frame, "strength")
    quality = "cut_over_planted"
    side_by_side = [
        Panel(families, "family", quality, log="y", mark_y=1),
        Panel(families, "family", "seconds", log="y"),
    ]
    stronger = [
        Panel(runs, "model.strength", quality, str(family), log="y", mark_y=1)
        for family, runs in strength.groupby("family", sort=False)
    ]
    deletions = part(frame, "deletions")
    stronger.append(Panel(deletions, "model.delete_targeted", quality, "deletions", log="y"))
    caption = "Every method on every family. Dots are medians, and bars the range over seeds."
    charts = [
        Chart("adversaries", caption, side_by_side, share_y=True),
        Chart("strength", "The cut as the adversary grows stronger.", stronger, 2, share_y=True),
    ]
    summaries = (
        ("families", "by family", families, ["family"]),
        ("by_strength", "by strength", strength, ["family", "model.strength"]),
        ("deletions", "by deletions", deletions, ["model.delete_targeted"]),
    )
    tables = [
        Table(name, f"Median cut / planted cut, {how}.", by_method(runs, rows, quality))
        for name, how, runs, rows in summaries
        if len(runs)
    ]
    return Content(list(_findings(frame)), charts, tables)
