"""Choosing vertices to merge, by label propagation under a limit on the clusters' weight."""

import operator
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from semicut.coarsening.contraction import Clusters, group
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

NO_BLOCKS = np.empty(0, dtype=np.int32)
# Vertices are visited in nearly their stored order, which keeps a mesh's locality.
_SHUFFLE_WINDOW = 512
# Threads choose for a batch of vertices at once: a quarter of those in a window of the graph. The
# moves are then made in order. A graph too small to give each thread a task is visited in turn.
_BATCHES, _ARCS_PER_WINDOW, _LEAST_SHARED_ARCS = 4, 1_600_000, 400_000
# Beyond the cache, clusters share the slots of a small table. A collision spoils only a rating.
_EXACT_SLOTS, _SHARED_SLOTS = 1 << 16, 1 << 12
_LOOKAHEAD = 4
#: Where more than this share of the vertices would be left, lone ones are paired two hops apart.
_POOR_SHRINKAGE = 0.6


class Rules(NamedTuple):
    #: Vertices with different blocks (int32; empty for none) are never merged.
    blocks: np.ndarray
    #: The most that a cluster may weigh.
    heaviest: float
    #: A cluster's pull is divided by 1 plus this times its weight, which keeps clusters even.
    crowding: float
    #: Only the edge weight above this times the two weights pulls, as in the Louvain method.
    density: float
    #: Whether a vertex that another has joined stays, which spares looking at it.
    greedy: bool


@kernel
def shuffled(first: int, last: int, random: int) -> np.ndarray:
    order = np.empty(last - first, np.uint32)
    for place in range(order.size):
        random = next_random(random)
        other = place - random_below(random, min(place + 1, _SHUFFLE_WINDOW))
        order[place] = order[other]
        order[other] = first + place
    return order


@kernel
def _interleave(order: np.ndarray, first: int, random: int) -> None:
    """Deal each run of `_BATCHES` vertices from `first` on to the rows of `order`, one to a row."""
    for column in range(order.shape[1]):
        random = next_random(random)
        for row in range(_BATCHES):
            order[row, column] = first + _BATCHES * column + (row + (random >> 40)) % _BATCHES


@inline
def _slot(cluster: int, shared: bool) -> np.uint64:
    hashed = unsigned(cluster) * unsigned(40503) >> unsigned(8) & unsigned(_SHARED_SLOTS - 1)
    return hashed if shared else unsigned(cluster)


@inline
def _choose(
    csr: Csr, rules: Rules, salt: int, arrays: tuple[np.ndarray, ...], large: bool, restricted: bool
) -> None:
    (indptr, indices, weights, vertex_weights), (leader, load, pull, order, choices) = csr, arrays
    for place, vertex in enumerate(order):
        if large and place + 3 * _LOOKAHEAD < order.size:
            prefetch(indices, indptr[order[place + 3 * _LOOKAHEAD]])
            coming = order[place + 2 * _LOOKAHEAD]
            for arc in range(indptr[coming], indptr[coming + 1]):
                prefetch(leader, indices[arc])
            coming = order[place + _LOOKAHEAD]
            for arc in range(indptr[coming], indptr[coming + 1]):
                prefetch(load, leader[indices[arc]])
        own, weight = leader[vertex], vertex_weights[vertex]
        start, stop = indptr[vertex], indptr[vertex + 1]
        stop = start if rules.greedy and load[own] > weight else stop
        for arc in range(start, stop):
            pull[_slot(leader[indices[arc]], large)] += weights[arc] if weights.size else 1.0
        best, chosen, room = 0.0, own, rules.heaviest - weight
        mix = (signed(vertex) * 40503 + salt & 0xFFFFFF) | 1
        for arc in range(start, stop):
            cluster = leader[indices[arc]]
            slot, others = _slot(cluster, large), load[cluster] - weight * (cluster == own)
            rating = pull[slot] * (1.0 + ((signed(cluster) * mix >> 12) & 255) * 1e-5)
            pull[slot], allowed = 0.0, (others <= room) | (cluster == own)
            if restricted:
                rating -= rules.density * weight * others
                allowed &= rules.blocks.size == 0 or rules.blocks[cluster] == rules.blocks[vertex]
            appeal = rating / (1.0 + rules.crowding * others) if allowed else 0.0
            chosen = cluster if appeal > best else chosen
            best = max(best, appeal)
        if choices.size:
            choices[place] = chosen
        elif chosen != own:
            leader[vertex] = chosen
            load[own] -= weight
            load[chosen] += weight


@kernel
def new_slots(n: int) -> np.ndarray:
    return np.zeros(_SHARED_SLOTS if n > _EXACT_SLOTS else n)


