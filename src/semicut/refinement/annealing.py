"""Simulated annealing of all parts at once, on their boundary.

A part beyond its floor or limit pays a rising price. So vertices can move round a cycle of full
parts, which no sequence of balanced moves allows. Ranges of parts are annealed on threads, after
the seam between them.
"""

from typing import NamedTuple

import numpy as np

from semicut.graph import Csr
from semicut.refinement.refiner import Context, group_count
from semicut.refinement.schedule import NOISE, Schedule, temperature_and_price
from semicut.refinement.ties import INTERNAL, LOOKAHEAD, RIVAL, TARGET, TOWARD, new_pull, survey
from semicut.runtime.jit import (
    inline,
    kernel,
    kernel_seed,
    next_random,
    prefetch,
    random_below,
    signed,
    unsigned,
)
from semicut.state.level import cycle_share
from semicut.state.partition import State, Task, beyond_bounds, is_fixed, move, penalty, strain

#: Above this excess, in typical vertices, a part's inner vertices may leave it too.
_LARGE_EXCESS = 8.0
#: The seam may hold this share of the boundary, and moves by at most this many edges.
_WIDEST_SEAM, _SEAM_DEPTH = 0.13, 1
_UNSEEN, _IDLE, _LISTED, _FROZEN = range(4)


@inline
def _must_shed(task: Task, state: State, part: int, schedule: Schedule) -> bool:
    """Whether the part must lose more than its boundary may be able to."""
    most = 0.0
    for kind in range(task.scales.size):
        most = max(most, strain(task, part, kind, state.loads[part, kind]))
    return most > (0.0 if schedule.balancing else _LARGE_EXCESS)


@kernel
def _candidates(task: Task, state: State, schedule: Schedule) -> np.ndarray:
    """Mark the boundary, the isolated vertices, and all of each part that must shed."""
    shedding, marks = np.empty(state.sizes.size, np.bool_), np.empty_like(state.boundary)
    for part in range(shedding.size):
        shedding[part] = _must_shed(task, state, part, schedule)
    for vertex, part in enumerate(state.labels):
        marks[vertex] = state.boundary[vertex] | shedding[part] | (task.level.degrees[vertex] == 0)
    return marks


@inline
def _retie(ties: np.ndarray, head: int, part: int, own: int, target: int, weight: float) -> None:
    """Update the row of `head`, in `part`, for a neighbour that moved from `own` to `target`."""
    aim = unsigned(ties[head, TARGET])
    ties[head, INTERNAL] += weight * (signed(part == target) - signed(part == own))
    ties[head, TOWARD] += weight * (signed(aim == target) - signed(aim == own)) * (aim != part)
    if (aim != target) & (part != target):
        if ties[head, TOWARD] <= 0:
            ties[head, TOWARD], ties[head, TARGET] = weight, target
            ties[head, RIVAL] += weight * (ties[head, RIVAL] > 0)
        else:
            ties[head, RIVAL] += weight


