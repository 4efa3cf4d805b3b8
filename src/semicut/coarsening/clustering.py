"""Choosing vertices to merge: by matching, or by label propagation."""

import operator
from collections.abc import Iterator
from functools import partial

import numpy as np

from semicut.graph import Csr
from semicut.runtime.jit import (
    inline,
    kernel,
    kernel_seed,
    next_random,
    prefetch,
    random_below,
    signed,
    unsigned,
)
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.bisection import Level

# Vertices are visited in nearly their stored order, which keeps a mesh's locality.
_SHUFFLE_WINDOW = 512
# Above this many arcs, label propagation goes in legs: threads choose clusters for a quarter of
# a window's vertices at once, and the moves are then made in order.
_LEGGED_ARCS = 400_000
_LEGS, _ARCS_PER_WINDOW = 4, 1_600_000
# A larger graph's clusters share the slots of a small table. A collision spoils only a rating.
_EXACT_SLOTS, _SHARED_SLOTS = 1 << 16, 1 << 12
_LOOKAHEAD = 4
_UNDECIDED = np.empty(0, np.uint32)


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
    lightness: np.ndarray,
) -> None:
    """Pair free vertices along heavy edges to light neighbours. Taken ones have no `lightness`."""
    for vertex in order:
        if lightness[vertex] == 0:
            continue
        least_lightness = 0.999999 / max(heaviest - vertex_weights[vertex] + floor, floor / 2)
        best, partner = 0.0, vertex
        state = next_random(state)
        salt = (state >> 24) | 1
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            head = indices[arc]
            weight = weights[arc] if weights.size else 1.0
            noise = 1.0 + ((signed(head) * salt >> 12) & 255) * 0.0005
            rating = weight * np.sqrt(lightness[head]) * noise
            allowed = lightness[head] >= least_lightness
            if blocks.size:
                allowed &= blocks[head] == blocks[vertex]
            rating = rating if allowed else 0.0
            partner = head if rating > best else partner
            best = max(best, rating)
        if partner != vertex:
            lightness[vertex], lightness[partner] = 0.0, 0.0
            leader[partner] = vertex


@kernel
def _interleave(order: np.ndarray, first: int, state: int) -> None:
    """Deal each run of `_LEGS` vertices from `first` on to the rows of `order`, one to a row."""
    for column in range(order.shape[1]):
        state = next_random(state)
        for leg in range(_LEGS):
            order[leg, column] = first + _LEGS * column + (leg + (state >> 40)) % _LEGS


@kernel
def _slot(cluster: int, shared: bool) -> np.uint64:
    hashed = unsigned(cluster) * unsigned(40503) >> unsigned(8) & unsigned(_SHARED_SLOTS - 1)
    return hashed if shared else unsigned(cluster)


@inline
def _choose_clusters(
    csr: Csr,
    rules: tuple[np.ndarray, float, float, int],
    arrays: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray],
    large: bool,
    restricted: bool,
) -> None:
    indptr, indices, weights, vertex_weights = csr
    (blocks, heaviest, density, salt), (leader, load, order, choices, pull) = rules, arrays
    for place, vertex in enumerate(order):
        if large and place + 3 * _LOOKAHEAD < order.size:
            prefetch(indices, indptr[order[place + 3 * _LOOKAHEAD]])
            coming = order[place + 2 * _LOOKAHEAD]
            for arc in range(indptr[coming], indptr[coming + 1]):
                prefetch(leader, indices[arc])
            coming = order[place + _LOOKAHEAD]
            for arc in range(indptr[coming], indptr[coming + 1]):
                prefetch(load, leader[indices[arc]])
        start, stop = indptr[vertex], indptr[vertex + 1]
        for arc in range(start, stop):
            cluster = leader[indices[arc]]
            pull[_slot(cluster, large)] += weights[arc] if weights.size else 1.0
        own, weight = leader[vertex], vertex_weights[vertex]
        room = heaviest - weight
        best, chosen = 0.0, own
        mix = (signed(vertex) * 40503 + salt & 0xFFFFFF) | 1
        for arc in range(start, stop):
            cluster = leader[indices[arc]]
            slot = _slot(cluster, large)
            rating = pull[slot] * (1.0 + ((signed(cluster) * mix >> 12) & 255) * 1e-5)
            if restricted and density:
                rating -= density * weight * (load[cluster] - weight * (cluster == own))
            pull[slot] = 0.0
            allowed = (load[cluster] <= room) | (cluster == own)
            if restricted and blocks.size:
                allowed &= blocks[cluster] == blocks[vertex]
            rating = rating if allowed else 0.0
            chosen = cluster if rating > best else chosen
            best = max(best, rating)
        if choices.size:
            choices[place] = chosen
        else:
            leader[vertex] = chosen
            load[own] -= weight
            load[chosen] += weight


