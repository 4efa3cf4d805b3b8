"""Flow refinement: the best cut inside a band around the present one.

All beyond the band is tied to a source or a sink. While the minimum cut breaks the balance,
the lighter terminal claims more of the band, from the far edge inwards, and the flow goes on.
"""

import numpy as np

from semicut.cuts.level import Level, Split, split_of
from semicut.cuts.refine import polish
from semicut.graph import Limits
from semicut.jit import kernel
from semicut.monitor import Monitor

_FREE = 2
_ARCS_PER_CALL = 50_000_000


@kernel
def _collect(
    indptr: np.ndarray,
    indices: np.ndarray,
    vertex_weights: np.ndarray,
    sides: np.ndarray,
    side: int,
    room: float,
    boundary: np.ndarray,
    seen: np.ndarray,
    found: np.ndarray,
) -> int:
    """List the vertices of `side` by distance from the cut, up to weight `room`."""
    count = 0
    for vertex in boundary:
        if sides[vertex] == side and vertex_weights[vertex] <= room:
            room -= vertex_weights[vertex]
            seen[vertex], found[count] = True, vertex
            count += 1
    scanned = 0
    while scanned < count and room > 0:
        vertex = found[scanned]
        scanned += 1
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            head = indices[arc]
            if not seen[head] and sides[head] == side and vertex_weights[head] <= room:
                room -= vertex_weights[head]
                seen[head], found[count] = True, head
                count += 1
    return count


@kernel
def _build(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    band: np.ndarray,
    node_of: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
    arcs: np.ndarray,
    residual: np.ndarray,
) -> None:
    """Write the network. A row of `arcs` is head and twin; node 0 and the last are terminals."""
    sink = band.size + 1
    for node in range(1, sink):
        vertex = band[node - 1]
        to_source, to_sink = 0.0, 0.0
        first, last = np.int64(indptr[vertex]), np.int64(indptr[vertex + 1])
        for arc in range(first, last + 2):
            if arc >= last:
                other, weight = (0, to_source) if arc == last else (sink, to_sink)
            else:
                other = np.int64(node_of[indices[arc]])
                weight = weights[arc] if weights.size else 1.0
                to_source += weight if other == 0 else 0.0
                to_sink += weight if other == sink else 0.0
                weight = weight if node < other < sink else 0.0
            if weight > 0:
                forward, backward = ends[node], ends[other]
                arcs[forward, 0], arcs[forward, 1] = other, backward
                arcs[backward, 0], arcs[backward, 1] = node, forward
                residual[forward], residual[backward] = weight, weight
                ends[node] += 1
                ends[other] += 1


@kernel
def _augment(
    starts: np.ndarray,
    ends: np.ndarray,
    arcs: np.ndarray,
    residual: np.ndarray,
    owner: np.ndarray,
    enough: float,
    tiny: float,
    work: np.ndarray,
) -> tuple[float, int, bool]:
    """Add flow from owner 0 to owner 1, in phases along shortest paths to any sink.

    Stops at `enough`. Returns the flow added, the arcs visited and whether it is finished.
    """
    depth, cursor, queue = work[0], work[1], work[2]
    flow, visited = 0.0, 0
    while flow < enough and visited < _ARCS_PER_CALL:
        count = 0
        for node in range(owner.size):
            depth[node], cursor[node], queue[count] = owner[node] == 1, starts[node], node
            count += owner[node] == 1
        scanned, reached = 0, False
        while scanned < count:
            node = queue[scanned]
            scanned += 1
            if owner[node] == 0:
                reached = True
                continue
            further = depth[node] + 1
            visited += np.int64(ends[node] - starts[node])
            for arc in range(starts[node], ends[node]):
                head = arcs[arc, 0]
                fresh = (depth[head] == 0) & (residual[arcs[arc, 1]] > tiny)
                depth[head] = further if fresh else depth[head]
                queue[count] = head
                count += fresh
        if not reached:
            return flow, visited, True
        for source in range(owner.size):
            if owner[source] != 0 or depth[source] == 0:
                continue
            node, length = source, 0
            while True:
                if owner[node] == 1:
                    amount = np.inf
                    for step in range(length):
                        amount = min(amount, residual[queue[step]])
                    for step in range(length - 1, -1, -1):
                        residual[queue[step]] -= amount
                        residual[arcs[queue[step], 1]] += amount
                        length = step if residual[queue[step]] <= tiny else length
                    flow += amount
                else:
                    arc, nearer = np.int64(cursor[node]), depth[node] - 1
                    while arc < ends[node] and (
                        depth[arcs[arc, 0]] != nearer
                        or residual[arc] <= tiny
                        or owner[arcs[arc, 0]] == 0
                    ):
                        arc += 1
                    visited += 1 + arc - np.int64(cursor[node])
                    cursor[node] = arc
                    if arc < ends[node]:
                        queue[length] = arc
                        length += 1
                    elif length == 0:
                        break
                    else:
                        depth[node] = 0
                        length -= 1
                node = np.int64(arcs[queue[length - 1], 0]) if length else source
    return flow, visited, flow >= enough


