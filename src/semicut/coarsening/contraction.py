"""Merging each cluster into one vertex."""

from typing import NamedTuple

import numpy as np

from semicut.graph import Csr
from semicut.runtime.jit import kernel, prefetch, signed, unsigned
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL, ThreadPool, even_ranges
from semicut.state.level import Level

_ARCS_PER_TASK = 400_000
_LOOKAHEAD = 6
_CACHED_VERTICES = 100_000


class Clusters(NamedTuple):
    #: Each vertex's cluster, from 0.
    mapping: np.ndarray
    #: Cluster c is `members[starts[c]:starts[c + 1]]`.
    starts: np.ndarray
    members: np.ndarray

    @property
    def n(self) -> int:
        return self.starts.size - 1


@kernel
def group(leader: np.ndarray) -> Clusters:
    """Number by first member the clusters of equal `leader`, a uint32 below their number."""
    mapping, members = np.empty(leader.size, np.uint32), np.zeros(leader.size, np.uint32)
    starts, count = np.zeros(leader.size + 1, np.uint32), 0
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
    return Clusters(mapping, starts[: count + 1], members)


@kernel
def contract_range(
    csr: Csr,
    clusters: Clusters,
    first: int,
    last: int,
    rows: tuple[np.ndarray, np.ndarray, np.ndarray],
) -> tuple[np.ndarray, np.ndarray]:
    """Return the arcs of the clusters `first` to `last`; `rows` gets lengths, weights, degrees.

    Position 0 of the coarse arcs is a bin for loops; `slots` holds each head's last position.
    """
    (indptr, indices, weights, vertex_weights), (mapping, starts, members) = csr, clusters
    lengths, coarse_vertex_weights, coarse_degrees = rows
    room, final = 2, signed(starts[last]) - 1
    for place in range(starts[first], starts[last]):
        room += signed(indptr[members[place] + 1] - indptr[members[place]])
    coarse_indices, coarse_weights = np.empty(room, np.uint32), np.empty(room)
    slots, end = np.zeros(lengths.size, np.uint32), unsigned(1)
    coarse_weights[0] = 0.0
    for cluster in range(first, last):
        row, total, degree = end, 0.0, 0.0
        for place in range(signed(starts[cluster]), signed(starts[cluster + 1])):
            if mapping.size > _CACHED_VERTICES:
                # Each step ahead needs what the one before it fetched.
                coming = members[min(place + 3 * _LOOKAHEAD, final)]
                prefetch(indptr, coming)
                prefetch(vertex_weights, coming)
                coming = members[min(place + 2 * _LOOKAHEAD, final)]
                prefetch(indices, indptr[coming])
                prefetch(indices, indptr[coming + 1])
                prefetch(weights, indptr[coming] if weights.size else 0)
                coming = members[min(place + _LOOKAHEAD, final)]
                for arc in range(indptr[coming], indptr[coming + 1]):
                    prefetch(mapping, indices[arc])
            vertex = members[place]
            total += vertex_weights[vertex]
            for arc in range(indptr[vertex], indptr[vertex + 1]):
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
        lengths[cluster] = end - row
        coarse_vertex_weights[cluster], coarse_degrees[cluster] = total, degree
    return coarse_indices[1:end].copy(), coarse_weights[1:end].copy()


def contract(
    level: Level, clusters: Clusters, monitor: Monitor, pool: ThreadPool = SERIAL
) -> Level | None:
    """Return the graph of the clusters, or None if the time runs out."""
    csr, count = level.csr, clusters.n
    indptr, vertex_weights, degrees = (
        np.zeros(count + 1, np.uint32),
        np.empty(count),
        np.empty(count),
    )

    def rows_of(span: tuple[int, int]) -> tuple[np.ndarray, np.ndarray] | None:
        if monitor.expired():
            return None
        return contract_range(csr, clusters, *span, (indptr[1:], vertex_weights, degrees))

    # Each task clears a slot for every cluster, which its arcs must outweigh.
    spans = even_ranges(clusters.starts, 1 + csr.arcs // max(_ARCS_PER_TASK, count))
    pieces = [piece for piece in pool.map(rows_of, spans) if piece is not None]
    monitor.visit(csr.arcs + 4 * csr.n)
    if len(pieces) < len(spans):
        return None
    indices, weights = pieces[0]
    if len(pieces) > 1:
        # The heads' pieces are freed before the weights are joined, which lowers the peak.
        index_pieces, weight_pieces = zip(*pieces, strict=True)
        del pieces
        indices = np.concatenate(index_pieces)
        del index_pieces
        weights = np.concatenate(weight_pieces)
    coarse = Csr(np.cumsum(indptr, out=indptr), indices, weights, vertex_weights)
    return Level(coarse, degrees, level.unit, level.total)
