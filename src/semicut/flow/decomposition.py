"""Splitting a flow into paths from sources to sinks."""

from typing import NamedTuple

import numpy as np

from semicut.flow.network import Network
from semicut.flow.paths import Paths, join_paths
from semicut.jit import inline, kernel

#: One call of the kernel visits about this many arcs, or as many as the graph has.
CHUNK = 1 << 12
_NO_VERTICES = np.empty(0, np.int32)


class Pairs(NamedTuple):
    """Weighted pairs of vertices, such as the two ends of each path. Pairs may repeat."""

    tails: np.ndarray
    heads: np.ndarray
    amounts: np.ndarray


@inline
def _cancel_cycle(flow: np.ndarray, via: np.ndarray, first: int, last: int) -> None:
    """Empty the narrowest of the arcs `via[first:last]`, and take as much from the others."""
    amount = np.inf
    for step in range(first, last):
        amount = min(amount, -flow[via[step]])
    for step in range(first, last):
        flow[via[step]] += amount


@kernel
def _trace_back(
    indptr: np.ndarray,
    indices: np.ndarray,
    flow: np.ndarray,
    balance: np.ndarray,
    dust: float,
    cursor: np.ndarray,
    trail: np.ndarray,
    place: np.ndarray,
    via: np.ndarray,
    narrowest: np.ndarray,
    sink: int,
    budget: int,
    ends: np.ndarray,
    amounts: np.ndarray,
    vertices: np.ndarray,
) -> tuple[int, int, int]:
    """Walk against the flow from each sink, from `sink` on, until a source with supply left.

    Uses up `flow` and `balance` (supply left, or minus what a sink has yet to explain), and
    cancels the cycles that it meets. Step s of a walk leaves `trail[s]` by the arc `via[s]`, the
    steps before it can carry `narrowest[s]`, and `place` inverts `trail`.

    Column p of `ends` gets path p's source, sink and number
    of vertices. Returns the sink to resume at, the paths written and the arcs visited.
    """
    n = balance.size
    count = work = written = 0
    while sink < n and count < amounts.size and work < budget:
        if balance[sink] >= -dust:
            sink += 1
            continue
        depth, vertex = np.int64(0), np.uint32(sink)
        narrowest[0] = -balance[sink]
        while depth >= 0 and balance[vertex] <= dust:
            trail[depth], place[vertex] = vertex, depth
            arc, end = cursor[vertex], indptr[vertex + np.uint32(1)]
            work += 1
            while arc < end and flow[arc] >= -dust:
                arc += np.uint32(1)
                cursor[vertex] = arc
                work += 1
            if arc == end:
                # Only rounding error came this way: forget it.
                depth -= 1
                if depth >= 0:
                    vertex = trail[depth]
                    flow[via[depth]] = 0.0
                continue
            via[depth] = arc
            narrowest[depth + 1] = min(narrowest[depth], -flow[arc])
            vertex = indices[arc]
            seen = np.int64(place[vertex])
            depth += 1
            if seen < depth and trail[seen] == vertex:
                _cancel_cycle(flow, via, seen, depth)
                depth = seen
        if depth < 0:
            balance[sink] = 0.0
            continue
        amount = min(balance[vertex], narrowest[depth])
        for step in range(depth):
            flow[via[step]] += amount
        balance[vertex] -= amount
        balance[sink] += amount
        ends[0, count], ends[1, count], ends[2, count] = vertex, sink, depth + 1
        amounts[count] = amount
        count += 1
        if vertices.size:
            trail[depth] = vertex
            for step in range(depth + 1):
                vertices[written + step] = trail[depth - step]
            written += int(depth) + 1
    return sink, count, work


def decompose(network: Network, keep_paths: bool = False) -> tuple[Pairs, Paths | None]:
    """Return each path's source, sink and amount, and on request the paths themselves.

    Paths are simple, and together respect every capacity. Takes time linear in the graph plus
    their total length. The network's flow is used up, so it cannot be grown afterwards.
    """
    csr, n = network.csr, network.csr.n
    balance = np.maximum(network.terminals, 0.0) - network.absorbed()
    scratch = csr.indptr[:-1].copy(), *np.zeros((3, n), np.uint32), np.empty(n + 1)
    state = *csr[:2], network.flow, balance, network.dust, *scratch
    budget = max(CHUNK, csr.arcs)
    ends, amounts = np.empty((3, 2 * n), np.int32), np.empty(2 * n)
    # A path has at most twice as many vertices as hops, and the last may overrun the budget.
    vertices = np.empty(2 * budget + n, np.int32) if keep_paths else _NO_VERTICES
    pairs, batches, sink = [], [], 0
    while sink < n:
        sink, count, work = _trace_back(*state, sink, budget, ends, amounts, vertices)
        pairs.append((ends[0, :count].copy(), ends[1, :count].copy(), amounts[:count].copy()))
        if keep_paths:
            offsets = np.concatenate([[0], np.cumsum(ends[2, :count], dtype=np.int64)])
            batches.append(Paths(offsets, vertices[: offsets[-1]].copy(), pairs[-1][2]))
        network.spend(work)
    joined = Pairs(*(np.concatenate(column) for column in zip(*pairs, strict=True)))
    return joined, join_paths(batches) if keep_paths else None
