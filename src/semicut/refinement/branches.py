"""Balancing connected parts by whole branches, where every single move would split a part."""

import numpy as np

from semicut.graph import Csr
from semicut.runtime.jit import kernel
from semicut.runtime.monitor import Monitor
from semicut.state.partition import Task, assign

_MOVES_PER_PART = 30
#: The moves' work is at most this many passes over the graph, which counts as at least this large.
_PASSES, _LEAST_SIZE = 30, 1_000_000


@kernel
def _spanning_tree(
    csr: Csr, labels: np.ndarray, root: int, masses: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Search the root's part breadth first. A branch is a vertex with all its descendants.

    Returns the vertices, each one's parent and branch weights by position, and a row of position
    and part for each arc that leaves.
    """
    vertices, parents = np.empty(labels.size, np.uint32), np.empty(labels.size, np.uint32)
    seen, exits = np.zeros(labels.size, np.bool_), np.empty((csr.indices.size, 2), np.int32)
    vertices[0], parents[0], seen[root] = root, 0, True
    count, scanned, leaving = 1, 0, 0
    while scanned < count:
        for arc in range(csr.indptr[vertices[scanned]], csr.indptr[vertices[scanned] + 1]):
            head = csr.indices[arc]
            if labels[head] != labels[root]:
                exits[leaving, 0], exits[leaving, 1] = scanned, labels[head]
                leaving += 1
            elif not seen[head]:
                vertices[count], parents[count], seen[head] = head, scanned, True
                count += 1
        scanned += 1
    sums = np.zeros((count, masses.shape[1]))
    for place in range(count - 1, 0, -1):
        for kind in range(masses.shape[1]):
            sums[place, kind] += masses[vertices[place], kind]
            sums[parents[place], kind] += sums[place, kind]
    return vertices[:count], parents[:count], sums, exits[:leaving]


@kernel
def _branch(parents: np.ndarray, top: int) -> np.ndarray:
    inside = np.zeros(parents.size, np.bool_)
    for place in range(top, parents.size):
        inside[place] = place == top or inside[parents[place]]
    return inside


def move_branches(
    task: Task, labels: np.ndarray, rng: np.random.Generator, monitor: Monitor
) -> None:
    """Move branches out of overloaded parts and into starving ones, in place. No part is split.

    The best move is made even if it gains nothing, so that an excess can cross full parts.
    """
    csr, loads = task.level.csr, assign(task, labels).loads
    held = task.fixed >= 0 if task.fixed.size else np.zeros(csr.n, bool)
    # A last column counts each branch's fixed vertices.
    masses, work = np.column_stack([task.masses, held]), _PASSES * max(csr.size, _LEAST_SIZE)
    # A part that has often given is a dearer target, or an excess would go round in circles.
    given = np.zeros(task.parts)

    def strain(parts: np.ndarray | slice, change: np.ndarray | float = 0.0) -> np.ndarray:
        load = loads[parts] + change
        return abs(load - load.clip(task.floors[parts], task.limits[parts])) @ task.scales

    for _ in range(min(_MOVES_PER_PART * task.parts, csr.n)):
        strained = np.flatnonzero(strain(slice(None)))
        if strained.size == 0 or work < 0 or monitor.expired():
            return
        part = taker = rng.choice(strained)
        if np.all(loads[part] <= task.limits[part]):
            near = labels[csr.indices[np.repeat(labels == taker, np.diff(csr.indptr))]]
            if (near := near[near != taker]).size == 0:
                continue
            part, work = rng.choice(near), work - csr.arcs // 4
        members = np.flatnonzero(labels == part)
        # The root stays. A hub keeps the branches small, and chance lets any vertex move.
        appeal = task.level.degrees[members] * rng.random(members.size)
        root = members[np.argmax(np.where(held[members], np.inf, appeal))]
        vertices, parents, sums, exits = _spanning_tree(csr, labels, root, masses)
        monitor.visit(spent := csr.n // 4 + 10 * (members.size + len(exits)))
        work -= spent
        wanted = (exits[:, 1] == taker) | (taker == part)
        tops, targets = exits[wanted & (exits[:, 0] > 0) & (sums[exits[:, 0], -1] == 0)].T
        if tops.size:
            moved = sums[tops, :-1]
            costs = strain(part, -moved) + strain(targets, moved) - strain(targets)
            best = np.argmin(costs + given[targets] + rng.random(tops.size))
            labels[vertices[_branch(parents, tops[best])]] = targets[best]
            loads[part] -= moved[best]
            loads[targets[best]] += moved[best]
            given[part] += 1
