"""The one state of every phase: labels, and for each part and weight a load, floor and limit."""

from typing import NamedTuple

import numpy as np

from semicut.graph import Csr
from semicut.runtime.jit import inline, kernel
from semicut.state.level import Level

FREE = -1
NONE_FIXED = np.empty(0, np.int32)
#: A typical vertex counts as at most this share of a part, or whole clusters would overflow it.
_COARSEST_UNIT = 0.03


class Task(NamedTuple):
    """One level of a graph, and what its parts must meet."""

    level: Level
    #: A row for each vertex, with a column for each kind of weight.
    masses: np.ndarray
    #: A row for each part.
    floors: np.ndarray
    limits: np.ndarray
    #: Each vertex's part (int32), or `FREE`; empty if all are free.
    fixed: np.ndarray
    #: One over a typical vertex's weight, of each kind.
    scales: np.ndarray

    @property
    def parts(self) -> int:
        return len(self.limits)


class State(NamedTuple):
    """Each vertex's part (int32), and each part's weights and number of vertices."""

    labels: np.ndarray
    loads: np.ndarray
    sizes: np.ndarray
    #: Marks every vertex that has a neighbour in another part, and perhaps some more.
    boundary: np.ndarray


@kernel
def weight_scales(masses: np.ndarray, limits: np.ndarray) -> np.ndarray:
    scales = np.empty(masses.shape[1])
    for kind in range(scales.size):
        total, squares, lightest, widest = 0.0, 0.0, np.inf, 0.0
        for vertex in range(len(masses)):
            mass = masses[vertex, kind]
            total, squares = total + mass, squares + mass * mass
            lightest = min(lightest, mass if mass > 0 else np.inf)
        for part in range(len(limits)):
            widest = max(widest, limits[part, kind])
        typical = min(squares / total, _COARSEST_UNIT * widest) if total else 0.0
        scales[kind] = 1 / max(typical, lightest, 1e-300) if total else 1.0
    return scales


def pose(
    level: Level, masses: np.ndarray, floors: np.ndarray, limits: np.ndarray, fixed: np.ndarray
) -> Task:
    return Task(level, masses, floors, limits, fixed, weight_scales(masses, limits))


@kernel
def count_loads(
    masses: np.ndarray, labels: np.ndarray, parts: int
) -> tuple[np.ndarray, np.ndarray]:
    loads, sizes = np.zeros((parts, masses.shape[1])), np.zeros(parts, np.int64)
    for vertex in range(labels.size):
        part = np.uint32(labels[vertex])
        sizes[part] += 1
        for kind in range(masses.shape[1]):
            loads[part, kind] += masses[vertex, kind]
    return loads, sizes


def assign(task: Task, labels: np.ndarray, boundary: np.ndarray | None = None) -> State:
    """Weigh the parts of `labels`, which are kept without a copy if they are int32."""
    labels = labels.astype(np.int32, copy=False)
    loads, sizes = count_loads(task.masses, labels, len(task.limits))
    return State(labels, loads, sizes, np.ones(labels.size, bool) if boundary is None else boundary)


@inline
def is_fixed(task: Task, vertex: int) -> bool:
    return task.fixed.size > 0 and task.fixed[vertex] >= 0


@inline
def strain(task: Task, part: int, kind: int, load: float) -> float:
    """Return how far a load is above the limit, or minus how far below the floor, in vertices."""
    beyond = max(load - task.limits[part, kind], 0.0) - max(task.floors[part, kind] - load, 0.0)
    return beyond * task.scales[kind]


@inline
def penalty(task: Task, state: State, vertex: int, part: int, sign: float) -> float:
    """Return how a part's price s·(s + 1) for its strain s changes as it gains (+1) a vertex."""
    change = 0.0
    for kind in range(task.scales.size):
        load = state.loads[part, kind]
        before = abs(strain(task, part, kind, load))
        after = abs(strain(task, part, kind, load + sign * task.masses[vertex, kind]))
        change += (after - before) * (after + before + 1.0)
    return change


@inline
def move(task: Task, state: State, vertex: int, target: int) -> None:
    """Change a vertex's part. The caller marks the boundary."""
    own = state.labels[vertex]
    state.labels[vertex] = target
    state.sizes[own] -= 1
    state.sizes[target] += 1
    for kind in range(task.scales.size):
        state.loads[own, kind] -= task.masses[vertex, kind]
        state.loads[target, kind] += task.masses[vertex, kind]


@kernel
def beyond_bounds(
    loads: np.ndarray, floors: np.ndarray, limits: np.ndarray, scales: np.ndarray
) -> float:
    total = 0.0
    for part in range(len(loads)):
        for kind in range(scales.size):
            load = loads[part, kind]
            total += max(load - limits[part, kind], floors[part, kind] - load, 0.0) * scales[kind]
    return total


def violation(task: Task, state: State) -> float:
    """Return the weight above the limits and below the floors, in typical vertices."""
    return float(beyond_bounds(state.loads, task.floors, task.limits, task.scales))


@kernel
def boundary_cut(
    csr: Csr, labels: np.ndarray, boundary: np.ndarray, first: int, last: int
) -> tuple[float, int]:
    """Return a range's half of its cut edges and the arcs read; unmark its inner vertices."""
    indptr, indices, weights, _ = csr
    total, visited = 0.0, 0
    for vertex in range(first, last):
        if boundary[vertex]:
            own, external, count = labels[vertex], 0.0, 0
            for arc in range(indptr[vertex], indptr[vertex + 1]):
                if weights.size:
                    external += weights[arc] * (labels[indices[arc]] != own)
                else:
                    count += labels[indices[arc]] != own
                visited += 1
            boundary[vertex] = external + count > 0
            total += external + count
    return total / 2, visited
