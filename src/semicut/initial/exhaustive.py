"""Partitions that a search by moves can miss, because it never empties a part on the way."""

import numpy as np

from semicut.runtime.arithmetic import dot
from semicut.runtime.jit import kernel
from semicut.state.partition import Task, is_fixed


@kernel
def _assignments(task: Task, bound: float, rows: np.ndarray, cuts: np.ndarray) -> int:
    """List depth first those within the limits that cut less than `bound`; return how many."""
    (indptr, indices, weights, _), (n, kinds), parts = (
        task.level.csr,
        task.masses.shape,
        len(task.limits),
    )
    # A row of loads for each depth, since sums that are taken back would drift.
    labels, values, loads = np.zeros(n, np.int64), np.zeros(n + 1), np.zeros((n + 1, parts, kinds))
    vertex, count = 0, 0
    while vertex >= 0:
        part, value = labels[vertex], values[vertex]
        if part == parts:
            labels[vertex], vertex = 0, vertex - 1
            labels[max(vertex, 0)] += 1
            continue
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            if indices[arc] < vertex and labels[indices[arc]] != part:
                value += weights[arc] if weights.size else 1.0
        fits = value < bound and (not is_fixed(task, vertex) or task.fixed[vertex] == part)
        for kind in range(kinds):
            for other in range(parts):
                loads[vertex + 1, other, kind] = loads[vertex, other, kind]
            loads[vertex + 1, part, kind] += task.masses[vertex, kind]
            fits &= loads[vertex + 1, part, kind] <= task.limits[part, kind]
        if fits and vertex < n - 1:
            vertex += 1
            values[vertex] = value
            continue
        if fits:
            for other in range(n):
                rows[count, other] = labels[other]
            cuts[count], count = value, count + 1
        labels[vertex] += 1
    return count


def every_partition(task: Task, bound: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the valid assignments that cut less than `bound`, with their loads and cuts."""
    n, parts = task.level.csr.n, task.parts
    rows, cuts = np.empty((parts**n, n), np.int8), np.empty(parts**n)
    count = _assignments(task, bound, rows, cuts)
    inside = rows[:count, None, :] == np.arange(parts)[:, None]
    loads = dot(inside, task.masses)
    valid = np.flatnonzero(inside.any(axis=2).all(axis=1) & (loads >= task.floors).all(axis=(1, 2)))
    return rows[valid], loads[valid], cuts[valid]


def lone_vertices(task: Task) -> np.ndarray | None:
    """Give all parts but the largest one vertex of least degree, if the balance is so loose."""
    largest = int(task.limits[:, 0].argmax())
    degrees = task.level.degrees
    count = task.parts - 1
    # `argpartition` would break ties differently on each kind of processor.
    light = np.flatnonzero(degrees <= np.partition(degrees, count - 1)[count - 1])
    lone = light[np.argsort(degrees[light], kind="stable")[:count]]
    if np.any(task.masses.sum(axis=0) - task.masses[lone].sum(axis=0) > task.limits[largest]):
        return None
    labels = np.full(len(task.masses), largest, np.int32)
    labels[lone] = np.delete(np.arange(task.parts), largest)
    return labels
