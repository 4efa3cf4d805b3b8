"""Annealing a large level on threads, with the same outcome on any number of them.

A move between two parts changes no gain between two others. So groups of neighbouring parts are
annealed at once, and then the seam between the groups.
"""

import numpy as np

from semicut.graph import Csr
from semicut.refinement.boundary_annealing import Annealer
from semicut.refinement.penalty import Schedule
from semicut.runtime.jit import kernel, kernel_seed
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL, ThreadPool
from semicut.state.assignment import Assignment, Task

_FEWEST_VERTICES, _FEWEST_PARTS, _LEAST_WORK = 20_000, 6, 1_000_000
_PARTS_PER_PAIR_OF_GROUPS, _MOST_GROUPS = 100, 16
_SAMPLES_PER_PART = 100
# The seam may hold this share of the boundary, and moves by at most this many edges.
_WIDEST_SEAM, _SEAM_DEPTH = 0.35, 2


def _groups(
    csr: Csr, labels: np.ndarray, parts: int, boundary: np.ndarray, rng: np.random.Generator
) -> np.ndarray | None:
    """Deal the parts to groups with about equally long boundaries, if the seam is short."""
    tails = boundary[:: 1 + boundary.size // (_SAMPLES_PER_PART * (parts + 20))]
    tails = tails[csr.indptr[tails] < csr.indptr[tails + 1]]
    heads = csr.indices[rng.integers(csr.indptr[tails], csr.indptr[tails + 1])]
    tails, heads = labels[tails], labels[heads]
    counts = np.bincount(tails, minlength=parts)
    # Smoothing random values along sampled arcs turns them into a coordinate.
    links, repeats = np.unique(tails * np.int64(parts) + heads, return_counts=True)
    position = rng.standard_normal(parts)
    for _ in range(10 * int(parts**0.5)):
        sums = np.bincount(links // parts, repeats * position[links % parts], parts)
        position = sums / np.maximum(counts, 1)
    order, groups = np.argsort(position), np.empty(parts, np.int64)
    count = min(2 * (1 + parts // _PARTS_PER_PAIR_OF_GROUPS), _MOST_GROUPS)
    groups[order] = (np.cumsum(counts[order]) - counts[order] / 2) * count // (counts.sum() + 1)
    seam = np.count_nonzero(groups[tails] != groups[heads])
    return groups if seam < _WIDEST_SEAM * np.count_nonzero(tails != heads) else None


@kernel
def _mark_seam(
    csr: Csr, labels: np.ndarray, groups: np.ndarray, boundary: np.ndarray, band: np.ndarray
) -> np.ndarray:
    """Mark in `band` the vertices near another group; return those just beyond it."""
    queue, count = np.empty(labels.size + 1, np.uint32), 0
    for vertex in boundary:
        for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
            band[vertex] |= groups[labels[csr.indices[arc]]] != groups[labels[vertex]]
        queue[count] = vertex
        count += band[vertex]
    first = 0
    for _ in range(_SEAM_DEPTH + 1):
        layer, first = queue[first:count], count
        for vertex in layer:
            for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
                head = csr.indices[arc]
                queue[count] = head
                count += not band[head]
                band[head] = True
    rim = queue[first:count]
    for vertex in rim:
        band[vertex] = False
    return rim


def anneal_parts(
    task: Task,
    state: Assignment,
    schedule: Schedule,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool = SERIAL,
) -> None:
    """Change `state` in place. It may end worse, or slightly overloaded, and is not scored."""
    csr, annealer, alive = task.level.csr, Annealer(task, state, monitor), state.sizes > 0
    boundary = annealer.candidates()
    large = csr.n >= _FEWEST_VERTICES and schedule.work >= _LEAST_WORK and boundary.size > 0
    groups = None
    if large and np.count_nonzero(alive) >= _FEWEST_PARTS:
        groups = _groups(csr, state.labels, task.parts, boundary, rng)
    if groups is None:
        return annealer.run(schedule, alive, boundary, kernel_seed(rng))

    def share_of(vertices: np.ndarray) -> Schedule:
        return schedule._replace(work=1 + schedule.work * vertices.size / boundary.size)

    # The seam goes first, so that the groups have the last word on their balance.
    band = np.zeros(csr.n, bool)
    rim, seam = _mark_seam(csr, state.labels, groups, boundary, band), boundary[band[boundary]]
    annealer.run(share_of(seam), alive, seam, kernel_seed(rng), band)
    state.boundary[rim] = True
    boundary = annealer.candidates()
    excess = (state.loads - task.limits)[alive].T
    if any(np.bincount(groups[alive], column).max() > 0 for column in excess):
        return annealer.run(schedule, alive, boundary, kernel_seed(rng))
    owners, jobs = groups[state.labels[boundary]], []
    for group in range(groups.max() + 1):
        if (own := boundary[owners == group]).size:
            jobs.append((share_of(own), alive & (groups == group), own, kernel_seed(rng)))
    pool.map(lambda job: annealer.run(*job), jobs)
