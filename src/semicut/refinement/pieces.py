"""Keeping each part in one connected piece."""

import numpy as np
from scipy import sparse

from semicut.graph import Csr
from semicut.graph.parts import arc_tails, connected_pieces
from semicut.refinement.groups import anneal_parts
from semicut.refinement.guarded import Goals, anneal_guarded
from semicut.refinement.penalty import Schedule
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.assignment import Assignment, Task, assign

_MOST_BRIDGES = 200
#: Free annealing stands if no more than this share of a part's weight goes astray in it.
_TOLERATED_STRAYS = 0.05
#: A guarded move takes about this many times the work of a free one.
_GUARDED_COST = 4


def _bridge(csr: Csr, labels: np.ndarray, fixed: np.ndarray, start: int, goal: np.ndarray) -> bool:
    """Give the part of `start` a short path of free vertices to the `goal`, if there is one."""
    from scipy.sparse.csgraph import dijkstra

    part = labels[start]
    costs = np.where(labels == part, 1e-3, np.where(fixed < 0, 1.0, np.inf))[csr.indices]
    network = sparse.csr_array(
        (costs, csr.indices.view(np.int32), csr.indptr.view(np.int32)), (csr.n, csr.n)
    )
    distances, previous = dijkstra(network, indices=start, return_predecessors=True)
    vertex = goal[distances[goal].argmin()]
    if np.isinf(distances[vertex]):
        return False
    while vertex != start:
        # The path is held, or the next one would cut it again.
        labels[vertex] = fixed[vertex] = part
        vertex = previous[vertex]
    return True


def connect_parts(csr: Csr, labels: np.ndarray, fixed: np.ndarray) -> None:
    """Keep each part's main piece, and hand the others to neighbours, in place.

    A stray piece with a fixed vertex is joined by a path instead. Some may remain stray.
    """
    tails, bridges = arc_tails(csr), 0
    fixed = fixed.copy() if fixed.size else np.full(csr.n, -1, np.int32)
    while True:
        pieces, owners = connected_pieces(csr, labels)
        held = np.bincount(pieces, fixed >= 0) > 0
        order = np.lexsort((np.bincount(pieces), held))
        main = np.empty(labels.max() + 1, np.int64)
        main[owners[order]] = order
        stray = main[owners] != np.arange(owners.size)
        if (stranded := np.flatnonzero((fixed >= 0) & stray[pieces])).size:
            goal, bridges = np.flatnonzero(pieces == main[labels[stranded[0]]]), bridges + 1
            if bridges > _MOST_BRIDGES or not _bridge(csr, labels, fixed, stranded[0], goal):
                return
            continue
        # Strays join main pieces, from the outside in; each takes the part with most arcs to it.
        loose = np.flatnonzero(stray[pieces[tails]])
        ends = pieces[tails[loose]], pieces[csr.indices[loose]]
        while (touching := stray[ends[0]] & ~stray[ends[1]]).any():
            keys = ends[0][touching] * np.int64(main.size) + owners[ends[1][touching]]
            keys, counts = np.unique(keys, return_counts=True)
            joining, parts = np.divmod(keys[np.argsort(counts, kind="stable")], main.size)
            owners[joining], stray[joining] = parts, False
        labels[:] = owners[pieces]
        return


def anneal_connected(
    task: Task,
    state: Assignment,
    schedule: Schedule,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool,
) -> None:
    """Refine one level in place: freely where parts stay whole anyway, and else under guard."""
    csr, before = task.level.csr, state.labels.copy()
    anneal_parts(task, state, schedule, rng, monitor, pool)
    labels = state.labels.copy()
    connect_parts(csr, labels, task.fixed)
    astray = csr.vertex_weights @ (labels != state.labels)
    if astray == 0:
        return
    if astray > _TOLERATED_STRAYS * task.level.total / np.count_nonzero(state.sizes):
        connect_parts(csr, labels := before, task.fixed)
    schedule = schedule._replace(work=_GUARDED_COST * schedule.work)
    anneal_guarded(task, assign(task, labels), Goals(connected=True), schedule, rng, monitor)
    vars(state).update(vars(assign(task, labels)))
