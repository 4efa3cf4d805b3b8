"""Whole multilevel runs on a small graph, in one compiled call: each halves an unfinished part."""

from typing import NamedTuple

import numpy as np

from semicut.coarsening.compiled import ever_coarser, subgraph
from semicut.coarsening.levels import Merging
from semicut.refinement.fm import Scratch, Searches, improve_pair, new_scratch
from semicut.runtime.jit import inline, kernel, next_random, random_below, signed, subroutine
from semicut.state.level import Level
from semicut.state.partition import (
    State,
    Task,
    beyond_bounds,
    boundary_cut,
    count_loads,
    weight_scales,
)

#: The parts that one task splits have about this many vertices in all.
VERTICES_PER_TASK = 2000


class Halving(NamedTuple):
    """The choices of one multilevel bisection."""

    merging: Merging
    #: Coarsening ends at this many vertices. The best of so many grown regions is refined.
    coarsest: int
    regions: int
    searches: Searches
    #: A contraction may miss the balance by this share of its heaviest vertex.
    coarse_room: float
    #: A half that will be split again uses this share of its room, or `least_room` of its weight.
    early_room: float
    least_room: float


@subroutine
def _two_sides(level: Level, window: tuple[float, float], room: float) -> Task:
    """Pose that side 1 weighs within `window`, widened to `room` of the heaviest vertex."""
    weights, heaviest, limits = level.csr.vertex_weights, 0.0, np.empty((2, 1))
    for weight in weights:
        heaviest = max(heaviest, weight)
    extra, masses = max(room * heaviest - (window[1] - window[0]) / 2, 0.0), weights.reshape(-1, 1)
    limits[0, 0], limits[1, 0] = level.total - window[0] + extra, window[1] + extra
    return Task(
        level,
        masses,
        np.zeros((2, 1)),
        limits,
        np.empty(0, np.int32),
        weight_scales(masses, limits),
    )


@subroutine
def _bisect(
    level: Level, window: tuple[float, float], halving: Halving, scratch: Scratch, random: int
) -> tuple[np.ndarray, tuple[float, float], int]:
    """Return the sides, their violation and cut, and the work."""
    levels, random, visited = ever_coarser(level, halving.merging, halving.coarsest, random)
    # Each coarse vertex's side, and whether it is near the cut.
    best, mapping, least = (np.empty(0, np.int32), np.empty(0, np.bool_)), levels[0][1], (0.0, 0.0)
    while levels:
        level, finer = levels.pop()
        task, n, indptr = (
            _two_sides(level, window, halving.coarse_room * (len(levels) > 0)),
            level.degrees.size,
            level.csr.indptr,
        )
        for region in range(1 if mapping.size else halving.regions):
            # Without a coarser level, the repair of the balance grows a region from one vertex.
            random, sides, seeds = (
                next_random(random),
                np.empty(n, np.int32),
                np.empty(n + 1, np.uint32),
            )
            root, count = random_below(random, n), 0
            for vertex in range(n):
                near = best[1][mapping[vertex]] if mapping.size else vertex == root
                sides[vertex] = best[0][mapping[vertex]] if mapping.size else (region & 1) ^ near
                seeds[count] = vertex
                count += near | (indptr[vertex + 1] - indptr[vertex] <= 1)
            loads, sizes = count_loads(task.masses, sides, signed(2))
            state, pair = State(sides, loads, sizes, np.zeros(n, np.bool_)), (signed(0), signed(1))
            visited += n + improve_pair(
                task, state, pair, seeds[:count], halving.searches, scratch, random, np.inf
            )
            cut = boundary_cut(level.csr, sides, state.boundary, signed(0), n)[0]
            rank = beyond_bounds(loads, task.floors, task.limits, task.scales), cut
            if rank < least or region == 0:
                best, least = (sides, state.boundary), rank
        mapping = finer
    return best[0], least, visited


