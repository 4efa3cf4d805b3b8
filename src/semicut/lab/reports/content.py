"""What a report holds, before it is drawn or written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

#: How axes and table headings name each column.
LABELS = {
    "m": "edges m",
    "model.n": "vertices n",
    "model.a": "smaller side's share a",
    "model.p_min": "least probability p_min",
    "model.strength": "adversary's strength",
    "model.delete_random": "share of edges deleted at random",
    "model.delete_targeted": "share of edges deleted by target",
    "model.interior": "interior",
    "model.path": "graph",
    "method.kappa": "κ",
    "method.d": "sketch dimension d",
    "method.p": "polynomial degree p",
    "method.T": "most rounds T",
    "arcs_visited": "arcs visited",
    "balance": "lighter side's share",
    "cut_over_planted": "cut / planted cut",
    "cut_over_expected": "cut / η|A||B|",
    "cut_over_best": "cut / best cut found",
    "cut_over_bound": "cut / verified bound",
    "cost_over_generating": "cost / generating tree's",
    "cost_over_expected": "cost / expected cost",
    "eta_over_threshold": "η / the theorem's threshold",
    "p_min_over_threshold": "p_min / the theorem's threshold",
    "cut_over_known": "cut / best known cut",
    "cut_ratio": "cut without / cut with",
    "ari": "adjusted Rand index",
    "nmi": "NMI",
    "misclassified": "share misclassified",
    "detection_signal": "(a − b)² / 2(a + b)",
    "exact_signal": "(√a − √b) / √2",
    "exact": "share recovered exactly",
    "attacked_expansion": "short cut edges / δ²·cut",
}


def label_of(column: str) -> str:
    return LABELS.get(column, column.rpartition(".")[2].replace("_", " "))


@dataclass(frozen=True)
class Panel:
    """One plot: for each value of `by`, the median of `y` over seeds and its whole range."""

    frame: pd.DataFrame
    #: A number gives curves; text gives a row of dots for each of its values.
    x: str
    y: str
    title: str = ""
    by: str = "method"
    #: The axes that are logarithmic: "", "x", "y" or "xy".
    log: str = ""
    #: What seeds share where `x` itself varies with the seed.
    at: str | None = None
    #: A value of `y` to mark with a line.
    mark_y: float | None = None
    #: Whether to show the slope of linear growth.
    linear_guide: bool = False
    #: Whether to show the geometric mean and its 95% interval, in place of median and range.
    interval: bool = False
    #: The value of `x` from which the theorem applies, which is shaded.
    theorem_from: float | None = None
    #: A value of `x` to mark as the known threshold.
    threshold: float | None = None
    #: Whether `y` stays level between its points.
    steps: bool = False
    #: A measure from 0 to 1. Its mean colours a cell for each `x` and `y`, in place of curves.
    shade: str | None = None


@dataclass(frozen=True)
class Chart:
    name: str
    caption: str
    panels: Sequence[Panel]
    columns: int = 3
    #: Whether the panels of a row have one scale.
    share_y: bool = False
    #: A line of small print within the figure.
    note: str = ""


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    frame: pd.DataFrame


@dataclass(frozen=True)
class Content:
    findings: list[str] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)

    def __add__(self, other: "Content") -> "Content":
        """Append `other`, whose files give way where their names are taken."""
        taken = {each.name for each in self.charts} | {each.name for each in self.tables}

        def renamed(items: list[Any]) -> list[Any]:
            return [replace(x, name=f"all_{x.name}") if x.name in taken else x for x in items]

        return Content(
            self.findings + other.findings,
            self.charts + renamed(other.charts),
            self.tables + renamed(other.tables),
        )


def medians(frame: pd.DataFrame, by: Sequence[str], metrics: Sequence[str]) -> pd.DataFrame:
    """Return the median over seeds of those `metrics` that were measured."""
    present = [name for name in metrics if name in frame and frame[name].notna().any()]
    groups = frame.groupby(list(by), sort=False, dropna=False)
    table = groups[present].median()
    table.insert(0, "seeds", groups["seed"].nunique())
    return table.reset_index()


def by_method(frame: pd.DataFrame, rows: Sequence[str], metric: str) -> pd.DataFrame:
    """Return the median of one metric, with a column for each method."""
    return frame.pivot_table(metric, list(rows), "method", "median", sort=False).reset_index()


def listing(values: Mapping[str, float] | pd.Series, form: str = ".3g") -> str:
    return ", ".join(f"{name} {value:{form}}" for name, value in values.items())
