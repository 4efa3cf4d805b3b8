"""Restoring the balance of k parts, by raising the price of an excess until it is gone."""

import numpy as np

from semicut.refinement.boundary_annealing import Annealer
from semicut.refinement.penalty import Schedule
from semicut.runtime.jit import kernel_seed
from semicut.runtime.monitor import Monitor
from semicut.state.assignment import Assignment, Task, assign

# A little heat lets an excess wander through full parts to one with room, before a higher price
# makes vertices jump there.
_SCHEDULES = (
    Schedule(8.0, 2.0, 0.1, 0.0, 1.0, 4.0, balancing=True),
    Schedule(40.0, 8.0, 0.15, 0.0, 1.0, 100.0, balancing=True),
    Schedule(40.0, 100.0, 0.15, 0.0, 30.0, 1e6, balancing=True),
    # Several weights, or a guard, may need a long chain of moves through full parts.
    Schedule(1000.0, 100.0, 0.3, 0.0, 0.3, 1e3, balancing=True),
)
#: Their work is in passes over the graph, which counts as at least this large.
_LEAST_SIZE = 1_000_000


def relief_schedules(task: Task) -> list[Schedule]:
    size = max(task.level.csr.size, _LEAST_SIZE)
    return [schedule._replace(work=schedule.work * size) for schedule in _SCHEDULES]


def relieve(
    task: Task, state: Assignment, rng: np.random.Generator, monitor: Monitor
) -> Assignment:
    """Return the parts with exact loads, and within their limits unless the weights are awkward."""
    for turn, schedule in enumerate(relief_schedules(task)):
        state = assign(task, state.labels, state.boundary)
        if np.all(state.loads <= task.limits):
            return state
        annealer, every = Annealer(task, state, monitor, balancing=True), np.ones(task.parts, bool)
        annealer.run(schedule, every, annealer.candidates(0 if turn else np.inf), kernel_seed(rng))
    return assign(task, state.labels, state.boundary)
