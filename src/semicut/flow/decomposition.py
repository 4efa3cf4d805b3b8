"""Splitting a flow into paths from sources to sinks."""

import numpy as np

from semicut.flow.pairing import CHUNK
from semicut.flow.paths import Paths, join_paths
from semicut.flow.push_relabel import Network
from semicut.runtime.jit import inline, kernel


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
    offsets: np.ndarray,
    amounts: np.ndarray,
    vertices: np.ndarray,
) -> tuple[int, int, int]:
    """Walk against the flow from each sink, from `sink` on, until a source with supply left.

    Uses up `flow` and `balance` (supply left, or minus what a sink has yet to explain), and
    cancels the cycles that it meets. Step s of a walk leaves `trail[s]` by the arc `via[s]`, the
    steps before it can carry `narrowest[s]`, and `place` inverts `trail`.

    Returns the sink to resume at, the paths written and the arcs visited.
    """
    n = balance.size
    count = work = 0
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
        trail[depth], amounts[count] = vertex, amount
        for step in range(depth + 1):
            vertices[offsets[count] + step] = trail[depth - step]
        offsets[count + 1] = offsets[count] + depth + 1
        count += 1
    return sink, count, work


def decompose(network: Network, most_vertices: float = np.inf) -> Paths:
    """Return simple paths from sources to sinks that together respect every capacity.

    They carry the whole flow, unless they would visit far more than `most_vertices` in all.
    Takes time linear in the graph plus their total length.
    """
    csr, n = network.csr, network.csr.n
    scratch = (
        csr.indptr[:-1].copy(),
        *np.zeros((3, n), np.uint32),
        np.empty(n + 1),
    )
    state = *csr[:2], network.flow.copy(), network.balance(), network.dust, *scratch
    budget = max(CHUNK, csr.arcs)
    offsets, amounts = np.zeros(2 * n + 1, np.int64), np.empty(2 * n)
    # A path has at most twice as many vertices as hops, and the last may overrun the budget.
    vertices = np.empty(2 * budget + n, np.int32)
    batches, sink = [], 0
    while sink < n and most_vertices > 0:
        sink, count, work = _trace_back(*state, sink, budget, offsets, amounts, vertices)
        filled = offsets[: count + 1], vertices[: offsets[count]], amounts[:count]
        batches.append(Paths(*(array.copy() for array in filled)))
        most_vertices -= offsets[count]
        network.spend(work)
    return join_paths(batches)