@kernel
def _settle(
    starts: np.ndarray,
    ends: np.ndarray,
    arcs: np.ndarray,
    residual: np.ndarray,
    owner: np.ndarray,
    node_weights: np.ndarray,
    needs: np.ndarray,
    total: float,
    tiny: float,
    claims: int,
    reach: np.ndarray,
    queue: np.ndarray,
) -> int:
    """Look for a minimum cut whose sides weigh at least `needs`, given a maximum flow.

    Returns the side that is marked in `reach` if there is one. Otherwise the needier terminal
    claims nodes in `owner`, and the result is -1, or -2 if none is left.
    """
    nodes = owner.size
    held = np.zeros(2)
    cursors = np.zeros(2, dtype=np.int64)
    for node in range(nodes):
        reach[node] = owner[node]
    turn = 0
    while True:
        count = 0
        side = turn if turn < 2 else np.int64(needs[1] - held[1] > needs[0] - held[0])
        if turn < 2:
            for node in range(nodes):
                queue[count] = node
                count += owner[node] == side
        else:
            # A node that neither terminal reaches can be claimed without raising the flow.
            while count == 0 and cursors[side] < nodes:
                node = nodes - 1 - cursors[side] if side else cursors[side]
                cursors[side] += 1
                if reach[node] == _FREE:
                    reach[node], queue[0], count = side, node, 1
            if count == 0:
                break
        turn += 1
        scanned = 0
        while scanned < count:
            node = queue[scanned]
            scanned += 1
            held[side] += node_weights[node]
            for arc in range(starts[node], ends[node]):
                head = arcs[arc, 0]
                if reach[head] == _FREE and residual[arcs[arc, 1] if side else arc] > tiny:
                    reach[head], queue[count] = side, head
                    count += 1
        if held[side] >= needs[side] and total - held[side] >= needs[1 - side]:
            return side
    outcome = -2
    for place in range(nodes):
        node = nodes - 1 - place if side else place
        if reach[node] == side:
            owner[node] = side
        elif claims > 0 and owner[node] == _FREE:
            owner[node], outcome = side, -1
            claims -= 1
    return outcome


def _band(level: Level, split: Split, rooms: list[float], rng: np.random.Generator) -> np.ndarray:
    """Return the band's vertices, from the far edge of side 0 to the far edge of side 1."""
    csr = level.csr
    boundary = rng.permutation(np.flatnonzero(split.external > 1e-9 * level.grain))
    seen, halves = np.zeros(csr.n, dtype=np.bool_), []
    for side, room in enumerate(rooms):
        found = np.empty(csr.n, dtype=np.uint32)
        graph = csr.indptr, csr.indices, csr.vertex_weights
        halves.append(found[: _collect(*graph, split.sides, side, room, boundary, seen, found)])
    return np.concatenate([halves[0][::-1], halves[1]])


def band_cut(
    level: Level,
    split: Split,
    limits: Limits,
    share: float,
    rng: np.random.Generator,
    monitor: Monitor,
) -> Split | None:
    """Return a cut no worse than `split` in a band with `share` of each side, if one is found."""
    csr, second = level.csr, float(level.csr.vertex_weights.sum(where=split.sides == 1))
    band = _band(level, split, [share * (level.total - second), share * second], rng)
    nodes = band.size + 2
    node_of = split.sides * np.uint32(nodes - 1)
    node_of[band] = np.arange(1, nodes - 1)
    node_weights = np.bincount(node_of, csr.vertex_weights, nodes)
    sizes = np.concatenate([[0, nodes], csr.indptr[band + 1] - csr.indptr[band], [nodes]])
    starts = np.cumsum(sizes).astype(np.uint32)
    ends = starts[:-1].copy()
    arcs, residual = np.empty((starts[-1], 2), dtype=np.uint32), np.empty(starts[-1])
    network = starts, ends, arcs, residual
    _build(*csr[:3], band, node_of, *network)
    monitor.visit(2 * int(starts[-1]) + csr.n)

    owner, reach = np.full(nodes, _FREE, dtype=np.uint8), np.empty(nodes, dtype=np.uint8)
    owner[0], owner[-1] = 0, 1
    work = np.empty((3, nodes + 1), dtype=np.uint32)
    needs = np.array([level.total - limits.second, level.total - limits.first])
    tiny, claims = 1e-9 * level.grain, 1.0
    allowed = split.value + tiny
    while not monitor.expired():
        flow, visited, finished = _augment(*network, owner, allowed, tiny, work)
        monitor.visit(visited + residual.size)
        if (allowed := allowed - flow) <= 0:
            return None
        if not finished:
            continue
        state = owner, node_weights, needs, level.total, tiny, int(claims)
        if (side := _settle(*network, *state, reach, work[0])) >= 0:
            sides = (reach == 1 if side else reach != 0).view(np.uint8).take(node_of)
            found = polish(level, split_of(level, sides, monitor), limits, rng, monitor)
            return found if found.rank <= split.rank else None
        if side == -2:
            return None
        claims = 2 * claims + nodes / 200
    return None
