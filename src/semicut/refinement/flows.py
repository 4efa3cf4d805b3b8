"""Flow refinement: the best cut inside a band around the present one.

All beyond the band is tied to a source or a sink. While the minimum cut breaks the balance,
the lighter terminal claims more of the band, from the far edge inwards, and the flow goes on.
"""

import numpy as np

from semicut.flow.push_relabel import Network
from semicut.graph import Csr, Limits
from semicut.refinement.polish import polish
from semicut.runtime.jit import kernel, signed
from semicut.runtime.monitor import Monitor
from semicut.state.bisection import Level, Split, split_of

#: Neither the source's (0) nor the sink's (1).
_FREE = 2
_OUTSIDE = -1


class _ExpiredError(Exception):
    pass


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
    csr: Csr, sides: np.ndarray, band: np.ndarray, node_of: np.ndarray, widest: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Return the band's sorted rows, and each node's capacities to the source and to the sink."""
    indptr, ties = np.zeros(band.size + 1, np.uint32), np.zeros((2, band.size))
    for node, vertex in enumerate(band):
        inner = 0
        for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
            if node_of[csr.indices[arc]] == _OUTSIDE:
                weight = min(csr.weights[arc], widest) if csr.weights.size else 1.0
                ties[sides[csr.indices[arc]], node] += weight
            else:
                inner += 1
        indptr[node + 1] = indptr[node] + inner
    ends, indices = indptr.copy(), np.empty(indptr[-1], np.uint32)
    weights = np.empty(indices.size if csr.weights.size else 0)
    for node, vertex in enumerate(band):
        for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
            other = node_of[csr.indices[arc]]
            if other != _OUTSIDE:
                indices[ends[other]] = node
                if weights.size:
                    weights[ends[other]] = min(csr.weights[arc], widest)
                ends[other] += 1
    return indptr, indices, weights, ties


@kernel
def _balanced_side(
    network: Csr,
    flow: np.ndarray,
    excess: np.ndarray,
    dust: float,
    lacking: np.ndarray,
    reach: np.ndarray,
) -> tuple[int, bool]:
    """Mark in `reach` what each terminal holds, given a maximum preflow.

    Returns a side and whether its marks are a balanced minimum cut; if not, it must claim more.
    `lacking` is the weight that each side needs from the band, and is used up.
    """
    indptr, indices, capacity, node_weights = network
    nodes, spare = reach.size, node_weights.sum() - lacking.sum()
    queue, cursors, turn = np.empty(nodes + 1, np.uint32), np.zeros(2, np.int64), 0
    for node in range(nodes):
        reach[node] = 0 if excess[node] > dust else 1 if excess[node] < -dust else _FREE
    while True:
        count, side = 0, turn if turn < 2 else signed(lacking[1] > lacking[0])
        for node in range(nodes if turn < 2 else 0):
            queue[count] = node
            count += reach[node] == side
        # A node that neither terminal reaches can be claimed without raising the flow.
        while turn >= 2 and count == 0:
            if cursors[side] == nodes:
                return side, False
            node = nodes - 1 - cursors[side] if side else cursors[side]
            cursors[side] += 1
            if reach[node] == _FREE:
                reach[node], queue[0], count = side, node, 1
        turn, scanned = turn + 1, 0
        while scanned < count:
            node = queue[scanned]
            scanned += 1
            lacking[side] -= node_weights[node]
            for arc in range(indptr[node], indptr[node + 1]):
                room = (capacity[arc] if capacity.size else 1.0) + (2 * side - 1) * flow[arc]
                if reach[indices[arc]] == _FREE and room > dust:
                    reach[indices[arc]], queue[count] = side, indices[arc]
                    count += 1
        if -spare <= lacking[side] <= 0:
            return side, True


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


def _flow_sides(
    level: Level,
    split: Split,
    limits: Limits,
    share: float,
    rng: np.random.Generator,
    monitor: Monitor,
) -> np.ndarray | None:
    csr, second = level.csr, float(level.csr.vertex_weights.sum(where=split.sides == 1))
    band = _band(level, split, [share * (level.total - second), share * second], rng)
    if band.size == 0 or split.value <= 0:
        return None
    node_of = np.full(csr.n, _OUTSIDE, np.int32)
    node_of[band] = np.arange(band.size)
    # No better cut crosses an arc this wide, so it serves as infinity.
    widest = 2 * split.value
    indptr, indices, weights, ties = _build(csr, split.sides, band, node_of, widest)
    inner = Csr(indptr, indices, weights, csr.vertex_weights[band])
    monitor.visit(2 * inner.arcs + csr.n // 4)

    def spend(arcs: int) -> None:
        monitor.visit(arcs)
        if monitor.expired():
            raise _ExpiredError

    held = [level.total - second, second] - np.bincount(split.sides[band], inner.vertex_weights, 2)
    lacking = level.total - np.array(limits[::-1]) - held
    network, reach = Network(inner, spend), np.empty(band.size, np.uint8)
    network.dust, claimed, claims = 1e-9 * min(level.grain, widest), np.zeros(band.size, bool), 1
    supply, demand = ties[0] - ties[1], float(ties[1].sum())
    while True:
        network.push(supply)
        if demand + np.minimum(network.excess, 0).sum() > split.value * (1 + 1e-9):
            return None
        state = network.flow, network.excess, network.dust
        side, balanced = _balanced_side(inner, *state, lacking.copy(), reach)
        monitor.visit(inner.arcs)
        if balanced:
            sides = split.sides.copy()
            sides[band] = reach == 1 if side else reach != 0
            return sides
        chosen = np.flatnonzero((reach != side) & ~claimed)[:: -1 if side else 1][:claims]
        if chosen.size == 0:
            return None
        supply, claimed[chosen] = np.zeros(band.size), True
        supply[chosen] = -widest if side else widest
        demand += side * widest * chosen.size
        claims = 2 * claims + band.size // 200


def band_cut(
    level: Level,
    split: Split,
    limits: Limits,
    share: float,
    rng: np.random.Generator,
    monitor: Monitor,
) -> Split | None:
    """Return a cut no worse than `split` in a band with `share` of each side, if one is found."""
    try:
        sides = _flow_sides(level, split, limits, share, rng, monitor)
    except _ExpiredError:
        return None
    if sides is None:
        return None
    found = polish(level, split_of(level, sides, monitor), limits, rng, monitor)
    return found if found.rank <= split.rank else None