@inline
def _window(
    bounds: np.ndarray, parts: tuple[int, int, int], total: float, halving: Halving
) -> tuple[float, float]:
    """Return what the second half of a part may weigh, given running sums of floors and limits."""
    first, middle, last = parts
    floors = bounds[middle, 0] - bounds[first, 0], bounds[last, 0] - bounds[middle, 0]
    limits = bounds[middle, 1] - bounds[first, 1], bounds[last, 1] - bounds[middle, 1]
    even = total * (limits[1] + 1e-300) / (limits[0] + limits[1] + 2e-300)
    share, least = 1.0 if last - first == 2 else halving.early_room, 0.0
    below, above = (
        even - max(floors[1], total - limits[0]),
        min(limits[1], total - floors[0]) - even,
    )
    if last < len(bounds) - 1 or first > 0 or last > 2:
        least = halving.least_room * min(even, total - even)
    return even - max(share * below, least), even + max(share * above, least)


class Unfinished(NamedTuple):
    """Parts that still stand for several: part p for the final ones from p to p + spans[p]."""

    labels: np.ndarray
    spans: np.ndarray
    #: The vertices in the order of their parts, and scratch space of the same size.
    members: np.ndarray
    place: np.ndarray
    #: The running sums of the final parts' floors and limits.
    bounds: np.ndarray


@kernel
def list_unfinished(
    task: Task, state: State, spans: np.ndarray, smallest: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return `members` and `bounds`, and the range of each part to split: `smallest` or larger."""
    ends, jobs, count = np.zeros(spans.size + 1, np.int64), np.empty((spans.size, 2), np.int64), 0
    bounds, members, first_kind = (
        np.zeros((spans.size + 1, 2)),
        np.empty(state.labels.size, np.uint32),
        0.0,
    )
    for part in range(spans.size):
        first_kind += state.loads[part, 0]
    # Several kinds of weight are halved by their sum, in the proportions of the first.
    scale = task.level.total / first_kind if task.scales.size > 1 and first_kind else 1.0
    for part in range(spans.size):
        ends[part + 1] = ends[part] + state.sizes[part]
        bounds[part + 1, 0] = bounds[part, 0] + scale * task.floors[part, 0]
        bounds[part + 1, 1] = bounds[part, 1] + scale * task.limits[part, 0]
        jobs[count, 0], jobs[count, 1] = ends[part], ends[part + 1]
        count += spans[part] > 1 and state.sizes[part] >= smallest
    for vertex, part in enumerate(state.labels):
        members[ends[part]] = vertex
        ends[part] += 1
    return members, bounds, jobs[:count]


@kernel
def split_parts(
    level: Level,
    parts: Unfinished,
    halving: Halving,
    tries: float,
    smallest: int,
    random: int,
    jobs: np.ndarray,
) -> int:
    """Halve the parts of `jobs`, and again their halves of `smallest` vertices or more, in place.

    A half that is large enough for a task of its own is left for the next call.

    Each halving is the best of about `tries` runs. Returns the work.
    """
    labels, spans, members, place, bounds = parts
    pending, largest, visited = [(job[0], job[1]) for job in jobs], 0, 0
    for start, end in pending:
        largest = max(largest, end - start)
    scratch = new_scratch(np.zeros((largest, 4), np.int32), np.empty((largest, 4)), level.unit)
    while pending:
        start, end = pending.pop()
        inside = members[start:end].copy()
        first = signed(labels[inside[0]])
        middle, last = first + (spans[first] + 1) // 2, first + spans[first]
        part, state = subgraph(level, labels, inside, place), next_random(random + 7919 * middle)
        window = _window(bounds, (first, middle, last), part.total, halving)
        best, least = labels[:0], (0.0, 0.0)
        for attempt in range(max(int(tries + random_below(state, 16) / 16), 1)):
            state = next_random(state + attempt)
            sides, rank, work = _bisect(part, window, halving, scratch, state)
            visited += work
            if rank < least or attempt == 0:
                best, least = sides, rank
        spans[first], spans[middle] = middle - first, last - middle
        for side, number in enumerate((first, middle)):
            begun = start
            for index, vertex in enumerate(inside):
                if best[index] == side:
                    members[start], labels[vertex] = vertex, number
                    start += 1
            if spans[number] > 1 and smallest <= start - begun < VERTICES_PER_TASK:
                pending.append((begun, start))
        visited += part.csr.indices.size
    return visited
