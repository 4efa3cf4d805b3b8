"""Subgraphs and their contractions, for a multilevel run within one compiled call."""

import numpy as np

from semicut.coarsening.clustering import Rules, clusters_of, new_slots, propagate, shuffled
from semicut.coarsening.contraction import contract_range
from semicut.coarsening.levels import FREE_ARCS, KEPT_SHARE, STALLED, Merging
from semicut.graph import Csr
from semicut.runtime.jit import next_random, signed, subroutine
from semicut.state.level import Level


@subroutine
def subgraph(level: Level, labels: np.ndarray, members: np.ndarray, place: np.ndarray) -> Level:
    """Return the graph of `members`, which are all the vertices of one label."""
    csr, arcs, total = level.csr, 0, 0.0
    for index, vertex in enumerate(members):
        place[vertex] = index
        arcs += signed(csr.indptr[vertex + 1] - csr.indptr[vertex])
    indptr, indices = np.zeros(members.size + 1, np.uint32), np.empty(arcs + 1, np.uint32)
    weights, degrees, masses = np.empty(arcs + 1), np.empty(members.size), np.empty(members.size)
    arcs = 0
    for index, vertex in enumerate(members):
        degree = 0.0
        for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
            inside = labels[csr.indices[arc]] == labels[vertex]
            indices[arcs] = place[csr.indices[arc]]
            weights[arcs] = csr.weights[arc] if csr.weights.size else 1.0
            degree += weights[arcs] * inside
            arcs += inside
        indptr[index + 1], degrees[index], masses[index] = arcs, degree, csr.vertex_weights[vertex]
        total += masses[index]
    return Level(Csr(indptr, indices[:arcs], weights[:arcs], masses), degrees, level.unit, total)


@subroutine
def _coarser(
    level: Level, merging: Merging, coarsest: int, random: int
) -> tuple[Level, np.ndarray]:
    csr, n = level.csr, level.degrees.size
    mean, leader = level.total / n + 1e-300, np.empty(n, np.uint32)
    for vertex in range(n):
        leader[vertex] = vertex
    heaviest = min(merging.growth * mean, 3 * level.total / coarsest)
    rules = Rules(np.empty(0, np.int32), heaviest, merging.crowding / mean, 0.0, merging.greedy)
    order = shuffled(signed(0), n, random)
    propagate(
        csr, rules, random, leader, csr.vertex_weights.copy(), new_slots(n), order, leader[:0]
    )
    clusters = clusters_of(csr, rules, leader)
    count = clusters.starts.size - 1
    indptr, masses, degrees = np.zeros(count + 1, np.uint32), np.empty(count), np.empty(count)
    indices, weights = contract_range(
        csr, clusters, signed(0), count, (indptr[1:], masses, degrees)
    )
    for cluster in range(count):
        indptr[cluster + 1] += indptr[cluster]
    return Level(
        Csr(indptr, indices, weights, masses), degrees, level.unit, level.total
    ), clusters.mapping


@subroutine
def ever_coarser(
    level: Level, merging: Merging, coarsest: int, random: int
) -> tuple[list[tuple[Level, np.ndarray]], int, int]:
    """Return each level with the finer one's mapping to it, the random state, and the work."""
    levels, visited = [(level, np.empty(0, np.uint32))], 0
    while level.degrees.size > coarsest:
        random = next_random(random)
        coarse, mapping = _coarser(level, merging, coarsest, random)
        visited += 3 * level.csr.indices.size + 6 * mapping.size
        if not 2 <= coarse.degrees.size < STALLED * mapping.size:
            break
        above = levels[-2][0].csr.indices.size if len(levels) > 1 else np.inf
        if level.csr.indices.size > max(KEPT_SHARE * above, FREE_ARCS):
            finer = levels.pop()[1]
            for vertex, middle in enumerate(finer):
                finer[vertex] = mapping[middle]
            mapping = finer
        levels.append((coarse, mapping))
        level = coarse
    return levels, random, visited
