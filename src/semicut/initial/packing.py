"""Dealing whole pieces of a graph to the sides or the parts."""

import heapq

import numpy as np

from semicut.graph import Csr, Limits, components
from semicut.refinement.bin_packing import dealt, trade
from semicut.refinement.refiner import Context
from semicut.runtime.jit import kernel
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL
from semicut.state.level import prepare
from semicut.state.partition import NONE_FIXED, Task, assign, pose, violation

_UNPLACED = 2


@kernel
def _place_pieces(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    members: np.ndarray,
    offsets: np.ndarray,
    piece_weights: np.ndarray,
    room: np.ndarray,
    sides: np.ndarray,
) -> None:
    """Fill `sides` piece by piece; piece p is `members[offsets[p]:offsets[p + 1]]`."""
    for piece in range(piece_weights.size):
        pull = 0.0
        for place in range(offsets[piece], offsets[piece + 1]):
            for arc in range(indptr[members[place]], indptr[members[place] + 1]):
                if sides[indices[arc]] != _UNPLACED:
                    weight = weights[arc] if weights.size else 1.0
                    pull += weight if sides[indices[arc]] else -weight
        side = 1 if pull > 0 else 0
        if pull == 0 or piece_weights[piece] > room[side]:
            side = 1 if room[1] > room[0] else 0
        room[side] -= piece_weights[piece]
        for place in range(offsets[piece], offsets[piece + 1]):
            sides[members[place]] = side


def pack_pieces(csr: Csr, pieces: np.ndarray, limits: Limits) -> np.ndarray:
    """Return sides that keep together the vertices with equal labels in `pieces` (from 0).

    Heaviest first, each piece goes to the side that it has more edges to, or to the roomier
    side if it has no preference or does not fit. The result may exceed the limits.

    Examples
    --------
    >>> from semicut.graph import from_edges
    >>> path = from_edges(5, [0, 1, 2, 3], [1, 2, 3, 4])
    >>> pack_pieces(path.csr, np.array([0, 0, 1, 1, 2]), Limits(3, 3)).tolist()
    [0, 0, 1, 1, 1]
    """
    sizes, totals = np.bincount(pieces), np.bincount(pieces, csr.vertex_weights)
    order = np.lexsort((-sizes, -totals))[: np.count_nonzero(sizes)]
    turn = np.empty(sizes.size, np.int64)
    turn[order] = np.arange(order.size)
    members = np.argsort(turn[pieces], kind="stable")
    offsets = np.concatenate([[0], np.cumsum(sizes[order])])
    sides = np.full(csr.n, _UNPLACED, np.uint8)
    _place_pieces(*csr[:3], members, offsets, totals[order], np.array(limits, float), sides)
    return sides


@kernel
def _place_vertices(csr: Csr, order: np.ndarray, room: np.ndarray, labels: np.ndarray) -> None:
    # Room only shrinks, so an entry of the heap is brought up to date when it comes to the top.
    pull, emptiest = np.zeros(room.size), [(-left, part) for part, left in enumerate(room)]
    heapq.heapify(emptiest)
    for turn, vertex in enumerate(order):
        weight, best = csr.vertex_weights[vertex], -1
        for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
            part = labels[csr.indices[arc]]
            if part >= 0 and room[part] >= weight:
                pull[part] += csr.weights[arc] if csr.weights.size else 1.0
                best = part if best < 0 or pull[part] > pull[best] else best
        for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
            pull[labels[csr.indices[arc]]] = 0.0
        if best < 0 or turn < room.size:
            while -emptiest[0][0] > room[emptiest[0][1]]:
                heapq.heapreplace(emptiest, (-room[emptiest[0][1]], emptiest[0][1]))
            best = emptiest[0][1]
        labels[vertex] = best
        room[best] -= weight


def pack_vertices(task: Task) -> np.ndarray:
    """Seed the parts with the heaviest vertices; each other one follows its edges if it fits."""
    csr, room = task.level.csr, task.limits[:, 0]
    labels, order = np.full(csr.n, -1, np.int32), np.argsort(-csr.vertex_weights, kind="stable")
    room = room * (task.level.total / (task.masses[:, 0].sum() or 1.0))
    _place_vertices(csr, order, room, labels)
    return labels


def pack_components(
    task: Task, coarsest: Csr, rng: np.random.Generator, monitor: Monitor
) -> np.ndarray | None:
    """Return parts that cut no edge, if whole components can be packed into them."""
    csr, limit = task.level.csr, task.limits.max()
    # A component that is too heavy mostly shows on the coarsest level, which is quick to search.
    heaviest = max(limit, coarsest.vertex_weights.max())
    if task.scales.size > 1 or components(coarsest, heaviest)[0] == 0:
        return None
    count, owners = components(csr, limit)
    monitor.visit(csr.size)
    if count < task.parts:
        return None
    weights = np.bincount(owners, csr.vertex_weights, count)
    islands = prepare(
        Csr(np.zeros(count + 1, np.uint32), csr.indices[:0], csr.weights[:0], weights)
    )
    packing = pose(islands, weights.reshape(-1, 1), task.floors, task.limits, NONE_FIXED)
    context = Context.on(packing, True, rng, monitor, SERIAL)
    state = trade(packing, assign(packing, dealt(weights, task.limits[:, 0])), context)
    return None if violation(packing, state) or not state.sizes.all() else state.labels[owners]
