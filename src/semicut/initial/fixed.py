"""Starts that agree with the fixed vertices."""

import numpy as np
from scipy import sparse

from semicut.state.partition import Task


def renumbered(task: Task, labels: np.ndarray) -> np.ndarray:
    """Renumber parts of equal limits to hold most of their fixed vertices, and move the rest."""
    held, parts = np.flatnonzero(task.fixed >= 0), task.parts
    own, wanted = labels[held], task.fixed[held]
    kinds = np.unique(task.limits, axis=0, return_inverse=True)[1].ravel()
    alike = kinds[own] == kinds[wanted]
    pairs, votes = np.unique(own[alike] * np.int64(parts) + wanted[alike], return_counts=True)
    numbers, holders = np.arange(parts, dtype=np.int32), np.arange(parts)
    settled = np.zeros(parts, bool)
    for pair in pairs[np.argsort(-votes, kind="stable")].tolist():
        part, number = divmod(pair, parts)
        if not (settled[part] or settled[other := holders[number]]):
            holders[numbers[part]], holders[number], settled[part] = other, part, True
            numbers[other], numbers[part] = numbers[part], number
    labels = numbers[labels]
    labels[held] = wanted
    return labels


def nearest_fixed(task: Task, rng: np.random.Generator) -> np.ndarray:
    """Give each vertex the part of the nearest fixed one; a part without any gets a seed."""
    from scipy.sparse.csgraph import dijkstra

    csr, seeds = task.level.csr, task.fixed.copy()
    unseeded, free = np.setdiff1d(np.arange(task.parts), seeds), np.flatnonzero(seeds < 0)
    seeds[rng.permutation(free)[: unseeded.size]] = unseeded[: free.size]
    arrays = np.ones(csr.arcs), csr.indices.view(np.int32), csr.indptr.view(np.int32)
    sources = dijkstra(
        sparse.csr_array(arrays, (csr.n, csr.n)),
        indices=np.flatnonzero(seeds >= 0),
        min_only=True,
        return_predecessors=True,
    )[2]
    return np.where(sources >= 0, seeds[sources.clip(0)], 0).astype(np.int32)
