"""Starts for a repartition: the previous parts completed, and fresh parts numbered like them."""

import numpy as np
from scipy import sparse

from semicut.initial.fixed import nearest_fixed
from semicut.state.partition import Task, assign


def completed(task: Task, homes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Give each vertex without a part that of the nearest vertex with one."""
    return nearest_fixed(task._replace(fixed=homes), rng) if homes.min() < 0 else homes


def best_renumbering(
    task: Task, labels: np.ndarray, homes: np.ndarray, costs: np.ndarray
) -> np.ndarray:
    """Renumber parts so that the vertices that stay at home save the most of their `costs`.

    A part may take any number whose bounds it misses by no more than its own. One that holds a
    fixed vertex keeps its number.
    """
    from scipy.optimize import linear_sum_assignment
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    parts, housed = task.parts, homes >= 0
    saved = sparse.csr_array((costs[housed], (labels[housed], homes[housed])), (parts, parts))
    saved /= saved.max() or 1.0
    if not (task.fixed.size or np.ptp(task.limits, axis=0).any()):
        # Each part also has a spare column, so that a full matching exists among few entries.
        saved.data += 1
        offers = sparse.hstack([saved, sparse.eye_array(parts)], format="csr")
        numbers = min_weight_full_bipartite_matching(offers, maximize=True)[1]
        numbers[numbers >= parts] = np.setdiff1d(np.arange(parts), numbers)
        return numbers[labels]
    loads = assign(task, labels).loads[:, None]
    misses = np.maximum(np.maximum(loads - task.limits, task.floors - loads), 0)
    allowed = np.all(misses <= misses.diagonal().T[:, None], axis=2)
    pinned = np.unique(task.fixed[task.fixed >= 0])
    allowed[pinned] = allowed[:, pinned] = False
    allowed[pinned, pinned] = True
    return linear_sum_assignment(np.where(allowed, -saved.toarray(), np.inf))[1][labels]
