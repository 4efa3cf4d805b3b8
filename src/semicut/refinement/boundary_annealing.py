"""Simulated annealing of all parts at once, on their boundary.

A part above its limit pays a penalty, which acts as a price on its weight. So vertices can move
round a cycle of full parts, which no sequence of balanced moves allows.
"""

import numpy as np

from semicut.graph import Csr
from semicut.refinement.penalty import (
    PartLoads,
    Schedule,
    heat_and_stiffness,
    load_scales,
    part_loads,
    penalty,
    shift_load,
)
from semicut.runtime.jit import (
    inline,
    kernel,
    next_random,
    prefetch,
    random_below,
    signed,
    unsigned,
)
from semicut.runtime.monitor import Monitor
from semicut.state.assignment import Assignment, Task

#: Above this excess, in typical vertices, a part's inner vertices may leave it too.
_PRESSING_EXCESS = 8.0
_LOOKAHEAD, _CACHED_VERTICES = 12, 20_000
_NOISE_SIZE = 4096
#: A move is made if it costs less than the heat times one of these exponential deviates.
_NOISE = np.random.default_rng(0).permutation(-np.log((np.arange(_NOISE_SIZE) + 0.5) / _NOISE_SIZE))
# The columns of `ties`: a vertex's edge weight to its own part, at least that to its target,
# and at most that to any third part.
_INTERNAL, _TOWARD, _RIVAL, _TARGET = range(4)
_UNSEEN, _IDLE, _LISTED, _FROZEN = range(4)
# One call returns after about this many arcs, so that the clock and Ctrl-C are heard.
_WORK_PER_CALL = 50_000_000


@inline
def _pressed(parts: PartLoads, part: int, schedule: Schedule) -> bool:
    """Whether the part must shed more than its boundary may be able to."""
    most = -np.inf
    for kind in range(parts.excess.shape[1]):
        most = max(most, parts.excess[part, kind])
    return most > (0.0 if schedule.balancing else _PRESSING_EXCESS)


@inline
def _survey(
    csr: Csr,
    labels: np.ndarray,
    active: np.ndarray,
    vertex: int,
    salt: int,
    pull: np.ndarray,
    ties: np.ndarray,
) -> None:
    """Fill the vertex's row of `ties`. `pull` is zero before and after."""
    start, stop, own = csr.indptr[vertex], csr.indptr[vertex + 1], labels[vertex]
    for arc in range(start, stop):
        part = unsigned(labels[csr.indices[arc]])
        # Another thread may be moving a neighbour between parts that are not active here.
        pull[part if active[part] else unsigned(pull.size - 1)] += (
            csr.weights[arc] if csr.weights.size else 1.0
        )
    ties[vertex, _INTERNAL], pull[own] = pull[own], 0.0
    best, second, target = 0.0, 0.0, own
    for arc in range(start, stop):
        part = labels[csr.indices[arc]]
        weight = pull[unsigned(part)] * (1.0 + ((part * salt >> 12) & 255) * 1e-12)
        pull[unsigned(part)] = 0.0
        second = max(second, min(best, weight))
        target = part if weight > best else target
        best = max(best, weight)
    ties[vertex, _TOWARD], ties[vertex, _RIVAL], ties[vertex, _TARGET] = best, second, target


