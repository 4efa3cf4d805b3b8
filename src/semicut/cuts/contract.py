"""Merging each cluster into one vertex."""

from typing import NamedTuple

import numpy as np

from semicut.cuts.level import Level
from semicut.graph import Csr
from semicut.jit import kernel, prefetch, signed, unsigned
from semicut.monitor import Monitor

_ARCS_PER_CALL = 5_000_000
_LOOKAHEAD = 24
# A large contraction's arrays grow by this many arcs at a time, as their size is not known.
_ARCS_PER_GROWTH = 250_000


class Clusters(NamedTuple):
    #: Each vertex's cluster, from 0.
    mapping: np.ndarray
    #: Cluster c is `members[starts[c]:starts[c + 1]]`.
    starts: np.ndarray
    members: np.ndarray

    @property
    def n(self) -> int:
        return self.starts.size - 1

    def loners(self) -> np.ndarray:
        return self.members[self.starts[:-1][np.diff(self.starts) == 1]]


@kernel
def _number_clusters(
    leader: np.ndarray, mapping: np.ndarray, starts: np.ndarray, members: np.ndarray
) -> int:
    """Number clusters by first member; list cluster c in `members` from `starts[c]` on."""
    for vertex in range(leader.size):
        members[vertex] = 0
    count = 0
    for vertex in range(leader.size):
        known = signed(members[leader[vertex]])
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
    end, visited = unsigned(coarse_indptr[cluster]) + unsigned(1), 0
    count = coarse_degrees.size
    while cluster < count and visited < _ARCS_PER_CALL and end + count <= coarse_indices.size:
        row, total, degree = end, 0.0, 0.0
        for place in range(starts[cluster], starts[cluster + 1]):
            vertex = members[place]
            total += vertex_weights[vertex]
            visited += signed(indptr[vertex + 1] - indptr[vertex])
            for arc in range(indptr[vertex], indptr[vertex + 1]):
                if mapping.size > 100_000:
                    prefetch(mapping, indices[min(signed(arc) + _LOOKAHEAD, indices.size - 1)])
                head = mapping[indices[arc]]
                weight = weights[arc] if weights.size else 1.0
                # Selects in place of branches: whether a head is new cannot be predicted.
                outside = unsigned(head != cluster)
                slot = unsigned(slots[head])
                new = unsigned(slot < row) & outside
                coarse_weights[end] = 0.0
                slot = (slot + (end - slot if new else unsigned(0))) * outside
                slots[head], coarse_indices[slot] = slot, head
                coarse_weights[slot] += weight
                end += new
        for arc in range(row, end):
            degree += coarse_weights[arc]
        coarse_vertex_weights[cluster], coarse_degrees[cluster] = total, degree
        cluster += 1
        coarse_indptr[cluster] = end - unsigned(1)
    return cluster


def group(leader: np.ndarray) -> Clusters:
    """Return the clusters of vertices with the same `leader`, a uint32 below their number."""
    mapping, members = np.empty_like(leader), np.empty_like(leader)
    starts = np.zeros(leader.size + 1, dtype=np.uint32)
    count = _number_clusters(leader, mapping, starts, members)
    return Clusters(mapping, starts[: count + 1], members)


def contract(level: Level, clusters: Clusters, monitor: Monitor) -> Level | None:
    """Return the graph of the clusters, or None if the time runs out."""
    csr, count = level.csr, clusters.n
    indptr, slots = np.zeros(count + 1, dtype=np.uint32), np.zeros(count, dtype=np.uint32)
    room = min(csr.arcs, count * count, 4 * _ARCS_PER_GROWTH) + count + 1
    indices, weights = np.empty(room, dtype=np.uint32), np.empty(room)
    vertex_weights, degrees = np.empty(count), np.empty(count)
    outputs = slots, indptr, indices, weights, vertex_weights, degrees
    weights[0], done = 0.0, 0
    while (done := _contract(*csr, *clusters, done, *outputs)) < count:
        if monitor.expired():
            return None
        room = int(indptr[done]) + count + max(_ARCS_PER_GROWTH, csr.arcs // 20)
        for array in (indices, weights):
            array.resize(room, refcheck=False)
    monitor.visit(csr.arcs + 4 * csr.n)
    used = slice(1, int(indptr[-1]) + 1)
    coarse = Csr(indptr, indices[used], weights[used], vertex_weights)
    return Level(coarse, degrees, level.grain, level.total, float(vertex_weights.max()))
