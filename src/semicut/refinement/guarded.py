"""Annealing the graph itself, for what clusters cannot express: volume, and connected parts."""

from typing import NamedTuple

import numpy as np

from semicut.graph import Csr
from semicut.refinement.refiner import Context
from semicut.refinement.schedule import NOISE, Schedule, temperature_and_price
from semicut.runtime.jit import inline, kernel, kernel_seed, next_random, random_below, signed
from semicut.state.partition import State, Task, beyond_bounds, is_fixed, move, penalty

#: A move is refused unless a search of this many arcs shows that its part stays connected.
_SEARCHED_ARCS, _SEARCHED_FOR_BALANCE = 600, 30_000


class Goals(NamedTuple):
    connected: bool
    volume: bool = False
    #: Each vertex's size, for the volume; and, unless empty, what it pays away from its home.
    sizes: np.ndarray = np.empty(0)
    move_costs: np.ndarray = np.empty(0)
    homes: np.ndarray = np.empty(0, np.int32)


@inline
def _slot(csr: Csr, tally: np.ndarray, used: np.ndarray, vertex: int, part: int) -> int:
    """Return the row of `tally` that counts the vertex's neighbours in `part`, or else -1."""
    for row in range(signed(csr.indptr[vertex]), signed(csr.indptr[vertex]) + used[vertex]):
        if tally[row, 0] == part:
            return row
    return -1


@inline
def _recount(
    csr: Csr, tally: np.ndarray, used: np.ndarray, vertex: int, part: int, change: int
) -> None:
    row, end = _slot(csr, tally, used, vertex, part), signed(csr.indptr[vertex]) + used[vertex]
    if row < 0:
        tally[end, 0], tally[end, 1] = part, change
        used[vertex] += 1
    elif tally[row, 1] + change:
        tally[row, 1] += change
    else:
        tally[row, 0], tally[row, 1] = tally[end - 1, 0], tally[end - 1, 1]
        used[vertex] -= 1


@inline
def _cost(
    csr: Csr,
    goals: Goals,
    labels: np.ndarray,
    tally: np.ndarray,
    used: np.ndarray,
    vertex: int,
    target: int,
) -> float:
    own, cost = labels[vertex], 0.0
    if goals.move_costs.size:
        cost = goals.move_costs[vertex] * (
            signed(own == goals.homes[vertex]) - signed(target == goals.homes[vertex])
        )
    if goals.volume:
        cost += goals.sizes[vertex] * (signed(_slot(csr, tally, used, vertex, own) >= 0) - 1)
    for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
        head = csr.indices[arc]
        part = labels[head]
        if not goals.volume:
            cost += (csr.weights[arc] if csr.weights.size else 1.0) * (
                signed(part == own) - signed(part == target)
            )
            continue
        if part != own and tally[_slot(csr, tally, used, head, own), 1] == 1:
            cost -= goals.sizes[head]
        if part != target and _slot(csr, tally, used, head, target) < 0:
            cost += goals.sizes[head]
    return cost


@inline
def _stays_connected(
    csr: Csr,
    labels: np.ndarray,
    vertex: int,
    marks: np.ndarray,
    stamp: int,
    queue: np.ndarray,
    most: int,
) -> tuple[bool, int]:
    """Search from one neighbour in the part for the others, which get the mark `stamp`."""
    own, missing, count, scanned, visited = labels[vertex], 0, 1, 0, 0
    for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
        if labels[csr.indices[arc]] == own:
            queue[0], marks[csr.indices[arc]] = csr.indices[arc], stamp
            missing += 1
    if missing:
        marks[vertex] = marks[queue[0]] = stamp + 1
    while missing > 1 and scanned < count and visited < most:
        tail = queue[scanned]
        scanned += 1
        for arc in range(csr.indptr[tail], csr.indptr[tail + 1]):
            head = csr.indices[arc]
            visited += 1
            if labels[head] == own and marks[head] <= stamp:
                missing -= marks[head] == stamp
                marks[head], queue[count] = stamp + 1, head
                count += 1
    return missing <= 1, visited


@kernel
def _anneal(
    task: Task,
    state: State,
    goals: Goals,
    noise: np.ndarray,
    unit: float,
    schedule: Schedule,
    work: float,
    random: int,
) -> int:
    """Change `state` by moves to a neighbour's part; return the work."""
    csr, labels = task.level.csr, state.labels
    n, indptr, indices = labels.size, csr.indptr, csr.indices
    tally, used = np.empty((indices.size, 2), np.int32), np.zeros(n, np.int64)
    marks, queue, stamp = np.zeros(n, np.int64), np.empty(n, np.uint32), 1
    for vertex in range(n):
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            _recount(csr, tally, used, vertex, labels[indices[arc]], 1)
    # Most vertices have only their own part beside them, and one byte says so.
    inner = np.zeros(n, np.bool_)
    most = _SEARCHED_FOR_BALANCE if schedule.balancing else _SEARCHED_ARCS
    sweeps, visited, progress = 0, 0, 0.0
    while progress < 1:
        progress = min(max(sweeps / schedule.sweeps, visited / work), 1.0)
        if schedule.balancing and not beyond_bounds(
            state.loads, task.floors, task.limits, task.scales
        ):
            break
        heat, price = temperature_and_price(schedule, progress, unit)
        sweeps, visited = sweeps + 1, visited + n // 4 + 1
        for vertex in range(n):
            if inner[vertex]:
                continue
            own, start = labels[vertex], signed(indptr[vertex])
            inner[vertex] = used[vertex] == 0 or (used[vertex] == 1 and tally[start, 0] == own)
            if inner[vertex] or state.sizes[own] == 1 or is_fixed(task, vertex):
                continue
            random = next_random(random)
            place = random_below(random, used[vertex])
            place = (place + signed(tally[start + place, 0] == own)) % used[vertex]
            target, degree = tally[start + place, 0], signed(indptr[vertex + 1]) - start
            random = next_random(random)
            allowed = heat * noise[random_below(random, noise.size)]
            allowed -= price * (
                penalty(task, state, vertex, own, -1.0) + penalty(task, state, vertex, target, 1.0)
            )
            visited += 4 + degree
            if _cost(csr, goals, labels, tally, used, vertex, target) > allowed:
                continue
            if goals.connected:
                stamp += 2
                safe, searched = _stays_connected(csr, labels, vertex, marks, stamp, queue, most)
                visited += searched
                if not safe:
                    continue
            move(task, state, vertex, target)
            visited += 2 * degree
            for arc in range(start, start + degree):
                _recount(csr, tally, used, indices[arc], own, -1)
                _recount(csr, tally, used, indices[arc], target, 1)
                inner[indices[arc]] = False
    return visited


class GuardedAnnealing(NamedTuple):
    """With `goals.connected`, no part is split."""

    share: float
    schedule: Schedule
    goals: Goals

    def __call__(self, task: Task, state: State, work: float, context: Context) -> None:
        csr, monitor = task.level.csr, context.monitor
        costs = self.goals.sizes if self.goals.volume else csr.weights
        sample = (sample := costs[:: costs.size // 4096 | 1])[sample > 0]
        unit = float(np.median(sample)) if sample.size else 1.0
        for piece in self.schedule.pieces(
            min(work, self.schedule.sweeps * csr.size), 10 * csr.arcs, monitor
        ):
            monitor.visit(
                _anneal(task, state, self.goals, NOISE, unit, *piece, kernel_seed(context.rng))
            )
        state.boundary[:] = True
