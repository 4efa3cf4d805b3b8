"""Modularity by the Leiden method, with moves on the way up as well."""

import numpy as np

from semicut.coarsening.clustering import Rules, find_clusters
from semicut.coarsening.contraction import group
from semicut.coarsening.levels import STALLED, restricted
from semicut.communities.quotient import Quotient
from semicut.graph import Csr
from semicut.graph.parts import connected_pieces
from semicut.runtime.jit import kernel, prefetch
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL
from semicut.state.level import Level

_MOST_PASSES = 30
#: A level is done when a pass moves less than this share of its vertices.
_CALM = 0.002
#: A cycle that adds less modularity is the last.
_WORTHWHILE = 2e-4
_AHEAD = 4


@kernel
def _move(
    csr: Csr,
    density: float,
    order: np.ndarray,
    labels: np.ndarray,
    loads: np.ndarray,
    vacant: np.ndarray,
    restless: np.ndarray,
) -> int:
    """Move each vertex of `order` to its best cluster, or a `vacant` one; mark who may follow."""
    indptr, indices, weights, volumes = csr
    pull, moved, taken, last = np.zeros(labels.size), 0, 0, order.size - 1
    for place, vertex in enumerate(order):
        prefetch(indptr, order[min(place + 4 * _AHEAD, last)])
        prefetch(indices, indptr[order[min(place + 3 * _AHEAD, last)]])
        coming = order[min(place + _AHEAD, last)]
        for arc in range(indptr[coming], indptr[coming + 1]):
            prefetch(labels, indices[arc])
        start, stop, own = indptr[vertex], indptr[vertex + 1], labels[vertex]
        for arc in range(start, stop):
            pull[labels[indices[arc]]] += weights[arc] if weights.size else 1.0
            prefetch(loads, labels[indices[arc]])
        restless[vertex], price = False, density * volumes[vertex]
        loads[own] -= volumes[vertex]
        best, chosen = pull[own] - price * loads[own] + 1e-12 * volumes[vertex], own
        for arc in range(start, stop):
            cluster = labels[indices[arc]]
            gain = pull[cluster] - price * loads[cluster]
            chosen = cluster if gain > best else chosen
            best, pull[cluster] = max(best, gain), 0.0
        if best < 0 and taken < vacant.size:
            chosen = vacant[taken]
            taken += 1
        loads[chosen] += volumes[vertex]
        if chosen != own:
            labels[vertex] = chosen
            moved += 1
            for arc in range(start, stop):
                restless[indices[arc]] |= labels[indices[arc]] != chosen
    return moved


def _settle(
    level: Level, labels: np.ndarray, resolution: float, rng: np.random.Generator, monitor: Monitor
) -> None:
    csr, restless = level.csr, np.ones(labels.size, bool)
    for _ in range(_MOST_PASSES):
        if monitor.expired():
            return
        order = rng.permutation(np.flatnonzero(restless))
        loads = np.bincount(labels, csr.vertex_weights, csr.n)
        vacant = np.flatnonzero(np.bincount(labels, minlength=csr.n) == 0).astype(np.uint32)
        moved = _move(csr, resolution / level.total, order, labels, loads, vacant, restless)
        monitor.visit(csr.arcs * order.size // csr.n)
        if moved <= _CALM * csr.n:
            return


def _cycle(
    level: Level, labels: np.ndarray, resolution: float, rng: np.random.Generator, monitor: Monitor
) -> np.ndarray:
    """Move vertices, then groups that are well knit within their community, and so on."""
    _settle(level, labels, resolution, rng, monitor)
    rules = Rules(labels.view(np.int32), np.inf, 0.0, resolution / level.total, greedy=True)
    knit = find_clusters(level.csr, rules, 1, rng, monitor, SERIAL)
    if knit is None or monitor.expired():
        return labels
    coarse = Quotient.of(level, knit.mapping if knit.n < STALLED * labels.size else labels, monitor)
    if coarse.clusters == labels.size:
        return labels
    start = restricted(group(labels).mapping, coarse.labels)
    labels = _cycle(coarse.level, start, resolution, rng, monitor)[coarse.labels]
    _settle(level, labels, resolution, rng, monitor)
    return labels


def leiden(
    level: Level, resolution: float, cycles: int, rng: np.random.Generator, monitor: Monitor
) -> Quotient:
    """Return connected communities of high modularity, after at most so many cycles."""
    labels, before = np.arange(level.csr.n, dtype=np.uint32), -np.inf
    for _ in range(cycles):
        labels = _cycle(level, labels, resolution, rng, monitor)
        found = Quotient.of(level, connected_pieces(level.csr, labels)[0], monitor)
        if (modularity := found.modularity(resolution)) < before + _WORTHWHILE or monitor.expired():
            break
        labels, before = found.labels, modularity
    return found