@kernel
def propagate(
    csr: Csr,
    rules: Rules,
    salt: int,
    leader: np.ndarray,
    load: np.ndarray,
    pull: np.ndarray,
    order: np.ndarray,
    choices: np.ndarray,
) -> None:
    """Move each vertex to the cluster with room that pulls it most, or note that in `choices`."""
    arrays, large = (leader, load, pull, order, choices), pull.size < leader.size
    # Constant flags give the common cases their own loops, without a test on every arc.
    if rules.blocks.size or rules.density:
        _choose(csr, rules, salt, arrays, large, True)
    elif large:
        _choose(csr, rules, salt, arrays, True, False)
    else:
        _choose(csr, rules, salt, arrays, False, False)


@kernel
def _commit(
    vertex_weights: np.ndarray,
    rules: Rules,
    leader: np.ndarray,
    load: np.ndarray,
    order: np.ndarray,
    choices: np.ndarray,
) -> None:
    for place, vertex in enumerate(order):
        coming = choices[min(place + 8 * _LOOKAHEAD, order.size - 1)]
        prefetch(load, coming)
        prefetch(leader, coming)
        own, chosen, weight = leader[vertex], choices[place], vertex_weights[vertex]
        # If its only member has just left, that one is followed.
        chosen = chosen if load[chosen] > 0 else leader[chosen]
        if load[chosen] + weight <= rules.heaviest and not (rules.greedy and load[own] > weight):
            load[own] -= weight
            load[chosen] += weight
            leader[vertex] = chosen


def _batches(csr: Csr, rng: np.random.Generator) -> Iterator[np.ndarray]:
    """Yield all vertices, in sets that seldom hold two neighbours in a mesh's stored order."""
    columns = max(csr.n // _BATCHES // (1 + csr.arcs // _ARCS_PER_WINDOW), 1)
    first = 0
    while (columns := min(columns, (csr.n - first) // _BATCHES)) > 0:
        order = np.empty((_BATCHES, columns), np.uint32)
        _interleave(order, first, kernel_seed(rng))
        yield from order
        first += order.size
    yield np.arange(first, csr.n, dtype=np.uint32)


@kernel
def clusters_of(csr: Csr, rules: Rules, leader: np.ndarray) -> Clusters:
    """Group the vertices by `leader`. If too many groups are left, first pair the lone vertices
    whose strongest edges lead to one cluster, such as a star's leaves, or that have no edges."""
    (indptr, indices, weights, vertex_weights), blocks = csr, rules.blocks
    _, starts, members = clusters = group(leader)
    if rules.density or starts.size - 1 <= _POOR_SHRINKAGE * leader.size:
        return clusters
    waiting = np.zeros(2 * leader.size, np.uint32)
    for cluster in range(starts.size - 1):
        if starts[cluster + 1] - starts[cluster] > 1:
            continue
        vertex = members[starts[cluster]]
        block = signed(blocks[vertex]) if blocks.size else 0
        best, anchor = 0.0, leader.size + block % leader.size
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            weight = weights[arc] if weights.size else 1.0
            if weight > best:
                best, anchor = weight, signed(leader[indices[arc]])
        other, waiting[anchor] = signed(waiting[anchor]) - 1, vertex + 1
        if other < 0 or (blocks.size and blocks[other] != block):
            continue
        if vertex_weights[vertex] + vertex_weights[other] <= rules.heaviest:
            leader[vertex], waiting[anchor] = leader[other], 0
    return group(leader)


def find_clusters(
    csr: Csr,
    rules: Rules,
    rounds: int,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool,
) -> Clusters | None:
    """Return None if the time runs out."""
    leader, load = np.arange(csr.n, dtype=np.uint32), csr.vertex_weights.copy()
    pulls = [new_slots(csr.n) for _ in range(pool.size)]
    for _ in range(rounds):
        choose = partial(propagate, csr, rules, kernel_seed(rng), leader, load)
        monitor.visit(2 * csr.size)
        if csr.arcs < _LEAST_SHARED_ARCS:
            choose(pulls[0], shuffled(0, csr.n, kernel_seed(rng)), leader[:0])
        for batch in _batches(csr, rng) if csr.arcs >= _LEAST_SHARED_ARCS else ():
            if monitor.expired():
                return None
            choices = np.empty_like(batch)
            shares = (np.array_split(each, pool.size) for each in (batch, choices))
            pool.map(
                operator.call, [partial(choose, *job) for job in zip(pulls, *shares, strict=True)]
            )
            _commit(csr.vertex_weights, rules, leader, load, batch, choices)
        rules = rules._replace(greedy=False)
    return clusters_of(csr, rules, leader)
