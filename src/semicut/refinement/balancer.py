"""Restoring the floors and limits greedily, by the moves that cost least for their weight."""

from typing import NamedTuple

import numpy as np

from semicut.refinement.queue import FLAG, SLOT, bucket_of, new_queue, push, remove, top
from semicut.refinement.refiner import Context
from semicut.refinement.ties import INTERNAL, TOWARD, new_pull
from semicut.runtime.jit import inline, kernel, signed
from semicut.state.partition import State, Task, is_fixed, move, penalty, strain, violation

_ROUNDING = 1e-12
#: An inner vertex, unless a leaf, counts as this much dearer: scattered ones lead to no gains.
_SEEDING_COST = 3.0


@inline
def _count_strained(task: Task, state: State, part: int) -> tuple[int, int]:
    """Return whether a part is above a limit, and whether it is below a floor."""
    over, under = 0, 0
    for kind in range(task.scales.size):
        beyond = strain(task, part, kind, state.loads[part, kind])
        over, under = over | (beyond > 0), under | (beyond < 0)
    return over, under


@inline
def _merit(task: Task, vertex: int, gain: float) -> float:
    size = task.level.csr.vertex_weights[vertex] * task.scales[0] if task.scales.size == 1 else 1.0
    return gain * size if gain > 0 else gain / max(size, 1e-9)


@kernel
def _rebalance(task: Task, state: State, ties: np.ndarray, touched: np.ndarray) -> int:
    """Make moves that lower the parts' price. Marks in `touched` whose ties have changed.

    `ties` is filled for the boundary. A vertex goes to a neighbour's part if one will do, and
    else to any part, where its neighbours can then follow it.
    """
    (indptr, indices, weights, _), labels, parts = task.level.csr, state.labels, state.sizes.size
    queue, pull = new_queue(np.zeros((labels.size, 4), np.int32), task.level.unit), new_pull(parts)
    gains, heavy = np.empty(labels.size), np.empty(parts, np.bool_)
    overloaded, starving, taker, visited = 0, 0, 0, labels.size
    for part in range(parts):
        heavy[part], under = _count_strained(task, state, part)
        overloaded, starving = overloaded + heavy[part], starving + under
    for vertex in range(labels.size):
        gain = merit = -task.level.degrees[vertex]
        if state.boundary[vertex]:
            gain = merit = ties[vertex, TOWARD] - ties[vertex, INTERNAL]
        elif indptr[vertex + 1] - indptr[vertex] > 1:
            merit *= _SEEDING_COST
        gains[vertex] = gain
        if (starving or heavy[labels[vertex]]) and not is_fixed(task, vertex):
            push(queue, 0, vertex, _merit(task, vertex, merit))
    # The least weight that no part would take from one that is overloaded, or that is not.
    refused = np.full(2, np.inf)
    while overloaded + starving:
        vertex = top(queue, 0)
        if vertex < 0:
            break
        bucket, own = queue.links[vertex, SLOT], signed(labels[vertex])
        remove(queue, vertex)
        relief = -penalty(task, state, vertex, own, -1.0)
        if (relief <= 0 and not starving) or state.sizes[own] == 1:
            continue
        start, stop, target, relief = indptr[vertex], indptr[vertex + 1], -1, relief - _ROUNDING
        visited += 10 + 3 * signed(stop - start)
        for arc in range(start, stop):
            pull[labels[indices[arc]]] += weights[arc] if weights.size else 1.0
        internal, toward, pull[own] = pull[own], 0.0, 0.0
        for arc in range(start, stop):
            part = signed(labels[indices[arc]])
            if pull[part] > toward and penalty(task, state, vertex, part, 1.0) < relief:
                toward, target = pull[part], part
            pull[part] = 0.0
        gains[vertex], weight = toward - internal, task.level.csr.vertex_weights[vertex]
        if bucket_of(queue, _merit(task, vertex, gains[vertex])) < bucket:
            push(queue, 0, vertex, _merit(task, vertex, gains[vertex]))
            continue
        # Looking at every part is dear, so it is only for a vertex that its own part can spare.
        roaming = (
            target < 0 and relief > -2 * _ROUNDING and 0 < weight < refused[signed(relief > 0)]
        )
        for _ in range(parts if roaming else 0):
            if (
                taker != own
                and state.sizes[taker]
                and penalty(task, state, vertex, taker, 1.0) < relief
            ):
                target = taker
                break
            taker, visited = (taker + 1) % parts, visited + 1
        if target < 0:
            if roaming and task.scales.size == 1:
                refused[signed(relief > 0)] = weight
            continue
        for sign in (-1, 1):
            for part in (own, target):
                over, under = _count_strained(task, state, part)
                overloaded, starving = overloaded + sign * over, starving + sign * under
            if sign < 0:
                move(task, state, vertex, target)
        queue.links[vertex, FLAG] = state.boundary[vertex] = touched[vertex] = True
        for arc in range(start, stop):
            head = indices[arc]
            state.boundary[head] = touched[head] = True
            if labels[head] != target and not (queue.links[head, FLAG] or is_fixed(task, head)):
                gains[head] += (weights[arc] if weights.size else 1.0) * (1 + (labels[head] == own))
                push(queue, 0, head, _merit(task, head, gains[head]))
    return visited


def rebalance_surveyed(task: Task, state: State, touched: np.ndarray, context: Context) -> None:
    context.monitor.visit(_rebalance(task, state, context.ties, touched))


class Balancer(NamedTuple):
    """It takes the work that it needs. Awkward weights may leave some violation."""

    rounds: int
    share: float = 0.0

    def __call__(self, task: Task, state: State, work: float, context: Context) -> None:
        before, touched = np.inf, None
        for _ in range(self.rounds):
            if not 0 < (now := violation(task, state)) < before:
                return
            context.survey(task, state, touched)
            before, touched = now, np.zeros_like(state.boundary)
            rebalance_surveyed(task, state, touched, context)
