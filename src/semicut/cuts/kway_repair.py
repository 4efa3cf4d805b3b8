"""Making k parts valid: none empty, and none above the limit."""

import heapq
from contextlib import suppress

import numpy as np

from semicut.cuts.repair import rebalance
from semicut.errors import InfeasibleError
from semicut.graph import Graph, Limits

_PARTNERS = 16
_PACKING_STEPS = 200_000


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


def _unload(graph: Graph, labels: np.ndarray, parts: int, limit: float) -> bool:
    """Trade vertices between the heaviest part and lighter ones; return whether all fit."""
    for _ in range(_PARTNERS * parts):
        loads = np.bincount(labels, graph.vertex_weights, parts)
        heavy = int(np.argmax(loads))
        if loads[heavy] <= limit:
            return True
        for partner in np.argsort(loads, kind="stable")[:_PARTNERS]:
            if loads[partner] >= limit:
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
    for _ in range(_PACKING_STEPS + len(sizes)):
        size = sizes[len(chosen)]
        # A part as heavy as an earlier one would only repeat that one's search.
        while part < parts and (loads[part] + size > limit or loads.index(loads[part]) < part):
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


def repair_parts(graph: Graph, labels: np.ndarray, parts: int, limit: float) -> np.ndarray:
    """Return valid parts near `labels`, or raise `InfeasibleError`."""
    weights = graph.vertex_weights
    for attempt in (
        labels.copy,
        lambda: _dealt(weights, parts),
        lambda: _packed(weights, parts, limit),
    ):
        repaired = attempt()
        if repaired is not None:
            _fill_empty(graph, repaired, parts)
            if _unload(graph, repaired, parts, limit):
                return repaired
    raise InfeasibleError(
        f"found no way to pack the vertex weights (total {graph.total_vertex_weight:.10g}, "
        f"heaviest {weights.max():.10g}) into {parts} parts of at most {limit:.10g}; "
        "allow more imbalance"
    )