@kernel
def _anneal(
    csr: Csr,
    degrees: np.ndarray,
    masses: np.ndarray,
    fixed: np.ndarray,
    labels: np.ndarray,
    parts: PartLoads,
    scratch: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray],
    listed: int,
    schedule: Schedule,
    state: int,
) -> tuple[int, int]:
    """Change `labels` and `parts`; `queue[:listed]` is the boundary. Returns it and the work."""
    indptr, indices, weights, _ = csr
    ties, status, queue, noise = scratch
    pull, visited, unit, arcs = np.zeros(parts.active.size + 1), 0, 0.0, 0
    for place in range(listed):
        vertex, state = queue[place], next_random(state)
        prefetch(indices, indptr[queue[min(place + _LOOKAHEAD, listed - 1)]])
        _survey(csr, labels, parts.active, vertex, (state >> 24) | 1, pull, ties)
        status[vertex] = _LISTED
        degree = signed(indptr[vertex + 1] - indptr[vertex])
        visited += 2 * degree
        if ties[vertex, _TOWARD] > 0 and place & 7 == 0:
            unit += np.log(ties[vertex, _TOWARD])
            arcs += 1
    unit = np.exp(unit / max(arcs, 1))
    sweeps, progress, surveyed = 0, 0.0, visited
    while progress < 1:
        progress = min(max(sweeps / schedule.sweeps, (visited - surveyed) / schedule.work), 1.0)
        if schedule.balancing and parts.excess.max() <= 0:
            progress = 1.0
        sweeps += 1
        heat, stiffness = heat_and_stiffness(schedule, progress, unit)
        state = next_random(state)
        offset, kept, place, earlier = state >> 30, 0, 0, listed
        while place < listed:
            vertex, coming = queue[place], queue[min(place + _LOOKAHEAD, listed - 1)]
            prefetch(ties, 4 * coming)
            prefetch(labels, coming)
            prefetch(indptr, coming)
            place += 1
            own = unsigned(labels[vertex])
            internal, toward = ties[vertex, _INTERNAL], ties[vertex, _TOWARD]
            rival = ties[vertex, _RIVAL]
            # Dropping only earlier entries keeps the queue within twice the vertices.
            alone = toward <= 1e-9 * internal and place <= earlier
            if (
                alone
                and 0 < degrees[vertex] <= internal * (1 + 1e-9)
                and not _pressed(parts, own, schedule)
            ):
                status[vertex] = _IDLE
                continue
            queue[kept] = vertex
            kept += 1
            allowed = heat * noise[(offset + place) & (_NOISE_SIZE - 1)]
            relief = 0.0
            if masses.shape[1] > 1 or parts.excess[own, 0] > 0:
                relief = -stiffness * penalty(parts, masses, vertex, own, -1.0)
            allowed += relief
            if internal - max(toward, rival) > allowed:
                continue
            if parts.sizes[own] == 1 or (fixed.size and fixed[vertex] >= 0):
                continue
            start, stop = indptr[vertex], indptr[vertex + 1]
            if rival > toward * (1 + 1e-9):
                state = next_random(state)
                _survey(csr, labels, parts.active, vertex, (state >> 24) | 1, pull, ties)
                toward = ties[vertex, _TOWARD]
                visited += 2 * signed(stop - start)
            target = unsigned(ties[vertex, _TARGET])
            cost = internal - toward + stiffness * penalty(parts, masses, vertex, target, 1.0)
            if target == own or cost > allowed:
                state = next_random(state)
                if relief > 0 and internal <= allowed:
                    # It can afford to leave all its neighbours.
                    target = unsigned(parts.members[random_below(state, parts.members.size)])
                    toward = 0.0
                elif ties[vertex, _RIVAL] > 0 and internal - rival <= allowed:
                    target = unsigned(
                        labels[indices[start + random_below(state, signed(stop - start))]]
                    )
                    if target == own or not parts.active[target]:
                        continue
                    toward = 0.0
                    for arc in range(start, stop):
                        toward += (weights[arc] if weights.size else 1.0) * (
                            unsigned(labels[indices[arc]]) == target
                        )
                    visited += signed(stop - start)
                else:
                    continue
                cost = internal - toward + stiffness * penalty(parts, masses, vertex, target, 1.0)
                if target == own or cost > allowed:
                    continue
                ties[vertex, _RIVAL] = max(ties[vertex, _RIVAL], ties[vertex, _TOWARD])

            for arc in range(start, stop if labels.size > _CACHED_VERTICES else start):
                prefetch(ties, 4 * indices[arc])
                prefetch(labels, indices[arc])
            labels[vertex] = target
            shift_load(parts, masses, vertex, own, target)
            joined = 0.0
            visited += 4 + 2 * signed(stop - start)
            for arc in range(start, stop):
                head = indices[arc]
                part, weight = unsigned(labels[head]), weights[arc] if weights.size else 1.0
                joined += weight * (part == target)
                if not parts.active[part] or status[head] == _FROZEN:
                    continue
                if status[head] != _LISTED:
                    if status[head] == _UNSEEN:
                        ties[head, _INTERNAL], ties[head, _TARGET] = degrees[head], target
                    ties[head, _TOWARD], ties[head, _RIVAL] = 0.0, 0.0
                    status[head], queue[listed] = _LISTED, head
                    listed += 1
                aim = unsigned(ties[head, _TARGET])
                ties[head, _INTERNAL] += weight * (signed(part == target) - signed(part == own))
                ties[head, _TOWARD] += (
                    weight * (signed(aim == target) - signed(aim == own)) * (aim != part)
                )
                if (aim != target) & (part != target):
                    if ties[head, _TOWARD] <= 0:
                        ties[head, _TOWARD], ties[head, _TARGET] = weight, target
                        ties[head, _RIVAL] += weight * (ties[head, _RIVAL] > 0)
                    else:
                        ties[head, _RIVAL] += weight
            ties[vertex, _INTERNAL], ties[vertex, _TOWARD], ties[vertex, _TARGET] = (
                joined,
                internal,
                own,
            )
        visited += listed
        listed = kept
    return listed, visited


