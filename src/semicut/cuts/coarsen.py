"""Choosing vertices to merge, and merging them."""

from typing import NamedTuple

import numpy as np

from semicut.cuts.level import Level
from semicut.graph import Csr
from semicut.jit import kernel, kernel_seed, next_random, prefetch, random_below
from semicut.monitor import Monitor

NO_BLOCKS = np.empty(0, dtype=np.uint8)
# Vertices are visited in nearly their stored order, which keeps a mesh's locality.
_SHUFFLE_WINDOW = 512
_ARCS_PER_CALL = 20_000_000
_LOOKAHEAD = 24
# Below this share of merged vertices, those left alone are paired through a shared neighbour.
_POOR_SHRINKAGE = 0.3


class Merging(NamedTuple):
    """How one level's clusters are chosen."""

    #: The most that a cluster may weigh.
    heaviest: float
    #: Rounds of label propagation; 0 matches pairs instead.
    rounds: int = 0


@kernel
def _shuffle_locally(order: np.ndarray, state: int) -> None:
    for place in range(order.size):
        state = next_random(state)
        other = place - random_below(state, min(place + 1, _SHUFFLE_WINDOW))
        order[place] = order[other]
        order[other] = place


@kernel
def _match(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    vertex_weights: np.ndarray,
    blocks: np.ndarray,
    order: np.ndarray,
    heaviest: float,
    floor: float,
    state: int,
    leader: np.ndarray,
    appeal: np.ndarray,
) -> None:
    """Pair free vertices along heavy edges to light neighbours. Taken ones have no `appeal`."""
    for vertex in order:
        if appeal[vertex] == 0:
            continue
        least_appeal = 0.999999 / max(heaviest - vertex_weights[vertex] + floor, floor / 2)
        best, partner = 0.0, vertex
        state = next_random(state)
        salt = (state >> 24) | 1
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            head = indices[arc]
            weight = weights[arc] if weights.size else 1.0
            noise = 1.0 + ((np.int64(head) * salt >> 12) & 255) * 0.0005
            rating = weight * np.sqrt(appeal[head]) * noise
            allowed = appeal[head] >= least_appeal
            if blocks.size:
                allowed &= blocks[head] == blocks[vertex]
            rating = rating if allowed else 0.0
            partner = head if rating > best else partner
            best = max(best, rating)
        if partner != vertex:
            appeal[vertex], appeal[partner] = 0.0, 0.0
            leader[partner] = vertex


@kernel
def _propagate(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    vertex_weights: np.ndarray,
    blocks: np.ndarray,
    order: np.ndarray,
    heaviest: float,
    state: int,
    leader: np.ndarray,
    load: np.ndarray,
    pull: np.ndarray,
) -> None:
    """Move each vertex to the cluster with room that pulls it most. `pull` stays zero."""
    for vertex in order:
        start, stop = indptr[vertex], indptr[vertex + 1]
        for arc in range(start, stop):
            pull[leader[indices[arc]]] += weights[arc] if weights.size else 1.0
        own = leader[vertex]
        load[own] -= vertex_weights[vertex]
        room = heaviest - vertex_weights[vertex]
        best, chosen = 0.0, own
        state = next_random(state)
        salt = (state >> 24) | 1
        for arc in range(start, stop):
            cluster = leader[indices[arc]]
            rating = pull[cluster] * (1.0 + ((np.int64(cluster) * salt >> 12) & 255) * 1e-5)
            pull[cluster] = 0.0
            allowed = (load[cluster] <= room) | (cluster == own)
            if blocks.size:
                allowed &= blocks[cluster] == blocks[vertex]
            rating = rating if allowed else 0.0
            chosen = cluster if rating > best else chosen
            best = max(best, rating)
        leader[vertex] = chosen
        load[chosen] += vertex_weights[vertex]


@kernel
def _pair_loners(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    vertex_weights: np.ndarray,
    blocks: np.ndarray,
    loners: np.ndarray,
    heaviest: float,
    leader: np.ndarray,
    waiting: np.ndarray,
) -> None:
    """Pair `loners` whose strongest edges lead to one cluster, or that have no edges."""
    for vertex in loners:
        block = np.int64(blocks[vertex]) if blocks.size else 0
        best, anchor = 0.0, leader.size + block
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            weight = weights[arc] if weights.size else 1.0
            if weight > best:
                best, anchor = weight, np.int64(leader[indices[arc]])
        other = waiting[anchor]
        waiting[anchor] = vertex
        if other < 0 or (blocks.size and blocks[other] != block):
            continue
        if vertex_weights[vertex] + vertex_weights[other] <= heaviest:
            leader[vertex] = leader[other]
            waiting[anchor] = -1


@kernel
def _number_clusters(
    leader: np.ndarray, mapping: np.ndarray, starts: np.ndarray, members: np.ndarray
) -> int:
    """Number clusters by first member; list cluster c in `members` from `starts[c]` on."""
    for vertex in range(leader.size):
        members[vertex] = 0
    count = 0
    for vertex in range(leader.size):
        known = np.int64(members[leader[vertex]])
        count += known == 0
        number = known if known else count
        members[leader[vertex]] = number
        mapping[vertex] = number - 1
        starts[number - 1] += 1
    for cluster in range(count):
        starts[cluster + 1] += starts[cluster]
    for vertex in range(leader.size - 1, -1, -1):
        starts[mapping[vertex]] -= 1
        members[starts[mapping[vertex]]] = vertex
    return count