@kernel
def _anneal(
    task: Task,
    state: State,
    active: tuple[int, int],
    seeds: np.ndarray,
    status: np.ndarray,
    ties: np.ndarray,
    noise: np.ndarray,
    schedule: Schedule,
    work: float,
    random: int,
) -> tuple[np.ndarray, int]:
    """Anneal the `active` parts from surveyed `seeds`. Returns the boundary, and the work."""
    csr, degrees, labels, loads = task.level.csr, task.level.degrees, state.labels, state.loads
    (indptr, indices, weights, _), several = csr, task.scales.size > 1
    pull, listed, visited, unit, samples = new_pull(state.sizes.size), seeds.size, 0, 0.0, 0
    queue = np.empty(2 * state.sizes[active[0] : active[1]].sum() + 1, np.uint32)
    for place, vertex in enumerate(seeds):
        if not active[0] <= ties[vertex, TARGET] < active[1]:
            survey(csr, labels, active, vertex, (random >> 24) | 1, pull, ties)
        status[vertex], queue[place] = _LISTED, vertex
        if ties[vertex, TOWARD] > 0 and samples * 8 <= place:
            unit, samples = unit + np.log(ties[vertex, TOWARD]), samples + 1
    unit = np.exp(unit / samples) if samples else task.level.unit
    sweeps, progress = 0, 0.0
    while progress < 1:
        progress = min(max(sweeps / schedule.sweeps, visited / work), 1.0)
        if schedule.balancing and not beyond_bounds(loads, task.floors, task.limits, task.scales):
            break
        heat, price = temperature_and_price(schedule, progress, unit)
        random, sweeps = next_random(random), sweeps + 1
        offset, kept, place, earlier = random >> 30, 0, 0, listed
        while place < listed:
            vertex, coming = queue[place], queue[min(place + LOOKAHEAD, listed - 1)]
            prefetch(ties, 4 * coming)
            prefetch(labels, coming)
            prefetch(indptr, coming)
            place += 1
            own, target = unsigned(labels[vertex]), unsigned(ties[vertex, TARGET])
            internal, toward, rival = (
                ties[vertex, INTERNAL],
                ties[vertex, TOWARD],
                ties[vertex, RIVAL],
            )
            # Dropping only earlier entries keeps the queue within twice the vertices.
            alone = toward <= 1e-9 * internal and place <= earlier
            if (
                alone
                and 0 < degrees[vertex] <= internal * (1 + 1e-9)
                and not _must_shed(task, state, own, schedule)
            ):
                status[vertex] = _IDLE
                continue
            queue[kept] = vertex
            kept += 1
            allowed, relief = heat * noise[unsigned(offset + place) & unsigned(noise.size - 1)], 0.0
            if (
                several
                or loads[own, 0] > task.limits[own, 0]
                or loads[target, 0] < task.floors[target, 0]
            ):
                relief = -price * min(penalty(task, state, vertex, own, -1.0), 0.0)
                relief -= price * min(penalty(task, state, vertex, target, 1.0), 0.0)
            if internal - max(toward, rival) > allowed + relief:
                continue
            if state.sizes[own] == 1 or is_fixed(task, vertex):
                continue
            start, stop = indptr[vertex], indptr[vertex + 1]
            if rival > toward * (1 + 1e-9):
                random = next_random(random)
                survey(csr, labels, active, vertex, (random >> 24) | 1, pull, ties)
                toward, target = ties[vertex, TOWARD], unsigned(ties[vertex, TARGET])
                visited += 2 * signed(stop - start)
            allowed -= price * penalty(task, state, vertex, own, -1.0)
            if (
                target == own
                or internal - toward + price * penalty(task, state, vertex, target, 1.0) > allowed
            ):
                random, toward = next_random(random), 0.0
                if internal <= allowed and (relief > 0 or start == stop):
                    # It can afford to leave all its neighbours.
                    target = unsigned(active[0] + random_below(random, active[1] - active[0]))
                elif ties[vertex, RIVAL] > 0 and internal - rival <= allowed:
                    target = unsigned(
                        labels[indices[start + random_below(random, signed(stop - start))]]
                    )
                    if target == own or not active[0] <= signed(target) < active[1]:
                        continue
                    for arc in range(start, stop):
                        weight = weights[arc] if weights.size else 1.0
                        toward += weight * (unsigned(labels[indices[arc]]) == target)
                    visited += signed(stop - start)
                else:
                    continue
                cost = internal - toward + price * penalty(task, state, vertex, target, 1.0)
                if target == own or cost > allowed or state.sizes[target] == 0:
                    continue
                ties[vertex, RIVAL] = max(ties[vertex, RIVAL], ties[vertex, TOWARD])

            for arc in range(start, stop):
                prefetch(ties, 4 * indices[arc])
                prefetch(labels, indices[arc])
            move(task, state, vertex, target)
            joined, visited = 0.0, visited + 4 + 2 * signed(stop - start)
            for arc in range(start, stop):
                head = indices[arc]
                part, weight = unsigned(labels[head]), weights[arc] if weights.size else 1.0
                joined += weight * (part == target)
                if not active[0] <= signed(part) < active[1] or status[head] == _FROZEN:
                    continue
                if status[head] != _LISTED:
                    if status[head] == _UNSEEN:
                        ties[head, INTERNAL], ties[head, TARGET] = degrees[head], target
                    ties[head, TOWARD], ties[head, RIVAL] = 0.0, 0.0
                    status[head], queue[listed] = _LISTED, head
                    listed += 1
                _retie(ties, head, part, own, target, weight)
            ties[vertex, INTERNAL], ties[vertex, TOWARD], ties[vertex, TARGET] = (
                joined,
                internal,
                own,
            )
        visited += listed + 1
        listed = kept
    return queue[:listed], visited


@kernel
def _mark_seam(
    csr: Csr,
    state: State,
    groups: np.ndarray,
    seeds: np.ndarray,
    ties: np.ndarray,
    status: np.ndarray,
) -> np.ndarray:
    """Unfreeze the vertices near another group. Returns those just beyond, which stay frozen."""
    labels, queue, count = state.labels, np.empty(state.labels.size + 1, np.uint32), 0
    for vertex in seeds:
        if groups[signed(ties[vertex, TARGET])] != groups[labels[vertex]]:
            status[vertex], queue[count] = _UNSEEN, vertex
            count += 1
    first = 0
    for _ in range(_SEAM_DEPTH + 1):
        layer, first = queue[first:count], count
        for place, vertex in enumerate(layer):
            prefetch(csr.indices, csr.indptr[layer[min(place + LOOKAHEAD, layer.size - 1)]])
            for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
                head = csr.indices[arc]
                queue[count] = head
                count += status[head] == _FROZEN
                status[head] = _UNSEEN
    for vertex in queue[first:count]:
        status[vertex] = _FROZEN
    return queue[first:count]


