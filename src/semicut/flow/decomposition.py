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
def _drain(
    flow: np.ndarray, cursor: np.ndarray, trail: np.ndarray, span: tuple, most: float
) -> float:
    """Remove the most that fits, up to `most`, from the arcs into `trail[span[0]:span[1]]`."""
    for step in range(span[0], span[1]):
        most = min(most, -flow[cursor[trail[step]]])
    for step in range(span[0], span[1]):
        flow[cursor[trail[step]]] += most
    return most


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
    sink: int,
    budget: int,
    ends: np.ndarray,
    amounts: np.ndarray,
    vertices: np.ndarray,
) -> tuple[int, int, int]:
    """Walk against the flow from each sink, from `sink` on, until a source with supply left.

    Uses up `flow` and `balance` (supply left, or minus what a sink has yet to explain), and
    cancels the cycles that it meets. Column p of `ends` gets path p's source, sink and number
    of vertices. Returns the sink to resume at, the paths written and the arcs visited.
    """
    n = balance.size
    count = work = written = 0
    while sink < n and count < amounts.size and work < budget:
        if balance[sink] >= -dust:
            sink += 1
            continue
        depth = 0
        vertex = sink
        while depth >= 0 and balance[vertex] <= dust:
            trail[depth], place[vertex] = vertex, depth
            arc = np.int64(cursor[vertex])
            while arc < indptr[vertex + 1] and flow[arc] >= -dust:
                arc += 1
            work += 1 + arc - cursor[vertex]
            cursor[vertex] = arc
            if arc == indptr[vertex + 1]:
                # Only rounding error came this way: forget it.
                depth -= 1
                if depth >= 0:
                    vertex = np.int64(trail[depth])
                    flow[cursor[vertex]] = 0.0
                continue
            vertex = np.int64(indices[arc])
            seen = np.int64(place[vertex])
            depth += 1
            if seen < depth and trail[seen] == vertex:
                _drain(flow, cursor, trail, (seen, depth), np.inf)
                depth = seen
        if depth < 0:
            balance[sink] = 0.0
            continue
        amount = _drain(flow, cursor, trail, (0, depth), min(balance[vertex], -balance[sink]))
        balance[vertex] -= amount
        balance[sink] += amount
        ends[0, count], ends[1, count], ends[2, count] = vertex, sink, depth + 1
        amounts[count] = amount
        count += 1
        if vertices.size:
            trail[depth] = vertex
            for step in range(depth + 1):
                vertices[written + step] = trail[depth - step]
            written += depth + 1
    return sink, count, work


def decompose(network: Network, keep_paths: bool = False) -> tuple[Pairs, Paths | None]:
    """Return each path's source, sink and amount, and on request the paths themselves.

    Paths are simple, and together respect every capacity. Takes time linear in the graph plus
    their total length. The network's flow is used up, so it cannot be grown afterwards.
    """
    csr, n = network.csr, network.csr.n
    balance = np.maximum(network.terminals, 0.0) - network.absorbed()
    scratch = csr.indptr[:-1].copy(), np.zeros(n, np.uint32), np.zeros(n, np.uint32)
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
