"""When does each of the paper's additions matter? Variants meet the whole algorithm in pairs."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from semicut.lab.reports.content import Chart, Content, Panel, Table, listing
from semicut.lab.reports.data import having, part, with_cut_over_known
from semicut.lab.reports.ranges import eta_over_threshold
from semicut.lab.reports.statistics import effect, geometric_mean, mean_ratio
from semicut.lab.reports.studies import expansion
from semicut.lab.reports.studies.adversaries import family_of

NEEDS = ("model.eta", "model.interior", "cut_over_planted", "arcs_visited")
_HEAVY, _SHERMAN = "heavy-vertex removal", "all three (sherman)"
_REMOVED = (_HEAVY, "the opening", "later phases", _SHERMAN, "chaining")
_CAPPED, _UNCAPPED = "on equal budgets", "run to the end"
_INSIDE, _BELOW = "in the theorem's range", "below the threshold"
_X = "eta_over_threshold"
#: A theorem about the cut says nothing where a random cut is within this factor of the planted one.
_TELLING = 1.25


def _labelled(frame: pd.DataFrame) -> pd.DataFrame:
    ratios = eta_over_threshold(frame)
    capped = frame.reindex(columns=["method.work"])["method.work"].notna()
    return frame.assign(
        **{_X: ratios},
        range=(ratios >= 1).map({True: _INSIDE, False: _BELOW}),
        budget=capped.map({True: _CAPPED, False: _UNCAPPED}),
        size=frame["model.n"].map("n = {:,}".format),
        adversary=frame.apply(family_of, axis=1).mask(
            frame["model.delete_targeted"] > 0, "targeted deletions"
        ),
    )


def _pairs(frame: pd.DataFrame) -> pd.DataFrame:
    """Return each variant's run, with its cut and work over the whole algorithm's on that graph."""
    whole = (frame["part"] == "whole") & (frame["method"] == "paper")
    keys = ["graph_hash", "seed", "budget"]
    base = frame.loc[whole, [*keys, "cut", "arcs_visited"]].drop_duplicates(keys)
    variants = frame[~whole].assign(without=frame["part"].replace("whole", _SHERMAN))
    pairs = variants[variants["without"].isin(_REMOVED)].merge(base, on=keys, suffixes=("", "_all"))
    return pairs.assign(
        cut_ratio=pairs["cut"] / pairs["cut_all"],
        work_ratio=pairs["arcs_visited"] / pairs["arcs_visited_all"],
    ).sort_values("without", key=lambda names: names.map(_REMOVED.index), kind="stable")


def _effects(pairs: pd.DataFrame, *by: str) -> Iterator[dict[str, Any]]:
    keys = ["without", "budget", *by]
    for values, runs in pairs.groupby(keys, sort=False):
        if cut := mean_ratio(runs["cut_ratio"]):
            yield {
                **dict(zip(keys, values, strict=True)),
                "pairs": len(runs),
                "cut ratio": cut.value,
                "95% low": cut.low,
                "95% high": cut.high,
                "cuts are": effect(cut),
                "work ratio": geometric_mean(runs["work_ratio"]),
            }


def _figure(row: dict[str, Any]) -> str:
    return f"{row['cut ratio']:.3f} ({row['95% low']:.3f} to {row['95% high']:.3f})"


def _effect_findings(pairs: pd.DataFrame) -> Iterator[str]:
    pooled, apart = list(_effects(pairs, "range")), list(_effects(pairs, "adversary"))
    for without, budget in dict.fromkeys((row["without"], row["budget"]) for row in pooled):
        own, by_adversary = (
            [row for row in rows if (row["without"], row["budget"]) == (without, budget)]
            for rows in (pooled, apart)
        )
        claims = [
            f"{row['cuts are']} {row['range']}, "
            f"a factor of {_figure(row)} over {row['pairs']} pairs, "
            f"for {row['work ratio']:.2f} times the work"
            for row in own
        ]
        finding = f"Without {without}, {budget}, the cuts are {'; and '.join(claims)}."
        if worse := [row for row in by_adversary if row["cuts are"] == "worse"]:
            most = max(worse, key=lambda row: row["cut ratio"])
            finding += f" It matters most on {most['adversary']}: {_figure(most)}."
        if without == _HEAVY:
            ratios = pairs.loc[(pairs["without"] == without) & (pairs["budget"] == budget)]
            least, greatest = ratios["cut_ratio"].agg(["min", "max"])
            finding += f" Single pairs range from {least:.2f} to {greatest:.2f}."
        yield finding


def _verdict(frame: pd.DataFrame, pairs: pd.DataFrame) -> Iterator[str]:
    heavy = pairs[(pairs["without"] == _HEAVY) & (pairs["range"] == _INSIDE)]
    if bounds := [row["95% high"] for row in _effects(heavy)]:
        yield (
            "Where Theorem 1.2 applies, the paper's new step, heavy-vertex removal, lightens the "
            f"mean cut by at most {max(1 - 1 / max(bounds), 0):.1%}, the end of its 95% interval."
        )
    inside = frame[frame["range"] == _INSIDE]
    chance = inside[inside["method"] == "random"]
    telling = chance.loc[chance["cut_over_planted"] >= _TELLING, "graph_hash"]
    if len(telling):
        worst = inside[inside["graph_hash"].isin(telling)].groupby("method", sort=False)
        yield (
            f"In that range, a random cut is {_TELLING} times the planted one or more on "
            f"{len(telling)} of {len(chance)} graphs; on the others the theorem promises next to "
            f"nothing. On the former, the worst cut / planted cut, with paper and sherman on equal "
            f"budgets, is {listing(worst['cut_over_planted'].max(), '.2f')}."
        )


def _focus(pairs: pd.DataFrame) -> Content:
    """Describe the cases chosen because a part might matter there, which no mean includes."""
    if pairs.empty:
        return Content()
    names = pairs["adversary"] + ", " + pairs["size"] + pairs[_X].map(", η × {:.1g}".format)
    pairs = pairs.assign(case=names + (pairs[_X] >= 1).map({True: " (in range)", False: ""}))
    rows = list(_effects(pairs, "case"))
    findings = [
        f"On {case}, the cut is multiplied by "
        + "; ".join(
            f"{_figure(row)} without {row['without']}, {row['budget']}"
            for row in rows
            if row["case"] == case
        )
        + "."
        for case in pairs["case"].unique()
    ]
    panels = [
        Panel(runs, "case", "cut_ratio", str(budget), "without", "y", mark_y=1, interval=True)
        for budget, runs in pairs.groupby("budget", sort=False)
    ]
    caption = "The cut without each part where it is likeliest to matter, with 95% intervals."
    note = "η is in multiples of Theorem 1.2's threshold."
    return Content(
        findings,
        [Chart("focus", caption, panels, share_y=True, note=note)],
        [Table("focus", caption, pd.DataFrame(rows))],
    )


def _branches(frame: pd.DataFrame) -> Iterator[str]:
    runs = part(frame[(frame["method"] == "paper") & (frame["budget"] == _UNCAPPED)], "whole")
    counts = ["carved_pieces", "feedback_heavy_flow", "feedback_heavy_triangle", "edges_removed"]
    names = ["carving", "heavy-flow feedback", "heavy-triangle feedback", "later phases", "chains"]
    reached = (runs.reindex(columns=[*counts, "chains"]) > 0).sum().set_axis(names)
    if len(runs):
        yield (
            f"Of {len(runs)} runs of paper to the end, these many reached each branch: "
            f"{listing(reached, 'd')}. The stage that found the cut: "
            f"{listing(runs['stage'].value_counts(), 'd')}."
        )


def _charts(pairs: pd.DataFrame, methods: pd.DataFrame) -> Iterator[Chart]:
    marks: dict[str, Any] = {"mark_y": 1, "interval": True}
    curves: dict[str, Any] = {"log": "xy", "theorem_from": 1, **marks}
    cells = {key: runs for key, runs in pairs.groupby(["without", "budget"], sort=False)}
    shown = [(name, _CAPPED) for name in (_HEAVY, "the opening", _SHERMAN)]
    shown += [(name, _UNCAPPED) for name in _REMOVED[:3]]
    titled = {f"Without {key[0]},\n{key[1]}": cells[key] for key in shown if key in cells}
    rule = "Geometric means over paired runs, with 95% intervals; above 1, the part helps."
    yield Chart(
        "mechanism",
        f"The cut without each part, over the whole algorithm's, across all adversaries. {rule}",
        [Panel(runs, _X, "cut_ratio", title, "size", **curves) for title, runs in titled.items()],
    )
    yield Chart(
        "by_adversary",
        f"The same by adversary, across all sizes. {rule}",
        [
            Panel(runs, "adversary", "cut_ratio", title, "range", "y", **marks)
            for title, runs in titled.items()
        ],
        share_y=True,
    )
    yield Chart(
        "methods",
        "Every method, with paper and sherman on equal budgets; below, without the random cut. "
        "Geometric means over the adversaries, "
        "with 95% intervals.",
        [
            Panel(runs, _X, "cut_over_known", str(size), **curves)
            for some in (methods, methods[methods["method"] != "random"])
            for size, runs in some.groupby("size", sort=False)
        ],
        share_y=True,
    )


def describe(frame: pd.DataFrame) -> Content:
    frame = _labelled(frame)
    cuts = with_cut_over_known(having(frame, "cut"), "graph_hash")
    chosen = cuts["graph_hash"].isin(part(cuts, "focus")["graph_hash"])
    focus, cuts = _focus(_pairs(cuts[chosen])), cuts[~chosen]
    pairs = _pairs(cuts)
    whole = (cuts["part"] == "whole") & (cuts["budget"] == _CAPPED)
    methods = cuts[whole | (cuts["part"] == "baselines")]
    attacked = expansion.describe(part(frame, "expansion"))
    findings = [*_verdict(methods, pairs), *_effect_findings(pairs), *_branches(cuts)]
    tables = [
        Table(
            name, f"Variants over the whole algorithm, {how}.", pd.DataFrame(_effects(pairs, *by))
        )
        for name, how, by in (
            ("effects", "on each side of the threshold", ["range"]),
            ("effects_by_size", "by n and η", ["model.n", _X]),
            ("effects_by_adversary", "by adversary", ["adversary", "range"]),
        )
    ]
    return Content(
        findings + focus.findings + attacked.findings,
        [*_charts(pairs, methods), *focus.charts, *attacked.charts],
        tables + focus.tables + attacked.tables,
    )