def _groups(
    task: Task, state: State, seeds: np.ndarray, ties: np.ndarray, work: float
) -> np.ndarray | None:
    """Return each part's group, among as many as leave the seam between them narrow."""
    count, sample = group_count(task, work), seeds[:: seeds.size // 4096 | 1]
    while count > 1:
        groups, targets = (
            np.arange(task.parts) * count // task.parts,
            ties[sample, TARGET].astype(int),
        )
        if np.mean(groups[state.labels[sample]] != groups[targets]) < _WIDEST_SEAM:
            return groups
        count //= 2
    return None


@kernel
def _adopt(state: State, own: State, first: int, last: int) -> None:
    """Take over a range of parts from a copy of the state."""
    for vertex, part in enumerate(own.labels):
        inside = (first <= part) & (part < last)
        state.labels[vertex] = part if inside else state.labels[vertex]
        state.boundary[vertex] = own.boundary[vertex] if inside else state.boundary[vertex]
    for part in range(first, last):
        state.sizes[part] = own.sizes[part]
        for kind in range(own.loads.shape[1]):
            state.loads[part, kind] = own.loads[part, kind]


def _run(
    task: Task,
    state: State,
    active: tuple[int, int],
    seeds: np.ndarray,
    status: np.ndarray,
    schedule: Schedule,
    work: float,
    random: int,
    context: Context,
) -> None:
    csr, monitor = task.level.csr, context.monitor
    state.boundary[seeds] = False
    for turn, piece in enumerate(schedule.pieces(work, csr.n, monitor)):
        seeds, visited = _anneal(
            task, state, active, seeds, status, context.ties, NOISE, *piece, random + turn
        )
        monitor.visit(visited)
    state.boundary[seeds] = True


class Annealing(NamedTuple):
    """The result may be worse than the start, or slightly out of balance."""

    share: float
    schedule: Schedule
    #: The last price on the graph itself, if that is higher.
    final_price: float = 0.0

    def __call__(self, task: Task, state: State, work: float, context: Context) -> None:
        schedule, csr, every = self.schedule, task.level.csr, (0, task.parts)
        if not schedule.balancing:
            # Only cycles pull a boundary straight again: on a tree or a road, heat just loses it.
            cycles = cycle_share(csr)
            schedule = schedule._replace(
                hottest=schedule.hottest * cycles, coldest=schedule.coldest * cycles
            )
        if context.finest and self.final_price:
            schedule = schedule._replace(stiffest=self.final_price)
        seeds = np.flatnonzero(marks := _candidates(task, state, schedule)).astype(np.uint32)
        ties, rng = context.survey(task, state, marks), context.rng
        work = min(work, schedule.sweeps * seeds.size * csr.size / csr.n)
        if schedule.balancing or (groups := _groups(task, state, seeds, ties, work)) is None:
            return _run(
                task,
                state,
                every,
                seeds,
                np.zeros(csr.n, np.uint8),
                schedule,
                work,
                kernel_seed(rng),
                context,
            )
        # The seam goes first, so that the groups have the last word on their balance.
        status, per_seed = np.full(csr.n, _FROZEN, np.uint8), work / seeds.size
        rim, seam = (
            _mark_seam(csr, state, groups, seeds, ties, status),
            seeds[status[seeds] == _UNSEEN],
        )
        _run(
            task,
            state,
            every,
            seam,
            status,
            schedule,
            per_seed * seam.size,
            kernel_seed(rng),
            context,
        )
        marks[rim] = True
        context.survey(task, state, marks)
        listed, ends = state.boundary.copy(), np.searchsorted(groups, np.arange(groups[-1] + 2))
        listed[seeds[status[seeds] == _FROZEN]] = True
        seeds = np.flatnonzero(listed).astype(np.uint32)
        owners = groups[state.labels[seeds]]

        def anneal_group(job: tuple[int, int]) -> State:
            # Threads that wrote to one array would keep taking its cache lines from each other.
            own, mine = State(*(array.copy() for array in state)), seeds[owners == job[0]]
            active, unseen = (ends[job[0]], ends[job[0] + 1]), np.zeros(csr.n, np.uint8)
            _run(task, own, active, mine, unseen, schedule, per_seed * mine.size, job[1], context)
            return own

        jobs = [(group, kernel_seed(rng)) for group in range(ends.size - 1)]
        for group, own in enumerate(context.pool.map(anneal_group, jobs)):
            _adopt(state, own, ends[group], ends[group + 1])