@kernel
def _contract(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    vertex_weights: np.ndarray,
    mapping: np.ndarray,
    starts: np.ndarray,
    members: np.ndarray,
    cluster: int,
    slots: np.ndarray,
    coarse_indptr: np.ndarray,
    coarse_indices: np.ndarray,
    coarse_weights: np.ndarray,
    coarse_vertex_weights: np.ndarray,
    coarse_degrees: np.ndarray,
) -> int:
    """Write coarse rows from `cluster` on; return the first one that is left for the next call.

    Position 0 of the coarse arcs is a bin for loops; `slots` holds each head's last position.
    """
    end, visited = np.uint64(coarse_indptr[cluster]) + np.uint64(1), 0
    while cluster < coarse_degrees.size and visited < _ARCS_PER_CALL:
        row, total, degree = end, 0.0, 0.0
        for place in range(starts[cluster], starts[cluster + 1]):
            vertex = members[place]
            total += vertex_weights[vertex]
            visited += np.int64(indptr[vertex + 1] - indptr[vertex])
            for arc in range(indptr[vertex], indptr[vertex + 1]):
                if mapping.size > 100_000:
                    prefetch(mapping, indices[min(np.int64(arc) + _LOOKAHEAD, indices.size - 1)])
                head = mapping[indices[arc]]
                weight = weights[arc] if weights.size else 1.0
                # Selects in place of branches: whether a head is new cannot be predicted.
                outside = np.uint64(head != cluster)
                slot = np.uint64(slots[head])
                new = np.uint64(slot < row) & outside
                coarse_weights[end] = 0.0
                slot = (slot + (end - slot if new else np.uint64(0))) * outside
                slots[head], coarse_indices[slot] = slot, head
                coarse_weights[slot] += weight
                end += new
        for arc in range(row, end):
            degree += coarse_weights[arc]
        coarse_vertex_weights[cluster], coarse_degrees[cluster] = total, degree
        cluster += 1
        coarse_indptr[cluster] = end - np.uint64(1)
    return cluster


def _chunks(csr: Csr, order: np.ndarray) -> list[np.ndarray]:
    count = 1 + csr.arcs // _ARCS_PER_CALL
    return [order] if count == 1 else np.array_split(order, count)


def _leaders(
    level: Level, blocks: np.ndarray, merging: Merging, rng: np.random.Generator, monitor: Monitor
) -> np.ndarray:
    """Return for each vertex a number that it shares with its cluster alone."""
    csr, heaviest = level.csr, float(merging.heaviest)
    order, leader = np.empty(csr.n, dtype=np.uint32), np.arange(csr.n, dtype=np.uint32)
    _shuffle_locally(order, kernel_seed(rng))
    if merging.rounds == 0:
        floor = 0.01 * level.total / csr.n or 1.0
        appeal = 1.0 / (csr.vertex_weights + floor)
        for chunk in _chunks(csr, order):
            _match(*csr, blocks, chunk, heaviest, floor, kernel_seed(rng), leader, appeal)
        monitor.visit(csr.arcs // 2)
        return leader
    load, pull = csr.vertex_weights.copy(), np.zeros(csr.n)
    for chunk in _chunks(csr, order) * merging.rounds:
        if not monitor.expired():
            _propagate(*csr, blocks, chunk, heaviest, kernel_seed(rng), leader, load, pull)
    monitor.visit(2 * csr.arcs * merging.rounds)
    return leader


def _clusters(leader: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    mapping, members = np.empty_like(leader), np.empty_like(leader)
    starts = np.zeros(leader.size + 1, dtype=np.uint32)
    count = _number_clusters(leader, mapping, starts, members)
    return mapping, starts[: count + 1], members


def coarsen(
    level: Level, blocks: np.ndarray, merging: Merging, rng: np.random.Generator, monitor: Monitor
) -> tuple[Level, np.ndarray]:
    """Return a contraction of `level`, and each vertex's place in it.

    Vertices with different `blocks` (uint8; empty for no constraint) are never merged.
    """
    csr = level.csr
    leader = _leaders(level, blocks, merging, rng, monitor)
    mapping, starts, members = _clusters(leader)
    if starts.size > (1 - _POOR_SHRINKAGE) * csr.n:
        loners = members[starts[:-1][np.diff(starts) == 1]]
        waiting = np.full(csr.n + 256, -1, dtype=np.int32)
        _pair_loners(*csr, blocks, loners, float(merging.heaviest), leader, waiting)
        mapping, starts, members = _clusters(leader)

    count = starts.size - 1
    room = min(csr.arcs, count * (count - 1)) + 2
    indptr, slots = np.zeros(count + 1, dtype=np.uint32), np.zeros(count, dtype=np.uint32)
    indices, weights = np.empty(room, dtype=np.uint32), np.empty(room)
    vertex_weights, degrees = np.empty(count), np.empty(count)
    weights[0], done = 0.0, 0
    outputs = slots, indptr, indices, weights, vertex_weights, degrees
    while done < count:
        done = _contract(*csr, mapping, starts, members, done, *outputs)
    monitor.visit(csr.arcs + 4 * csr.n)
    used = slice(1, int(indptr[-1]) + 1)
    coarse = Csr(indptr, indices[used], weights[used], vertex_weights)
    return Level(coarse, degrees, level.grain, level.total, float(vertex_weights.max())), mapping


def restrict(values: np.ndarray, mapping: np.ndarray, coarse: Level) -> np.ndarray:
    """Carry `values`, which are constant on each cluster, to the coarse level."""
    if values.size == 0:
        return values
    coarse_values = np.empty(coarse.csr.n, dtype=values.dtype)
    coarse_values[mapping] = values
    return coarse_values
