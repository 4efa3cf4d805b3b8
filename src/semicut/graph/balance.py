"""How heavy a part may be, and how light."""

import math
import numbers
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from semicut.errors import InfeasibleError, InputError
from semicut.graph.core import Graph
from semicut.runtime.arithmetic import dot

DEFAULT_IMBALANCE = 0.03
#: Sums of fractional vertex weights round, so their limit is widened by this share of the total.
ROUNDING_SLACK = 1e-12
_parsed = lru_cache(maxsize=64)(Fraction)


class Limits(NamedTuple):
    """The most that side 0 and side 1 may weigh. Neither may be empty."""

    first: float
    second: float

    def admit(self, vertex_weights: np.ndarray, labels: np.ndarray) -> bool:
        """Whether the sides 0 and 1 of `labels` meet the limits."""
        if not 0 < np.count_nonzero(labels) < labels.size:
            return False
        second = dot(vertex_weights, labels)
        return bool(vertex_weights.sum() - second <= self.first and second <= self.second)


def _decimal(value: float, name: str) -> Fraction:
    """Read a number as it was typed, so that 0.1 of 30 is 3 and not a little more."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return _parsed(str(value))


class Bounds(NamedTuple):
    """A part aims at a weight from `floor` to `limit`, and must have one from `least` to `most`."""

    floor: float
    limit: float
    least: float
    most: float


def check_balance_options(
    imbalance: Any, balance: float | None, shortfall: float | None = None
) -> None:
    """Raise `InputError` unless at most one form of balance is given, and each within its range."""
    if imbalance is not None and balance is not None:
        raise InputError("give imbalance or balance, not both")
    for each in imbalance if isinstance(imbalance, list | tuple | np.ndarray) else [imbalance]:
        if imbalance is not None and _decimal(each, "imbalance") < 0:
            raise InputError(f"imbalance must be 0 or more, not {each}")
    if balance is not None and not 0 <= _decimal(balance, "balance") <= Fraction(1, 2):
        raise InputError(f"balance is the lighter side's share, from 0 to 0.5, not {balance}")
    if shortfall is not None and not 0 <= _decimal(shortfall, "shortfall") <= 1:
        raise InputError(
            f"shortfall is the share that a part may lack, from 0 to 1, not {shortfall}"
        )


def exact_shares(shares: Sequence[float]) -> list[Fraction]:
    """Scale to sum to 1 as the nearest simple fractions, so that 1/6 is exactly half of 1/3."""
    largest = max(shares)
    exact = [Fraction(float(share / largest)) for share in shares]
    exact = [share.limit_denominator(10**9) or share for share in exact]
    total = sum(exact)
    return [share / total for share in exact]


def part_bounds(
    graph: Graph,
    share: Fraction,
    imbalance: float | None = None,
    balance: float | None = None,
    shortfall: float | None = None,
) -> Bounds:
    """Return the bounds of a part whose target t is `share` of the total weight W.

    Whole weights have the limit (1 + imbalance)·⌈t⌉ and the floor ⌊(1 - shortfall)·⌊t⌋⌋. Others
    aim at the same without the rounding. `balance` sets the limit W - min(⌈balance·W⌉, ⌊W / 2⌋).

    Examples
    --------
    >>> from semicut.graph import from_edges
    >>> tuple(part_bounds(from_edges(1000, [], []), Fraction(1, 3)))
    (323.0, 344.0, 0.0, 344.0)
    """
    whole, weight = graph.integer_vertex_weights, graph.total_vertex_weight
    # Whole numbers, as far as they go: fractions cost more than a small cut does.
    total = int(weight) if whole else Fraction(weight)
    below, rest = divmod(total * share.numerator, share.denominator)
    lack = _decimal(DEFAULT_IMBALANCE if imbalance is None else imbalance, "imbalance")
    if balance is None:
        scaled = (below + (rest > 0)) * (lack.denominator + lack.numerator)
        most = min(weight, scaled // lack.denominator if whole else scaled / lack.denominator)
        limit = weight * float(share) * (1 + float(lack))
    elif share == Fraction(1, 2):
        lighter, lack = _decimal(balance, "balance") * total, Fraction(1)
        most, limit = weight - min(math.ceil(lighter), total // 2), float(total - lighter)
    else:
        raise InputError(f"balance is defined for two sides; give imbalance for {1 / share} parts")
    lack = lack if shortfall is None else _decimal(shortfall, "shortfall")
    if whole:
        floor = float(max(below * (lack.denominator - lack.numerator) // lack.denominator, 0))
        return Bounds(floor, float(most), floor * (shortfall is not None), float(most))
    slack = ROUNDING_SLACK * weight
    floor = max(weight * float(share) * (1 - float(lack)) - slack, 0.0)
    return Bounds(
        floor, float(min(limit, most)) + slack, floor * (shortfall is not None), float(most) + slack
    )


def part_limit(
    graph: Graph, parts: int = 2, imbalance: float | None = None, balance: float | None = None
) -> float:
    """Return the weight that none of `parts` equal parts ever exceeds."""
    check_balance_options(imbalance, balance)
    return part_bounds(graph, Fraction(1, parts), imbalance, balance).most


def check_partitionable(graph: Graph, parts: int, limit: float) -> None:
    """Raise `InfeasibleError` where no partition can exist, for a reason that is plain."""
    if graph.n < parts:
        vertices = "1 vertex" if graph.n == 1 else f"{graph.n} vertices"
        raise InfeasibleError(f"a graph of {vertices} cannot be cut into {parts} non-empty parts")
    heaviest = int(np.argmax(graph.vertex_weights))
    if graph.vertex_weights[heaviest] > limit:
        raise InfeasibleError(
            f"vertex {graph.names[heaviest]} (weight {graph.vertex_weights[heaviest]:.15g}) "
            f"exceeds the limit of a {'side' if parts == 2 else 'part'}, {limit:.10g}; "
            "allow more imbalance"
        )


def side_limits(
    graph: Graph, imbalance: float | None = None, balance: float | None = None
) -> Limits:
    """Return the limits of a balanced cut, or raise if there is plainly none."""
    limit = part_limit(graph, 2, imbalance, balance)
    check_partitionable(graph, 2, limit)
    return Limits(limit, limit)
