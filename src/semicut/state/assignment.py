"""Any number of parts in progress, and the constraints that they must meet."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from semicut.runtime.jit import kernel
from semicut.state.bisection import Level

FREE = -1
NONE_FIXED = np.empty(0, np.int32)


class Task(NamedTuple):
    """One level of a graph, and what its parts must meet."""

    level: Level
    #: A row of weights for each vertex, and a row of limits for each part.
    masses: np.ndarray
    limits: np.ndarray
    #: Each vertex's part (int32), or `FREE`; empty if all are free.
    fixed: np.ndarray = NONE_FIXED

    @property
    def parts(self) -> int:
        return len(self.limits)


@dataclass
class Assignment:
    """Each vertex's part (int32), each part's weights and size, and the cut."""

    labels: np.ndarray
    loads: np.ndarray
    sizes: np.ndarray
    #: Marks every vertex that has a neighbour in another part, and perhaps some more.
    boundary: np.ndarray
    value: float = np.inf
    #: The weight above the limits, in shares of them, plus the empty parts.
    overload: float = np.inf

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better: balance comes first."""
        return self.overload, self.value


@kernel
def _count(labels: np.ndarray, masses: np.ndarray, loads: np.ndarray, sizes: np.ndarray) -> None:
    for vertex in range(labels.size):
        sizes[labels[vertex]] += 1
        for kind in range(masses.shape[1]):
            loads[labels[vertex], kind] += masses[vertex, kind]


@kernel
def _weigh_boundary(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    labels: np.ndarray,
    boundary: np.ndarray,
) -> tuple[float, int]:
    """Return the cut and the arcs read, and unmark the vertices that are not on it."""
    total, visited = 0.0, 0
    for vertex in range(labels.size):
        if boundary[vertex]:
            own, external = labels[vertex], 0.0
            for arc in range(indptr[vertex], indptr[vertex + 1]):
                external += (weights[arc] if weights.size else 1.0) * (labels[indices[arc]] != own)
                visited += 1
            boundary[vertex] = external > 0
            total += external
    return total / 2, visited


def assign(task: Task, labels: np.ndarray, boundary: np.ndarray | None = None) -> Assignment:
    """Wrap int32 `labels`, without a copy, and weigh the parts."""
    loads, sizes = np.zeros_like(task.limits), np.zeros(task.parts, np.int64)
    _count(labels, task.masses, loads, sizes)
    return Assignment(
        labels, loads, sizes, np.ones(labels.size, bool) if boundary is None else boundary
    )


def score(task: Task, state: Assignment) -> int:
    """Recount the cut and the overload; return the arcs read."""
    state.value, visited = _weigh_boundary(*task.level.csr[:3], state.labels, state.boundary)
    excess = np.maximum(state.loads - task.limits, 0).sum(axis=0)
    state.overload = float((excess / np.maximum(task.limits.max(axis=0), 1e-300)).sum())
    state.overload += np.count_nonzero(state.sizes == 0)
    return int(visited)
