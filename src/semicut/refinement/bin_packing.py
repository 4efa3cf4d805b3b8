"""The last resort for awkward vertex weights of one kind: trade them, or pack them afresh."""

import heapq
from collections.abc import Iterator

import numpy as np

from semicut.graph import Csr
from semicut.refinement.refiner import Context
from semicut.refinement.subset_sum import subsets_within
from semicut.refinement.ties import INTERNAL, TARGET, TOWARD
from semicut.runtime.jit import kernel
from semicut.state.partition import FREE, State, Task, assign

_PARTNERS = 16
_PACKING_STEPS = 1_000_000
# A valid answer is worth running this far past the time limit.
_GRACE_SECONDS = 0.15


def fill_empty(task: Task, state: State) -> State:
    """Give each empty part a light vertex of low degree, from a part that can spare one."""
    labels, sizes = state.labels, state.sizes
    if np.count_nonzero(sizes) == sizes.size:
        return state
    empty = np.flatnonzero(sizes == 0).tolist()
    for vertex in np.lexsort((task.level.degrees, task.level.csr.vertex_weights)).tolist():
        if sizes[labels[vertex]] > 1 and not (task.fixed.size and task.fixed[vertex] != FREE):
            sizes[labels[vertex]] -= 1
            labels[vertex] = empty.pop()
            if not empty:
                break
    return assign(task, labels)


def _trade(task: Task, state: State, part: int, partner: int, ties: np.ndarray) -> bool:
    """Exchange vertices until `part` is within its bounds, or has used half the partner's room."""
    labels, (load, other) = state.labels, state.loads[[part, partner], 0]
    least = max(task.floors[part, 0] - load, min(other - task.limits[partner, 0], 0))
    most = min(task.limits[part, 0] - load, max(other - task.floors[partner, 0], 0))
    if least > most:
        least, most = (least, least / 2) if load > task.limits[part, 0] else (most / 2, most)
    if least <= 0 <= most:
        return False
    members = np.flatnonzero((labels == part) | (labels == partner))
    members = members[task.fixed[members] == FREE] if task.fixed.size else members
    others = part + partner - labels[members]
    losses = ties[members, INTERNAL] - ties[members, TOWARD] * (ties[members, TARGET] == others)
    shifts = task.masses[members, 0] * np.where(others == part, 1, -1)
    for subset in subsets_within(shifts, least, most, np.argsort(losses, kind="stable")):
        change = 2 * np.count_nonzero(others[subset] == part) - len(subset)
        if -state.sizes[part] < change < state.sizes[partner]:
            labels[members[subset]] = others[subset]
            return True
    return False


def trade(task: Task, state: State, context: Context) -> State:
    """Mend the most strained part by exchanges with others, for as long as that succeeds."""
    floors, limits, ties = task.floors[:, 0], task.limits[:, 0], None
    for _ in range(_PARTNERS * task.parts):
        above, below = state.loads[:, 0] - limits, floors - state.loads[:, 0]
        strains = above if above.max() > 0 else below
        if strains[part := int(strains.argmax())] <= 0:
            break
        ties = context.survey(task, assign(task, state.labels)) if ties is None else ties
        partners = (
            int(each) for each in np.argsort(strains, kind="stable")[:_PARTNERS] if each != part
        )
        timely = (each for each in partners if context.monitor.remaining() > -_GRACE_SECONDS)
        if not any(_trade(task, state, part, partner, ties) for partner in timely):
            break
        state = assign(task, state.labels)
    return state


def _refitted(csr: Csr, labels: np.ndarray, limits: np.ndarray) -> np.ndarray:
    """Place the vertices heaviest first, each in its own part while that has room.

    One that is turned away may take the places of lighter ones elsewhere, so few vertices move.
    """
    labels, weights, indptr = labels.copy(), csr.vertex_weights, csr.indptr
    room, expected = limits.copy(), limits - np.bincount(labels, weights, limits.size)
    for vertex in np.argsort(-weights, kind="stable").tolist():
        weight, part = weights[vertex], labels[vertex]
        if weight > room[part]:
            expected[part] += weight
            near = labels[csr.indices[indptr[vertex] : indptr[vertex + 1]]]
            near = near[expected[near] >= weight]
            appeal = np.where(room >= weight, expected, room - 2 * limits.sum())
            labels[vertex] = part = near[0] if near.size else np.argmax(appeal)
            expected[part] -= weight
        room[part] -= weight
    return labels


@kernel
def _deal(weights: np.ndarray, order: np.ndarray, limits: np.ndarray) -> np.ndarray:
    labels, excesses = (
        np.empty(weights.size, np.int32),
        [(-limit, part) for part, limit in enumerate(limits)],
    )
    heapq.heapify(excesses)
    for vertex in order:
        excess, labels[vertex] = excesses[0]
        heapq.heapreplace(excesses, (excess + weights[vertex], excesses[0][1]))
    return labels


def dealt(weights: np.ndarray, limits: np.ndarray) -> np.ndarray:
    """Give each vertex, heaviest first, to the part with most room."""
    return _deal(weights, np.argsort(-weights, kind="stable"), limits.copy())


def _packed(weights: np.ndarray, limits: np.ndarray) -> np.ndarray | None:
    """Pack by first fit, heaviest first, backtracking for a bounded number of steps."""
    order = np.argsort(-weights, kind="stable")
    sizes, room, parts = weights[order].tolist(), limits.tolist(), limits.size
    chosen: list[int] = []
    part = 0
    for _ in range(_PACKING_STEPS // parts + len(sizes)):
        size = sizes[len(chosen)]
        # A part with as much room as an earlier one would only repeat that one's search.
        tried = set(room[:part])
        while part < parts and (size > room[part] or room[part] in tried):
            part += 1
        if part < parts:
            room[part] -= size
            chosen.append(part)
            part = 0
            if len(chosen) == len(sizes):
                return np.array(chosen)[np.argsort(order)]
        elif chosen:
            part = chosen.pop()
            room[part] += sizes[len(chosen)]
            part += 1
        else:
            break
    return None


def repackings(task: Task, labels: np.ndarray) -> Iterator[np.ndarray]:
    """Yield starts for `trade`, from the most faithful to `labels` to the surest to fit."""
    csr, limits = task.level.csr, task.limits[:, 0].copy()
    yield labels.copy()
    yield _refitted(csr, labels, limits)
    yield dealt(csr.vertex_weights, limits)
    if (packed := _packed(csr.vertex_weights, limits)) is not None:
        yield packed
