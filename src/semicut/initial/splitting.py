"""Splitting every unfinished part of a small graph in two, in one call."""

import numpy as np

from semicut.graph import Csr
from semicut.refinement.fm import BUCKETS, Rules, search
from semicut.runtime.jit import kernel, next_random, random_below, signed


@kernel
def _subgraph(
    csr: Csr, labels: np.ndarray, members: np.ndarray, place: np.ndarray
) -> tuple[Csr, np.ndarray]:
    """Return the graph of one part, and its degrees."""
    arcs = 0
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
    return Csr(indptr, indices[:arcs], weights[:arcs], masses), degrees


@kernel
def split_parts(
    csr: Csr,
    labels: np.ndarray,
    members: np.ndarray,
    jobs: np.ndarray,
    shares: np.ndarray,
    slack: float,
    grain: float,
    tries: int,
    seed: int,
    place: np.ndarray,
    split: np.ndarray,
) -> int:
    """Grow regions and refine them by FM; write the best one's new label into `split`.

    A row of `jobs` is a part's range in `members`, and its new label. The new part gets the
    job's share of the weight, give or take `slack` of it and half a vertex. Returns the work.
    """
    visited = 0
    for job in range(len(jobs)):
        inside = members[jobs[job, 0] : jobs[job, 1]]
        part, degrees = _subgraph(csr, labels, inside, place)
        n, total, heaviest = inside.size, 0.0, 0.0
        for weight in part.vertex_weights:
            total, heaviest = total + weight, max(heaviest, weight)
        room = max(slack * min(shares[job], 1 - shares[job]) * total, heaviest / 2)
        rules = Rules(
            shares[job] * total - room, shares[job] * total + room, grain, 0.0, 8 + n // 8
        )
        scratch = (
            np.empty((n, 4), np.int32),
            np.empty((2, n + 1), np.int32),
            np.empty(2 * BUCKETS, np.int32),
        )
        sides, external = np.empty(n, np.uint8), np.empty(n)
        best, state = (np.inf, np.inf), next_random(seed + 7919 * jobs[job, 2])
        for attempt in range(tries):
            state = next_random(state)
            root = random_below(state, n)
            for vertex in range(n):
                sides[vertex], external[vertex] = (attempt & 1) ^ (vertex == root), 0.0
            external[root] = degrees[root]
            for arc in range(part.indptr[root], part.indptr[root + 1]):
                external[part.indices[arc]] = part.weights[arc]
            _, cut, overload, work, _ = search(
                part, (degrees, sides, external), rules, signed(3), state, scratch
            )
            visited += work
            if attempt == 0 or (overload, cut) < best:
                best = overload, cut
                for vertex in range(n):
                    split[inside[vertex]] = (
                        jobs[job, 2] if sides[vertex] else labels[inside[vertex]]
                    )
    return visited
