"""What a caller asks of the parts, checked against the graph."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from semicut.checks import check_choice, check_number
from semicut.errors import InfeasibleError, InputError
from semicut.graph import Graph, components
from semicut.graph.balance import check_partitionable, exact_shares, part_bounds
from semicut.graph.core import MAX_WEIGHT, NO_WEIGHTS
from semicut.state.partition import FREE, NONE_FIXED

OBJECTIVES = ("cut", "volume")


@dataclass(frozen=True)
class Constraints:
    #: The `Bounds`, with a row for each part and a column for each kind of vertex weight.
    floors: np.ndarray
    limits: np.ndarray
    least: np.ndarray
    most: np.ndarray
    fixed: np.ndarray = field(default_factory=lambda: NONE_FIXED)
    connected: bool = False
    volume: bool = False
    #: Each vertex's part before, or `FREE`; and what it pays for leaving, empty if none pays.
    initial: np.ndarray | None = None
    move_costs: np.ndarray = field(default_factory=lambda: NO_WEIGHTS)

    @property
    def plain(self) -> bool:
        """Whether one balance holds for all parts, and nothing else is asked of them."""
        alike = self.limits.shape[1] == 1 and self.limits.min() == self.limits.max()
        return (
            alike
            and not (self.fixed.size or self.connected or self.volume)
            and self.initial is None
        )

    @classmethod
    def within(cls, limits: Sequence[float]) -> "Constraints":
        """Ask only for these limits, on one kind of weight."""
        table = np.array(limits, float)[:, None]
        return cls(0 * table, table, 0 * table, table)


def _labels(name: str, values: Any, n: int, parts: float = np.inf) -> np.ndarray:
    array = np.asarray(getattr(values, "labels", values))
    if array.shape != (n,):
        raise InputError(
            f"{name} needs an entry for each of the {n} vertices, not shape {array.shape}"
        )
    if array.dtype.kind not in "iuf" or np.any(array != np.floor(array)):
        raise InputError(f"{name} must hold whole part numbers, or -1")
    if (bad := np.flatnonzero((array < FREE) | (array >= parts))).size:
        raise InputError(
            f"{name} is {array[bad[0]]} at position {bad[0]}, but it must be "
            + (f"from -1 to {parts - 1} with parts={parts}" if parts < np.inf else "-1 or more")
        )
    return array


def implied_parts(n: int, shares: Any, initial: Any) -> int:
    """Return as many parts as there are shares, or as `initial` numbers; else two."""
    if shares is not None:
        return len(np.atleast_1d(shares))
    used = np.unique([] if initial is None else _labels("initial", initial, n))
    parts = max(int(used.max(initial=0)) + 1, 2)
    if 0 < np.count_nonzero(used >= 0) < used.max(initial=0) + 1:
        logging.getLogger("semicut").warning(
            "note: the initial labels count from 0 to %d, so there are %d parts, some of them new",
            *(parts - 1, parts),
        )
    return parts


def _move_costs(move_cost: Any, homes: np.ndarray | None) -> np.ndarray:
    if np.ndim(move_cost) == 0:
        check_number("move_cost", move_cost, 0, MAX_WEIGHT)
    costs = np.asarray(move_cost)
    if costs.dtype.kind not in "iuf" or not np.all((costs >= 0) & (costs <= MAX_WEIGHT)):
        raise InputError(f"each move_cost must be a number from 0 to {MAX_WEIGHT:g}")
    if homes is None:
        if costs.any():
            raise InputError("move_cost needs initial, the parts from which vertices move")
        return NO_WEIGHTS
    if costs.shape not in ((), homes.shape):
        raise InputError(
            f"move_cost must be a number, or one for each of the {homes.size} vertices, "
            f"not shape {costs.shape}"
        )
    costs = np.where(homes >= 0, costs, 0.0).astype(np.float64)
    return costs if costs.any() else NO_WEIGHTS


def _shares(values: Any, parts: int) -> list[Fraction]:
    if np.shape(values) != (parts,):
        raise InputError(f"shares needs one number for each of the parts={parts}, not {values!r}")
    for share in values:
        check_number("each of shares", share, 0)
        if share == 0:
            raise InputError("each of shares must be above 0, as no part is empty")
    return exact_shares(list(values))


def _check_components(graph: Graph, wanted: Constraints) -> None:
    (count, owners), parts = components(graph), len(wanted.limits)
    if count > parts:
        raise InfeasibleError(
            f"a graph of {count} components cannot be cut into {parts} connected parts"
        )
    loads = np.array([np.bincount(owners, row) for row in graph.weight_table]).T
    # The slack keeps rounding from asking for a part too many.
    needs = np.ceil(loads / np.maximum(wanted.most.max(axis=0), 1e-300) - 1e-9).max(axis=1)
    if (needed := int(np.maximum(needs, 1).sum())) > parts:
        raise InfeasibleError(
            f"the graph's {count} components need at least {needed} connected parts within the "
            f"limit, not {parts}; allow more imbalance"
        )


def _check_feasible(graph: Graph, wanted: Constraints) -> None:
    """Refuse at once what plainly cannot be met."""
    parts = len(wanted.limits)
    if wanted.fixed.size:
        held = wanted.fixed >= 0
        for kind, column in enumerate(graph.weight_table):
            loads = np.bincount(wanted.fixed[held], column[held], parts)
            if (over := np.flatnonzero(loads > wanted.most[:, kind])).size:
                raise InfeasibleError(
                    f"the vertices fixed in part {over[0]} weigh {loads[over[0]]:.10g}, above its "
                    f"limit of {wanted.most[over[0], kind]:.10g}; allow more imbalance"
                )
        if np.count_nonzero(~held) < parts - np.unique(wanted.fixed[held]).size:
            raise InfeasibleError("so many vertices are fixed that a part would be empty")
    if wanted.connected:
        _check_components(graph, wanted)


def _by_kind(graph: Graph) -> list[Graph]:
    return (
        [graph] if graph.constraints == 1 else [*map(graph.with_vertex_weights, graph.weight_table)]
    )


def bounds_table(
    graph: Graph,
    parts: int,
    imbalance: Any,
    balance: float | None,
    shortfall: float | None = None,
    shares: Any = None,
) -> np.ndarray:
    """Return for each field of `Bounds` a row for each part, with a column for each weight."""
    if shares is not None and balance is not None:
        raise InputError("with shares, give imbalance and not balance")
    kinds = graph.constraints
    imbalances = imbalance if np.ndim(imbalance) else [imbalance] * kinds
    columns = np.transpose(shares) if np.ndim(shares) == 2 else [shares] * kinds
    if len(imbalances) != kinds or len(columns) != kinds:
        raise InputError(
            f"each vertex has {kinds} weights, so a list as imbalance, or a row of shares, "
            "needs as many numbers"
        )
    table = np.empty((4, parts, kinds))
    for kind, single in enumerate(_by_kind(graph)):
        exact = [Fraction(1, parts)] if shares is None else _shares(columns[kind], parts)
        table.T[kind] = [
            part_bounds(single, share, imbalances[kind], balance, shortfall) for share in exact
        ]
    return table


def checked_constraints(
    graph: Graph,
    parts: int,
    imbalance: Any,
    balance: float | None,
    shortfall: float | None = None,
    shares: Any = None,
    fixed: Any = None,
    connected: bool = False,
    objective: str = "cut",
    initial: Any = None,
    move_cost: Any = 0.0,
) -> Constraints:
    """Raise `InputError` for a mistake, and `InfeasibleError` for what is plainly impossible."""
    check_choice("objective", objective, OBJECTIVES)
    if not isinstance(connected, bool | np.bool_):
        raise InputError(f"connected must be true or false, not {connected!r}")
    if parts > graph.n:
        check_partitionable(graph, parts, np.inf)
    floors, limits, least, most = bounds_table(graph, parts, imbalance, balance, shortfall, shares)
    fixed = (
        NONE_FIXED if fixed is None else _labels("fixed", fixed, graph.n, parts).astype(np.int32)
    )
    if initial is not None:
        initial = _labels("initial", initial, graph.n).astype(np.float64)
        initial = np.where(initial < parts, initial, FREE).astype(np.int32)
    for single, largest in zip(_by_kind(graph), most.max(axis=0), strict=True):
        check_partitionable(single, parts, largest)
    fixed = fixed if fixed.size and fixed.max() >= 0 else NONE_FIXED
    goals = bool(connected), objective == "volume", initial, _move_costs(move_cost, initial)
    wanted = Constraints(floors, limits, least, most, fixed, *goals)
    _check_feasible(graph, wanted)
    return wanted


def describe_miss(loads: np.ndarray, floors: np.ndarray, limits: np.ndarray) -> str:
    """Name the part that is furthest above its limit, or else below its floor; empty if none is."""
    for beyond, bounds, words in (
        (loads - limits, limits, "above its limit"),
        (floors - loads, floors, "below its floor"),
    ):
        if beyond.max() > 0:
            part, kind = np.unravel_index(beyond.argmax(), beyond.shape)
            which = f" in weight {kind + 1}" * (loads.shape[1] > 1)
            load, bound = loads[part, kind], bounds[part, kind]
            return f"part {part} weighs {load:.10g}{which}, {words} of {bound:.10g}"
    return ""
