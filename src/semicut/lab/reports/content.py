"""What a report holds, before it is drawn or written."""

from dataclasses import dataclass, field

import pandas as pd

from semicut.lab.config.figures import FigureSpec

#: How axes and table headings name each column.
LABELS = {
    "m": "edges m",
    "model.n": "vertices n",
    "model.a": "smaller side's share a",
    "model.eta": "η",
    "model.p_min": "least probability p_min",
    "model.delete_random": "share deleted at random",
    "model.delete_targeted": "share deleted by target",
    "model.path": "graph",
    "method.kappa": "κ",
    "method.d": "sketch dimension d",
    "method.p": "polynomial degree p",
    "method.T": "most rounds T",
    "contender": "method",
    "balance": "lighter side's share",
    "cut_over_planted": "cut / planted cut",
    "cut_over_expected": "cut / η|A||B|",
    "cut_over_known": "cut / best known cut",
    "cut_over_bound": "cut / verified bound",
    "chance_over_planted": "random cut / planted cut",
    "sparsity_over_planted": "sparsity / planted cut's",
    "sparsity_over_known": "sparsity / best known",
    "cost_over_generating": "cost / generating tree's",
    "cost_over_expected": "cost / expected cost",
    "eta_over_threshold": "η / the theorem's threshold",
    "p_min_over_threshold": "p_min / the theorem's threshold",
    "work_per_edge": "arcs visited / m",
    "round_work_per_edge": "arcs visited a round / m",
    "ari": "adjusted Rand index",
    "nmi": "NMI",
    "misclassified": "share misclassified",
    "exact": "share recovered exactly",
    "attacked_expansion": "short cut edges / δ²·cut",
}
#: These are better when higher, may be 0 or less, and so are compared by difference.
SCORES = ("ari", "nmi", "modularity", "overlap", "exact", "balance", "balance_over_a")


def short_name(column: str) -> str:
    return column.rpartition(".")[2].replace("_", " ")


def label_of(column: str) -> str:
    return LABELS.get(column, short_name(column))


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    frame: pd.DataFrame


@dataclass(frozen=True)
class Plot:
    """A figure, its table and its findings. All three show the same points."""

    spec: FigureSpec
    #: A row for each point: measure, panel, hue, x, mean, low, high, least, most and runs.
    points: pd.DataFrame
    caption: str
    findings: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    #: A line of small print within the figure.
    note: str = ""
    #: Whether each point holds until the next.
    steps: bool = False


@dataclass(frozen=True)
class Content:
    findings: list[str] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    #: The headline figures.
    metrics: dict[str, float] = field(default_factory=dict)

    def __add__(self, other: "Content") -> "Content":
        """Append `other`. The first headline stands."""
        lists = self.findings + other.findings, self.plots + other.plots, self.tables + other.tables
        return Content(*lists, self.metrics or other.metrics)

    @property
    def all_findings(self) -> list[str]:
        return self.findings + [finding for plot in self.plots for finding in plot.findings]

    @property
    def all_tables(self) -> list[Table]:
        return [table for plot in self.plots for table in plot.tables] + self.tables
