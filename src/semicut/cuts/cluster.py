"""Choosing vertices to merge: by matching, or by label propagation."""

import numpy as np

from semicut.cuts.level import Level
from semicut.jit import kernel, kernel_seed, next_random, random_below, signed
from semicut.monitor import Monitor

# Vertices are visited in nearly their stored order, which keeps a mesh's locality.
_SHUFFLE_WINDOW = 512
_ARCS_PER_CALL = 5_000_000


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
            noise = 1.0 + ((signed(head) * salt >> 12) & 255) * 0.0005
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
            rating = pull[cluster] * (1.0 + ((signed(cluster) * salt >> 12) & 255) * 1e-5)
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
        block = signed(blocks[vertex]) if blocks.size else 0
        best, anchor = 0.0, leader.size + block
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            weight = weights[arc] if weights.size else 1.0
            if weight > best:
                best, anchor = weight, signed(leader[indices[arc]])
        other = waiting[anchor]
        waiting[anchor] = vertex
        if other < 0 or (blocks.size and blocks[other] != block):
            continue
        if vertex_weights[vertex] + vertex_weights[other] <= heaviest:
            leader[vertex] = leader[other]
            waiting[anchor] = -1


def choose_clusters(
    level: Level,
    blocks: np.ndarray,
    heaviest: float,
    rounds: int,
    rng: np.random.Generator,
    monitor: Monitor,
) -> np.ndarray:
    """Return for each vertex a number that it shares with its cluster alone.

    Makes `rounds` of label propagation, or with none a matching.
    """
    csr = level.csr
    order, leader = np.empty(csr.n, dtype=np.uint32), np.arange(csr.n, dtype=np.uint32)
    _shuffle_locally(order, kernel_seed(rng))
    pieces = 1 + csr.arcs // _ARCS_PER_CALL
    chunks = [order] if pieces == 1 else np.array_split(order, pieces)
    if rounds == 0:
        floor = 0.01 * level.total / csr.n or 1.0
        appeal = 1.0 / (csr.vertex_weights + floor)
        for chunk in chunks:
            _match(*csr, blocks, chunk, heaviest, floor, kernel_seed(rng), leader, appeal)
        monitor.visit(csr.arcs // 2)
        return leader
    load, pull = csr.vertex_weights.copy(), np.zeros(csr.n)
    for chunk in chunks * rounds:
        if not monitor.expired():
            _propagate(*csr, blocks, chunk, heaviest, kernel_seed(rng), leader, load, pull)
    monitor.visit(2 * csr.arcs * rounds)
    return leader


def pair_loners(
    level: Level, blocks: np.ndarray, heaviest: float, loners: np.ndarray, leader: np.ndarray
) -> None:
    """Merge, in `leader`, vertices that found no partner: a star's leaves, or isolated ones."""
    waiting = np.full(level.csr.n + 256, -1, dtype=np.int32)
    _pair_loners(*level.csr, blocks, loners, heaviest, leader, waiting)
