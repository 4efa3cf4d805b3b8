"""Partitions that a search by moves can miss, because it never empties a part on the way."""

import numpy as np

from semicut.graph import Graph
from semicut.state.assignment import Task

#: The most assignments that are all tried.
_ENUMERATED = 100_000


def enumerable(task: Task) -> bool:
    return bool(task.level.csr.n * np.log(task.parts) <= np.log(_ENUMERATED))


def every_partition(graph: Graph, task: Task) -> tuple[np.ndarray, np.ndarray]:
    """Return all assignments that meet the limits and the fixed vertices, by rising cut."""
    every = np.indices((task.parts,) * graph.n, np.int8).reshape(graph.n, -1).T
    for part, limits in enumerate(task.limits):
        inside = every == part
        every = every[inside.any(axis=1) & (inside @ task.masses <= limits).all(axis=1)]
    if task.fixed.size:
        every = every[((every == task.fixed) | (task.fixed < 0)).all(axis=1)]
    tails, heads, weights = graph.edges()
    cuts = (every[:, tails] != every[:, heads]) @ weights
    order = np.argsort(cuts, kind="stable")
    return every[order], cuts[order]


def lone_vertices(graph: Graph, task: Task) -> np.ndarray | None:
    """Give all parts but the largest one vertex of least degree, if the balance is so loose."""
    largest = int(task.limits[:, 0].argmax())
    lone = np.argpartition(graph.degrees, task.parts - 1)[: task.parts - 1]
    if np.any(task.masses.sum(axis=0) - task.masses[lone].sum(axis=0) > task.limits[largest]):
        return None
    labels = np.full(graph.n, largest)
    labels[lone] = np.delete(np.arange(task.parts), largest)
    return labels
