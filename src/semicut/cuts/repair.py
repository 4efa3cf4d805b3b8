"""Meeting the balance exactly, also where vertex weights make that a subset-sum problem."""

import numpy as np

from semicut.cuts.level import prepare, split_of
from semicut.cuts.moves import Mover
from semicut.errors import InfeasibleError
from semicut.graph import Csr, Limits
from semicut.monitor import Monitor

# The subset-sum search is exact while it has no more vertices and distinct sums than these.
_MOVABLE = 256
_SUMS = 1 << 16
_PASSES = 4
_RESTARTS = 3


def _varied(order: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """Choose movable vertices from the front of `order`, taking every distinct shift in turn."""
    by_shift = np.argsort(shifts[order], kind="stable")
    ordered = shifts[order][by_shift]
    turn = np.empty(order.size, dtype=np.int64)
    turn[by_shift] = np.arange(order.size) - np.searchsorted(ordered, ordered)
    return order[np.argsort(turn, kind="stable")[:_MOVABLE]]


def _flip_into_window(
    vertex_weights: np.ndarray, sides: np.ndarray, limits: Limits, order: np.ndarray
) -> np.ndarray | None:
    """Flip a subset of vertices, early in `order` if possible, so that the limits hold."""
    shifts = np.where(sides == 1, -vertex_weights, vertex_weights)
    lowest, highest = vertex_weights.sum() - limits.first, limits.second
    movable = _varied(order, shifts)
    sums = np.array([vertex_weights[sides == 1].sum()])
    # Each step keeps, for every sum, its place among the old sums followed by the shifted ones.
    origins: list[tuple[int, np.ndarray]] = []
    for vertex in movable:
        known = sums.size
        sums, origin = np.unique(np.concatenate([sums, sums + shifts[vertex]]), return_index=True)
        hits = np.flatnonzero((sums >= lowest) & (sums <= highest))
        kept = hits[:1] if hits.size else slice(None, None, -(-sums.size // _SUMS))
        sums = sums[kept]
        origins.append((known, origin[kept].astype(np.int32)))
        if hits.size:
            flipped, place = sides.copy(), 0
            for step in reversed(range(len(origins))):
                moved, place = divmod(int(origins[step][1][place]), origins[step][0])
                flipped[movable[step]] ^= moved
            return flipped if limits.admit(vertex_weights, flipped) else None
    return None


def _packed(vertex_weights: np.ndarray, limits: Limits) -> np.ndarray:
    """Deal the vertices, heaviest first, to the side with more room."""
    sides = np.zeros(vertex_weights.size, dtype=np.uint8)
    room = list(limits)
    order = np.argsort(-vertex_weights, kind="stable")
    for place, vertex in enumerate(order.tolist()):
        side = 1 - int(sides[order[0]]) if place == 1 else int(room[1] > room[0])
        sides[vertex] = side
        room[side] -= vertex_weights[vertex]
    return sides


def rebalance(csr: Csr, sides: np.ndarray, limits: Limits) -> np.ndarray:
    """Return a copy of `sides` within `limits`, moving the cheapest vertices and no others.

    Raises
    ------
    InfeasibleError
        If no split of the vertex weights within the limits was found.
    """
    sides, weights = sides.astype(np.uint8), csr.vertex_weights
    if limits.admit(weights, sides):
        return sides
    level, monitor, rng = prepare(csr), Monitor(), np.random.default_rng(0)
    split = split_of(level, sides, monitor)
    Mover(level, limits, monitor).improve(split, rng, _PASSES, patience=0)
    if limits.admit(weights, sides):
        return sides
    order = np.argsort(level.degrees - 2 * split.external, kind="stable")
    for _ in range(_RESTARTS):
        if (flipped := _flip_into_window(weights, sides, limits, order)) is not None:
            return flipped
        if limits.admit(weights, sides := _packed(weights, limits)):
            return sides
        order = rng.permutation(csr.n)
    raise InfeasibleError(
        f"found no way to split the vertex weights (total {level.total:.10g}, heaviest "
        f"{level.heaviest:.10g}) into sides of at most {limits.first:.10g} and "
        f"{limits.second:.10g}; allow more imbalance"
    )
