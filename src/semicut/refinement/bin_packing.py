"""Making k parts valid: none empty, and none above the limit."""

import heapq
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from semicut.errors import InfeasibleError
from semicut.graph import Graph, Limits
from semicut.refinement.balancer import rebalance
from semicut.runtime.monitor import Monitor

_PARTNERS = 16
_PACKING_STEPS = 1_000_000
# A valid answer is worth running this far past the time limit.
_GRACE_SECONDS = 0.5


def _fill_empty(graph: Graph, labels: np.ndarray, parts: int) -> None:
    """Give each empty part a vertex of low degree from a part that can spare one."""
    counts = np.bincount(labels, minlength=parts)
    if empty := np.flatnonzero(counts == 0).tolist():
        for vertex in np.argsort(graph.degrees, kind="stable"):
            if counts[labels[vertex]] > 1:
                counts[labels[vertex]] -= 1
                labels[vertex] = empty.pop()
                if not empty:
                    return


def _unload(graph: Graph, labels: np.ndarray, parts: int, limit: float, monitor: Monitor) -> bool:
    """Trade vertices between the heaviest part and lighter ones; return whether all fit."""
    for _ in range(_PARTNERS * parts):
        loads = np.bincount(labels, graph.vertex_weights, parts)
        heavy = int(np.argmax(loads))
        if loads[heavy] <= limit:
            return True
        for partner in np.argsort(loads, kind="stable")[:_PARTNERS]:
            if loads[partner] >= limit or monitor.remaining() < -_GRACE_SECONDS:
                return False
            members = np.flatnonzero((labels == heavy) | (labels == partner))
            # The partner takes all of the excess, or else at least half of its own room.
            least = max(limit, loads[heavy] - (limit - loads[partner]) / 2)
            with suppress(InfeasibleError):
                sides = labels[members] == partner
                sides = rebalance(graph.subgraph(members).csr, sides, Limits(least, limit))
                labels[members] = np.where(sides, partner, heavy)
                break
        else:
            return False
    return False


def _refitted(graph: Graph, labels: np.ndarray, parts: int, limit: float) -> np.ndarray:
    """Seat the vertices heaviest first, each in its own part while that has room.

    One that is turned away may take the seats of lighter ones elsewhere, so few vertices move.
    """
    labels, weights, indptr = labels.copy(), graph.vertex_weights, graph.indptr
    seated, expected = np.zeros(parts), np.bincount(labels, weights, parts)
    for vertex in np.argsort(-weights, kind="stable").tolist():
        weight, part = weights[vertex], labels[vertex]
        if seated[part] + weight > limit:
            expected[part] -= weight
            near = labels[graph.indices[indptr[vertex] : indptr[vertex + 1]]]
            near = near[expected[near] + weight <= limit]
            fullness = np.where(seated + weight <= limit, expected, 2 * limit * parts + seated)
            labels[vertex] = part = near[0] if near.size else np.argmin(fullness)
            expected[part] += weight
        seated[part] += weight
    return labels


def _dealt(weights: np.ndarray, parts: int) -> np.ndarray:
    """Give each vertex, heaviest first, to the lightest part."""
    labels = np.empty(weights.size, dtype=np.int64)
    loads = [(0.0, part) for part in range(parts)]
    for vertex in np.argsort(-weights, kind="stable"):
        load, labels[vertex] = loads[0]
        heapq.heapreplace(loads, (load + weights[vertex], loads[0][1]))
    return labels


def _packed(weights: np.ndarray, parts: int, limit: float) -> np.ndarray | None:
    """Pack by first fit, heaviest first, backtracking for a bounded number of steps."""
    order = np.argsort(-weights, kind="stable")
    sizes, loads = weights[order].tolist(), [0.0] * parts
    chosen: list[int] = []
    part = 0
    for _ in range(_PACKING_STEPS // parts + len(sizes)):
        size = sizes[len(chosen)]
        # A part as heavy as an earlier one would only repeat that one's search.
        tried = set(loads[:part])
        while part < parts and (loads[part] + size > limit or loads[part] in tried):
            part += 1
        if part < parts:
            loads[part] += size
            chosen.append(part)
            part = 0
            if len(chosen) == len(sizes):
                return np.array(chosen)[np.argsort(order)]
        elif chosen:
            part = chosen.pop()
            loads[part] -= sizes[len(chosen)]
            part += 1
        else:
            break
    return None


def _attempts(graph: Graph, labels: np.ndarray, parts: int, limit: float) -> Iterator[np.ndarray]:
    """Yield starts for the repair, from the most faithful to `labels` to the surest to fit."""
    yield labels.copy()
    yield _refitted(graph, labels, parts, limit)
    yield _dealt(graph.vertex_weights, parts)
    if (packed := _packed(graph.vertex_weights, parts, limit)) is not None:
        yield packed


def repair_parts(
    graph: Graph, labels: np.ndarray, parts: int, limit: float, monitor: Monitor
) -> np.ndarray:
    """Return valid parts near `labels`, or raise `InfeasibleError`."""
    weights = graph.vertex_weights
    for repaired in _attempts(graph, labels, parts, limit):
        _fill_empty(graph, repaired, parts)
        if _unload(graph, repaired, parts, limit, monitor):
            monitor.count("vertices_repaired", int(np.count_nonzero(repaired != labels)))
            return repaired
    raise InfeasibleError(
        f"found no way to pack the vertex weights (total {graph.total_vertex_weight:.10g}, "
        f"heaviest {weights.max():.10g}) into {parts} parts of at most {limit:.10g}; "
        f"allow more imbalance{' or more time' if monitor.expired() else ''}"
    )