@kernel
def _propagate(
    csr: Csr,
    blocks: np.ndarray,
    heaviest: float,
    density: float,
    salt: int,
    leader: np.ndarray,
    load: np.ndarray,
    order: np.ndarray,
    choices: np.ndarray,
) -> None:
    """Move each vertex to the cluster with room that pulls it most, or note it in `choices`.

    Only the edge weight above `density` times the two weights pulls, as in the Louvain method.
    """
    large = leader.size > _EXACT_SLOTS
    rules = blocks, heaviest, density, salt
    arrays = leader, load, order, choices, np.zeros(_SHARED_SLOTS if large else leader.size)
    # Constant flags give the common cases their own loops, without a test on every arc.
    if blocks.size or density:
        _choose_clusters(csr, rules, arrays, large, True)
    elif large:
        _choose_clusters(csr, rules, arrays, True, False)
    else:
        _choose_clusters(csr, rules, arrays, False, False)


@kernel
def _commit(
    vertex_weights: np.ndarray,
    heaviest: float,
    leader: np.ndarray,
    load: np.ndarray,
    order: np.ndarray,
    choices: np.ndarray,
) -> None:
    for place, vertex in enumerate(order):
        coming = choices[min(place + 8 * _LOOKAHEAD, order.size - 1)]
        prefetch(load, coming)
        prefetch(leader, coming)
        chosen, weight = choices[place], vertex_weights[vertex]
        # If its only member has just left, that one is followed.
        chosen = chosen if load[chosen] > 0 else leader[chosen]
        if load[chosen] + weight <= heaviest:
            load[leader[vertex]] -= weight
            load[chosen] += weight
            leader[vertex] = chosen


def _legs(csr: Csr, rng: np.random.Generator) -> Iterator[np.ndarray]:
    """Yield all vertices, in sets that seldom hold two neighbours in a mesh's stored order."""
    columns = max(csr.n // _LEGS // (1 + csr.arcs // _ARCS_PER_WINDOW), 1)
    first = 0
    while (columns := min(columns, (csr.n - first) // _LEGS)) > 0:
        order = np.empty((_LEGS, columns), np.uint32)
        _interleave(order, first, kernel_seed(rng))
        yield from order
        first += order.size
    yield np.arange(first, csr.n, dtype=np.uint32)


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


def _shuffled(csr: Csr, rng: np.random.Generator) -> np.ndarray:
    order = np.empty(csr.n, dtype=np.uint32)
    _shuffle_locally(order, kernel_seed(rng))
    return order


def match(
    csr: Csr, blocks: np.ndarray, heaviest: float, rng: np.random.Generator, monitor: Monitor
) -> np.ndarray:
    """Return for each vertex a number that it shares with its partner alone."""
    leader, floor = np.arange(csr.n, dtype=np.uint32), 0.01 * csr.vertex_weights.mean() or 1.0
    lightness = 1.0 / (csr.vertex_weights + floor)
    _match(*csr, blocks, _shuffled(csr, rng), heaviest, floor, kernel_seed(rng), leader, lightness)
    monitor.visit(csr.arcs // 2)
    return leader


def propagate_labels(
    csr: Csr,
    blocks: np.ndarray,
    heaviest: float,
    density: float,
    rounds: int,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool,
) -> np.ndarray:
    """Return for each vertex a number that it shares with its cluster alone."""
    leader, load = np.arange(csr.n, dtype=np.uint32), csr.vertex_weights.copy()
    for _ in range(rounds):
        choose = partial(_propagate, csr, blocks, heaviest, density, kernel_seed(rng), leader, load)
        monitor.visit(2 * csr.arcs)
        if csr.arcs <= _LEGGED_ARCS:
            choose(_shuffled(csr, rng), _UNDECIDED)
            continue
        for leg in _legs(csr, rng):
            if monitor.expired():
                return leader
            choices = np.empty_like(leg)
            shares = (np.array_split(each, pool.size) for each in (leg, choices))
            pool.map(operator.call, [partial(choose, *pair) for pair in zip(*shares, strict=True)])
            _commit(csr.vertex_weights, heaviest, leader, load, leg, choices)
    return leader


def pair_loners(
    level: Level, blocks: np.ndarray, heaviest: float, loners: np.ndarray, leader: np.ndarray
) -> None:
    """Merge, in `leader`, vertices that found no partner: a star's leaves, or isolated ones."""
    waiting = np.full(level.csr.n + 1 + int(blocks.max(initial=0)), -1, dtype=np.int32)
    _pair_loners(*level.csr, blocks, loners, heaviest, leader, waiting)
