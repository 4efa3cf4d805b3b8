"""Jet (Gilbert, Madduri, Boman and Rajamanickam, 2024): many moves at once, on threads.

Every boundary vertex picks its best part, whatever the balance. A pick is kept if it still gains
once all better picks are made. The balancer then mends the parts. Threads only read the labels,
so the outcome is the same on any number of them.
"""

from typing import NamedTuple

import numpy as np

from semicut.refinement.balancer import rebalance_surveyed
from semicut.refinement.refiner import Context
from semicut.refinement.ties import INTERNAL, TARGET, TOWARD
from semicut.runtime.jit import kernel, signed
from semicut.runtime.monitor import Meter
from semicut.runtime.threads import row_blocks
from semicut.state.partition import State, Task, is_fixed, move, violation


@kernel
def _pick(
    task: Task,
    state: State,
    ties: np.ndarray,
    tolerance: float,
    moved: np.ndarray,
    picks: np.ndarray,
    first: int,
    last: int,
) -> float:
    """Fill `picks`, but for those that have just `moved`. Returns the range's share of the cut."""
    cut = 0.0
    for vertex in range(first, last):
        picks[vertex] = state.labels[vertex]
        if state.boundary[vertex]:
            cut += task.level.degrees[vertex] - ties[vertex, INTERNAL]
            willing = ties[vertex, TOWARD] >= (1 - tolerance) * ties[vertex, INTERNAL]
            if willing and not (moved[vertex] or is_fixed(task, vertex)):
                picks[vertex] = ties[vertex, TARGET]
    return cut / 2


@kernel
def _confirm(
    task: Task,
    labels: np.ndarray,
    ties: np.ndarray,
    picks: np.ndarray,
    moved: np.ndarray,
    touched: np.ndarray,
    first: int,
    last: int,
) -> int:
    """Mark in `moved` the picks that gain after the better ones; touch their neighbours."""
    (indptr, indices, weights, _), visited = task.level.csr, (last - first) // 2
    for vertex in range(first, last):
        own, target, moved[vertex] = labels[vertex], picks[vertex], False
        if target == own:
            continue
        merit, gain = ties[vertex, TOWARD] - ties[vertex, INTERNAL], 0.0
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            head = indices[arc]
            part = labels[head]
            if picks[head] != part:
                lead = ties[head, TOWARD] - ties[head, INTERNAL] - merit
                part = picks[head] if lead > 0 or (lead == 0 and head < vertex) else part
            gain += (weights[arc] if weights.size else 1.0) * (
                signed(part == target) - signed(part == own)
            )
        visited += 2 * signed(indptr[vertex + 1] - indptr[vertex])
        if gain >= 0:
            moved[vertex] = touched[vertex] = True
            for arc in range(indptr[vertex], indptr[vertex + 1]):
                touched[indices[arc]] = True
    return visited


@kernel
def _commit(task: Task, state: State, picks: np.ndarray, moved: np.ndarray) -> int:
    count = 0
    for vertex in range(moved.size):
        if moved[vertex] and state.sizes[state.labels[vertex]] > 1:
            move(task, state, vertex, picks[vertex])
            count += 1
    return count


class Jet(NamedTuple):
    """It ends on the best state that it saw: the least violation, and then the least cut."""

    share: float
    #: A vertex picks a part even at a loss of this share of its ties to its own.
    tolerance: float
    #: It ends after `patience` rounds that gain less than `least_gain` of the cut.
    patience: int
    least_gain: float

    def __call__(self, task: Task, state: State, work: float, context: Context) -> None:
        meter, ties, pool = Meter(), context.survey(task, state), context.pool
        context = context._replace(monitor=context.monitor.metered(meter))
        blocks, picks = row_blocks(task.level.csr.indptr), np.empty_like(state.labels)
        moved, touched = np.zeros((2, picks.size), bool)
        best, least, idle = state, (np.inf, np.inf), 0
        while True:
            cut = sum(
                pool.map(
                    lambda rows: _pick(task, state, ties, self.tolerance, moved, picks, *rows),
                    blocks,
                )
            )
            rank = violation(task, state), cut
            idle = 0 if rank < (least[0], (1 - self.least_gain) * least[1]) else idle + 1
            if rank < least:
                best, least = State(*(array.copy() for array in state)), rank
            if idle >= self.patience or meter.arcs >= work or context.monitor.expired():
                break
            context.monitor.visit(
                sum(
                    pool.map(
                        lambda rows: _confirm(
                            task, state.labels, ties, picks, moved, touched, *rows
                        ),
                        blocks,
                    )
                )
            )
            _commit(task, state, picks, moved)
            context.survey(task, state, touched)
            if violation(task, state):
                rebalance_surveyed(task, state, touched, context)
                context.survey(task, state, touched)
        for array, kept in zip(state, best, strict=True):
            array[:] = kept
