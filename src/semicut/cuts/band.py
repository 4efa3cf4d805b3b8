"""Flow refinement: the best cut inside a band around the present one.

All beyond the band is tied to a source or a sink. While the minimum cut breaks the balance,
the lighter terminal claims more of the band, from the far edge inwards, and the flow goes on.
"""

import numpy as np

from semicut.cuts.band_flow import FREE, augment, settle
from semicut.cuts.level import Level, Split, split_of
from semicut.cuts.refine import polish
from semicut.graph import Limits
from semicut.jit import kernel, signed
from semicut.monitor import Monitor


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
    ends: np.ndarray,
    arcs: np.ndarray,
    residual: np.ndarray,
) -> None:
    """Write the network. A row of `arcs` is head and twin; node 0 and the last are terminals."""
    sink = band.size + 1
    for node in range(1, sink):
        vertex = band[node - 1]
        to_source, to_sink = 0.0, 0.0
        first, last = signed(indptr[vertex]), signed(indptr[vertex + 1])
        for arc in range(first, last + 2):
            if arc >= last:
                other, weight = (0, to_source) if arc == last else (sink, to_sink)
            else:
                other = signed(node_of[indices[arc]])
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
    nodes = band.size + 2
    node_of = split.sides * np.uint32(nodes - 1)
    node_of[band] = np.arange(1, nodes - 1)
    node_weights = np.bincount(node_of, csr.vertex_weights, nodes)
    sizes = np.concatenate([[0, nodes], csr.indptr[band + 1] - csr.indptr[band], [nodes]])
    starts = np.cumsum(sizes).astype(np.uint32)
    ends = starts[:-1].copy()
    arcs, residual = np.empty((starts[-1], 2), dtype=np.uint32), np.empty(starts[-1])
    network = starts, ends, arcs, residual
    _build(*csr[:3], band, node_of, *network[1:])
    monitor.visit(2 * int(starts[-1]) + csr.n)

    owner, reach = np.full(nodes, FREE, dtype=np.uint8), np.empty(nodes, dtype=np.uint8)
    owner[0], owner[-1] = 0, 1
    work = np.empty((3, nodes + 1), dtype=np.uint32)
    needs = np.array([level.total - limits.second, level.total - limits.first])
    tiny, claims = 1e-9 * level.grain, 1.0
    allowed = split.value + tiny
    while not monitor.expired():
        flow, visited, finished = augment(*network, owner, allowed, tiny, work)
        monitor.visit(visited + residual.size)
        if (allowed := allowed - flow) <= 0:
            return None
        if not finished:
            continue
        state = owner, node_weights, needs, level.total, tiny, int(claims)
        if (side := settle(*network, *state, reach, work[0])) >= 0:
            return (reach == 1 if side else reach != 0).view(np.uint8).take(node_of)
        if side == -2:
            return None
        claims = 2 * claims + nodes / 200
    return None


def band_cut(
    level: Level,
    split: Split,
    limits: Limits,
    share: float,
    rng: np.random.Generator,
    monitor: Monitor,
) -> Split | None:
    """Return a cut no worse than `split` in a band with `share` of each side, if one is found."""
    if (sides := _flow_sides(level, split, limits, share, rng, monitor)) is None:
        return None
    found = polish(level, split_of(level, sides, monitor), limits, rng, monitor)
    return found if found.rank <= split.rank else None
