"""How heavy a part may be."""

import logging
import math
import numbers
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from semicut.errors import InfeasibleError, InputError
from semicut.graph.core import Graph

DEFAULT_IMBALANCE = 0.03
#: Sums of fractional vertex weights round, so their limit is widened by this share of the total.
ROUNDING_SLACK = 1e-12
_NOTABLE_ROUNDING = 1.1


class Limits(NamedTuple):
    """The most that side 0 and side 1 may weigh. Neither may be empty."""

    first: float
    second: float

    def admit(self, vertex_weights: np.ndarray, labels: np.ndarray) -> bool:
        """Whether the sides 0 and 1 of `labels` meet the limits."""
        if not 0 < np.count_nonzero(labels) < labels.size:
            return False
        second = np.einsum("v,v", vertex_weights, labels)
        return bool(vertex_weights.sum() - second <= self.first and second <= self.second)


def _decimal(value: float, name: str) -> Fraction:
    """Read a number as it was typed, so that 0.1 of 30 is 3 and not a little more."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return Fraction(str(value))


def check_balance_options(imbalance: float | None, balance: float | None) -> None:
    """Raise `InputError` unless at most one form of balance is given, within its range."""
    if imbalance is not None and balance is not None:
        raise InputError("give imbalance or balance, not both")
    if imbalance is not None and _decimal(imbalance, "imbalance") < 0:
        raise InputError(f"imbalance must be 0 or more, not {imbalance}")
    if balance is not None and not 0 <= _decimal(balance, "balance") <= Fraction(1, 2):
        raise InputError(f"balance is the lighter side's share, from 0 to 0.5, not {balance}")


def part_limit(
    graph: Graph, parts: int = 2, imbalance: float | None = None, balance: float | None = None
) -> float:
    """Return the most that one of `parts` parts may weigh.

    With total weight W, that is (1 + imbalance)·⌈W / parts⌉, or for two sides
    W - min(⌈balance·W⌉, ⌊W / 2⌋).
    """
    check_balance_options(imbalance, balance)
    total = Fraction(graph.total_vertex_weight)
    if balance is None:
        return _share_limit(graph, Fraction(1, parts), imbalance)
    if parts != 2:
        raise InputError(f"balance is defined for two sides; give imbalance for {parts} parts")
    return _rounded(graph, total - min(math.ceil(_decimal(balance, "balance") * total), total // 2))


def share_limits(graph: Graph, shares: Sequence[float], imbalance: float | None) -> list[float]:
    """Return (1 + imbalance)·⌈share·W⌉ for each of the `shares`, scaled to sum to 1."""
    # The nearest simple fraction, so that 1/6 beside 1/3 is exactly half of it.
    exact = [Fraction(float(share / max(shares))) for share in shares]
    exact = [share.limit_denominator(10**9) or share for share in exact]
    total = sum(exact)
    return [_share_limit(graph, share / total, imbalance) for share in exact]


def _share_limit(graph: Graph, share: Fraction, imbalance: float | None) -> float:
    total = Fraction(graph.total_vertex_weight)
    slack = _decimal(DEFAULT_IMBALANCE if imbalance is None else imbalance, "imbalance")
    return _rounded(graph, min(total, (1 + slack) * math.ceil(total * share)))


def _rounded(graph: Graph, limit: Fraction) -> float:
    if graph.integer_vertex_weights:
        return float(math.floor(limit))
    return float(limit) + ROUNDING_SLACK * graph.total_vertex_weight


def check_partitionable(graph: Graph, parts: int, limit: float) -> None:
    """Raise `InfeasibleError` where no partition can exist, for a reason that is plain."""
    if graph.n < parts:
        vertices = "1 vertex" if graph.n == 1 else f"{graph.n} vertices"
        raise InfeasibleError(f"a graph of {vertices} cannot be cut into {parts} non-empty parts")
    even = graph.total_vertex_weight / parts
    if not graph.integer_vertex_weights and math.ceil(even) > _NOTABLE_ROUNDING * even:
        logging.getLogger("semicut").warning(
            "note: the vertex weights total only %.6g and limits are rounded to whole numbers, "
            "so a part may weigh %.6g; scale the weights up for a tighter balance",
            graph.total_vertex_weight,
            limit,
        )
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
