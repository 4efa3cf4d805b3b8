"""Any number of parts, by recursive bisection that shares the imbalance among the levels."""

import math
from collections.abc import Callable

import numpy as np

from semicut.coarsening.clustering import NO_BLOCKS
from semicut.coarsening.levels import Merging, coarsen
from semicut.errors import InfeasibleError
from semicut.graph import Graph, Limits
from semicut.runtime.monitor import Monitor
from semicut.state.level import Level, prepare

#: Takes a subgraph, its limits and its vertices' positions, and returns sides within the limits.
Bisector = Callable[[Graph, Limits, Monitor, np.ndarray], np.ndarray]
# The rest of a time limit is kept for refinement.
_BISECTION_SHARE = 0.75
# Once the time is up, a larger graph gets a breadth-first order in place of contractions.
_NESTED_EDGES = 500_000


def _levels(parts: int) -> int:
    return math.ceil(math.log2(parts))


def _limits(graph: Graph, parts: int, limit: float) -> Limits:
    """Return limits that leave each side's own parts their share of the spare room."""
    total = graph.total_vertex_weight
    spare = max(1.0, limit * parts / total) if total else 1.0
    caps = []
    for count in (parts // 2, parts - parts // 2):
        even = total * count / parts
        cap = min(even * spare ** (1 / (1 + _levels(count))), total - even / count / 2)
        caps.append(max(math.floor(cap), math.ceil(even)) if graph.integer_vertex_weights else cap)
    slack = 0.0 if graph.integer_vertex_weights else 1e-12 * total
    return Limits(caps[0] + slack, caps[1] + slack)


def _bisect(
    graph: Graph,
    parts: int,
    limit: float,
    bisector: Bisector,
    monitor: Monitor,
    vertices: np.ndarray,
) -> np.ndarray:
    limits = _limits(graph, parts, limit)
    try:
        return bisector(graph, limits, monitor, vertices)
    except InfeasibleError:
        # Heavy vertices do not fit here; the final repair may place them in other parts.
        extra = float(graph.vertex_weights.max())
        return bisector(
            graph, Limits(limits.first + extra, limits.second + extra), monitor, vertices
        )


def _nested_order(level: Level, rng: np.random.Generator) -> np.ndarray:
    """Order the vertices so that each cluster, of every level of contraction, stands together."""
    step = coarsen(level, NO_BLOCKS, Merging(2.5, 1.0, True), level.total, rng, Monitor())
    if step is None:
        return np.arange(level.csr.n)
    return np.argsort(np.argsort(_nested_order(step.coarse, rng))[step.mapping], kind="stable")


def _stretches(graph: Graph, parts: int) -> np.ndarray:
    """Cut an order of the vertices into equal stretches: the quickest parts that hold together."""
    if graph.m <= _NESTED_EDGES:
        order = _nested_order(prepare(graph.csr), np.random.default_rng(0))
    else:
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        order = reverse_cuthill_mckee(graph.adjacency(), symmetric_mode=True)
    weights = graph.vertex_weights[order] if graph.total_vertex_weight else np.ones(graph.n)
    middles = (np.cumsum(weights) - weights / 2) / weights.sum()
    labels = np.empty(graph.n, dtype=np.int64)
    labels[order] = np.minimum(middles * parts, parts - 1)
    return labels


def recursive_parts(
    graph: Graph, parts: int, limit: float, bisector: Bisector, monitor: Monitor
) -> np.ndarray:
    """Return a part for each vertex. Awkward vertex weights may leave parts empty or heavy.

    Each bisection gets only its share of a time limit.
    """
    labels = np.zeros(graph.n, dtype=np.int64)
    pending = [(np.arange(graph.n), graph, 0, parts)]
    work_left = float(graph.n * _levels(parts))
    rationed = monitor.on_subgraph().within(_BISECTION_SHARE)
    while pending:
        vertices, subgraph, first, count = pending.pop()
        if subgraph.n <= count:
            labels[vertices] = first + np.arange(subgraph.n)
            continue
        if monitor.expired():
            labels[vertices] = first + _stretches(subgraph, count)
            continue
        own = rationed.within(subgraph.n / max(work_left, subgraph.n))
        sides = _bisect(subgraph, count, limit, bisector, own, vertices)
        work_left -= subgraph.n
        halves = (first, count // 2), (first + count // 2, count - count // 2)
        for side, (start, size) in enumerate(halves):
            members = np.flatnonzero(sides == side)
            labels[vertices[members]] = start
            if size > 1:
                pending.append((vertices[members], subgraph.subgraph(members), start, size))
    return labels
