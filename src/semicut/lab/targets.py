"""A benchmark's targets, as its study file states them."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from semicut.errors import InputError

#: The folder of experiments, and of results, that holds the suites of `semicut benchmark`.
BENCHMARKS = "benchmarks"
SUMMARIES = (
    *("geomean", "mean", "median", "min", "max", "worst", "sum", "growth", "exponent"),
    *("count", "names", "argmax"),
)
_FORMULA = re.compile(r"(\w+)\((.+?)(?: ([-/]) (.+?))?(?: > (\d+\.?\d*))?\)")

#: Contenders, each with a metric. On each graph the least of them counts.
Terms = list[tuple[str, str]]


class Formula(NamedTuple):
    summary: str
    numerator: Terms
    denominator: Terms
    #: Only the graphs on which the ratio exceeds this are summarised.
    above: float | None
    #: Whether the denominator is subtracted.
    difference: bool


def parse_formula(text: str) -> Formula:
    """Read `SUMMARY(TERMS [/ TERMS or - TERMS] [> NUMBER])`.

    Examples
    --------
    >>> tuple(parse_formula("max(fast.cut / METIS.cut | fast.planted_cut)"))
    ('max', [('fast', 'cut')], [('METIS', 'cut'), ('fast', 'planted_cut')], None, False)
    """
    if (match := _FORMULA.fullmatch(str(text))) is None:
        raise InputError(f"{text!r} is no formula: write one like geomean(fast.cut / METIS.cut)")
    if match[1] not in SUMMARIES:
        raise InputError(f"{text}: the summary must be one of {', '.join(SUMMARIES)}")
    numerator, denominator = (
        [term.partition(".")[::2] for term in side.split(" | ")] if side else []
        for side in match.group(2, 4)
    )
    above = float(match[5]) if match[5] else None
    return Formula(match[1], numerator, denominator, above, match[3] == "-")


@dataclass(frozen=True)
class Target:
    name: str
    value: str
    at_most: float | None = None
    at_least: float | None = None
    #: A row for each of these contenders, which `{of}` stands for, and each value of these keys.
    of: Sequence[str] = ("",)
    each: Sequence[str] = ()
    detail: Mapping[str, str] = field(default_factory=dict)
    #: Only the runs that have one of the listed values for each of these keys count.
    where: Mapping[str, Sequence[object]] = field(default_factory=dict)

    def check(self, contenders: Collection[str]) -> None:
        """Raise `InputError` for a mistake that would otherwise show only after the runs."""
        limits = all(type(x) in (int, float, type(None)) for x in (self.at_most, self.at_least))
        if not limits or isinstance(self.of, str) or isinstance(self.each, str):
            raise InputError(f"{self.name}: limits must be numbers, and `of` and `each` lists")
        if not all(isinstance(values, list) for values in self.where.values()):
            raise InputError(f"{self.name}: `where` must give a list for each key")
        for text, of in ((t, of) for t in (self.value, *self.detail.values()) for of in self.of):
            formula = parse_formula(text.replace("{of}", of))
            for name, _ in (*formula.numerator, *formula.denominator):
                if name not in (*contenders, "{rival}"):
                    raise InputError(f"{text}: there is no part or peer {name}")
