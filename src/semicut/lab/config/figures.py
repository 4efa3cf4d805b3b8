"""The `figures` of a study file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from semicut.checks import check_choice
from semicut.errors import InputError

FINDINGS = ("mean", "exponent", "onset", "none")
#: The report writes these files itself.
_RESERVED = ("profile", "paired", "targets", "worst", "metrics", "index")


@dataclass(frozen=True)
class FigureSpec:
    name: str
    #: A number gives curves; text gives a row of dots for each of its values.
    x: str
    #: One measure or several, each with panels of its own. `runs` counts the runs.
    y: str | Sequence[str]
    hue: str = "contender"
    #: Each value of these columns has a panel.
    col: str | None = None
    row: str | None = None
    #: `x`, `y`, or single measures. A logarithmic measure has a geometric mean.
    log: Sequence[str] = ()
    #: Conditions for `DataFrame.query`: the runs to show, and those to divide them by.
    where: str = ""
    against: str = ""
    #: Whether `y` colours a cell for each `x` and `hue`, from 0 to 1, in place of curves.
    cells: bool = False
    #: A value of `y` to mark with a line; for an onset, the value to pass.
    mark: float | None = None
    finding: str = "mean"
    caption: str = ""

    @property
    def measures(self) -> list[str]:
        return [self.y] if isinstance(self.y, str) else list(self.y)

    def is_log(self, measure: str) -> bool:
        return "y" in self.log or measure in self.log

    def check(self) -> None:
        if not re.fullmatch(r"\w[\w-]*", str(self.name)) or self.name in _RESERVED:
            raise InputError(f"a figure cannot be named {self.name!r}")
        texts = self.x, *self.measures, self.hue, self.col or "", self.row or "", self.where
        if not self.measures or not all(isinstance(text, str) for text in (*texts, self.against)):
            raise InputError(f"{self.name}: x, y, hue, col and row must name columns")
        for axis in self.log:
            check_choice(f"{self.name}: each of log", axis, ("x", "y", *self.measures))
        check_choice(f"{self.name}: finding", self.finding, FINDINGS)
        if type(self.mark) not in (int, float) and (
            self.mark is not None or self.finding == "onset"
        ):
            raise InputError(f"{self.name}: mark must be a number")


def figure_specs(entries: Any) -> tuple[FigureSpec, ...]:
    try:
        specs = tuple(FigureSpec(**entry) for entry in entries)
        for spec in specs:
            spec.check()
    except TypeError as error:
        keys = ", ".join(FigureSpec.__annotations__)
        raise InputError(f"`figures` must list mappings of {keys}: {error}") from error
    if len({spec.name for spec in specs}) < len(specs):
        raise InputError("two figures have one name")
    return specs