class Annealer:
    """One level's parts under annealing. Runs on disjoint sets of parts may overlap in time."""

    def __init__(
        self, task: Task, state: Assignment, monitor: Monitor, balancing: bool = False
    ) -> None:
        self._task, self._state, self._monitor = task, state, monitor
        self._scales = load_scales(task, balancing)
        self._ties = np.empty((task.level.csr.n, 4))

    def candidates(self, least_excess: float = _PRESSING_EXCESS) -> np.ndarray:
        """Return the boundary, the isolated vertices, and all of each part that is pressed."""
        task, state = self._task, self._state
        listed = state.boundary | (task.level.degrees == 0)
        pressed = ((state.loads - task.limits) * self._scales).max(axis=1) > least_excess
        return np.flatnonzero(listed | pressed[state.labels] if pressed.any() else listed)

    def run(
        self,
        schedule: Schedule,
        active: np.ndarray,
        boundary: np.ndarray,
        seed: int,
        movable: np.ndarray | None = None,
    ) -> None:
        """Move vertices among the `active` parts; `boundary` lists all of theirs that may move."""
        task, state, level = self._task, self._state, self._task.level
        parts = part_loads(task, state, self._scales, active)
        queue, listed = np.empty(2 * int(parts.sizes[active].sum()) + 1, np.uint32), boundary.size
        queue[:listed], state.boundary[boundary] = boundary, False
        status = (
            np.zeros(level.csr.n, np.uint8) if movable is None else ~movable * np.uint8(_FROZEN)
        )
        graph = level.csr, level.degrees, task.masses, task.fixed, state.labels
        work = min(schedule.work, schedule.sweeps * listed * level.csr.arcs / level.csr.n)
        pieces = 1 + int(work // _WORK_PER_CALL)
        for index in range(pieces):
            if index in (0, pieces - 1) or not self._monitor.expired():
                scratch = self._ties, status, queue, _NOISE
                listed, visited = _anneal(
                    *graph, parts, scratch, listed, schedule.piece(index, pieces), seed + index
                )
                self._monitor.visit(visited)
        state.loads[active] = (parts.excess / self._scales + task.limits)[active]
        state.sizes[active], state.boundary[queue[:listed]] = parts.sizes[active], True
