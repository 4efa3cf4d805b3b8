"""Setting aside what needs no search: dense rows, vertices that cause little fill, and twins."""

from typing import NamedTuple

import numpy as np

from semicut.coarsening.contraction import contract, group
from semicut.graph import Csr
from semicut.runtime.jit import inline, kernel, signed, unsigned
from semicut.runtime.monitor import Monitor
from semicut.state.level import prepare

#: A row with this many times √n entries is dense, as in AMD.
_DENSE = 10
#: Neighbours are tested for a clique only through rows this short, which bounds the work.
_SHORT_ROW = 64
#: Another round follows one that removed this share of the vertices.
_WORTHWHILE = 0.1
#: A smaller share is not worth a copy of the graph, and a greedy order takes it early anyway.
_NEGLIGIBLE = 0.001
_KEPT, _GONE, _CHAINED = range(3)


class Reduction(NamedTuple):
    """Vertices of the input go `first`, `last`, or into one vertex of the `core`."""

    core: Csr
    first: np.ndarray
    last: np.ndarray
    #: The vertices between, and the core's vertex for each.
    between: np.ndarray
    twins: np.ndarray


@inline
def _simplicial(
    csr: Csr, vertex: int, fates: np.ndarray, degrees: np.ndarray, marks: np.ndarray
) -> bool:
    """Whether the neighbours are a clique. One long row among them need not be looked at."""
    indptr, indices, long_rows = csr.indptr, csr.indices, 0
    if degrees[vertex] < 2 or indptr[vertex + 1] - indptr[vertex] > _SHORT_ROW:
        return degrees[vertex] < 2
    for arc in range(indptr[vertex], indptr[vertex + 1]):
        marks[indices[arc]] = vertex + 1 if fates[indices[arc]] == _KEPT else 0
    for arc in range(indptr[vertex], indptr[vertex + 1]):
        head, shared = indices[arc], 1
        if fates[head] != _KEPT:
            continue
        if indptr[head + 1] - indptr[head] > _SHORT_ROW:
            long_rows += 1
            continue
        for further in range(indptr[head], indptr[head + 1]):
            shared += marks[indices[further]] == vertex + 1
        if shared < degrees[vertex]:
            return False
    return long_rows < 2


@kernel
def _peel(csr: Csr, fates: np.ndarray) -> np.ndarray:
    """Return simplicial vertices in an order without fill, then the others of two neighbours."""
    indptr, indices, n = csr.indptr, csr.indices, fates.size
    degrees, marks = np.zeros(n, np.int32), np.zeros(n, np.uint32)
    order, waiting, listed = np.empty(n, np.uint32), np.empty(n, np.uint32), fates == _KEPT
    count, pending = 0, 0
    for vertex in range(n):
        waiting[pending] = vertex
        pending += listed[vertex]
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            degrees[vertex] += listed[indices[arc]]
    while pending:
        pending -= 1
        vertex = waiting[pending]
        listed[vertex] = False
        if _simplicial(csr, vertex, fates, degrees, marks):
            fates[vertex], order[count] = _GONE, vertex
            count += 1
            for head in indices[indptr[vertex] : indptr[vertex + 1]]:
                degrees[head] -= 1
                if fates[head] == _KEPT and not listed[head]:
                    waiting[pending], listed[head] = head, True
                    pending += 1
    for vertex in range(n):
        if fates[vertex] == _KEPT and degrees[vertex] == 2:
            fates[vertex], order[count] = _CHAINED, vertex
            count += 1
    return order[:count].copy()


@kernel
def _remainder(csr: Csr, fates: np.ndarray, kept: np.ndarray) -> Csr:
    """Return the graph of the `kept` vertices, with an edge for each chain between two."""
    indptr, indices, end = csr.indptr, csr.indices, 0
    rows, heads = np.zeros(kept.size + 1, np.uint32), np.empty(indices.size, np.uint32)
    place, seen = np.empty(fates.size, np.uint32), np.zeros(fates.size, np.uint32)
    masses = np.empty(kept.size)
    for index, vertex in enumerate(kept):
        place[vertex], masses[index] = index, csr.vertex_weights[vertex]
    for index, vertex in enumerate(kept):
        seen[vertex] = index + 1
        for head in indices[indptr[vertex] : indptr[vertex + 1]]:
            behind = vertex
            while fates[head] == _CHAINED:
                arc = signed(indptr[head])
                while indices[arc] == behind or fates[indices[arc]] == _GONE:
                    arc += 1
                behind, head = head, indices[arc]
            if fates[head] == _KEPT and seen[head] <= index:
                heads[end], seen[head] = place[head], index + 1
                end += 1
        rows[index + 1] = end
    return Csr(rows, heads[:end], np.empty(0), masses)


@inline
def _scrambled(vertex: int) -> np.uint64:
    mixed = unsigned(vertex + 1) * unsigned(0x9E3779B1) & unsigned(0xFFFFFFFF)
    return (mixed ^ mixed >> unsigned(15)) * unsigned(0x85EBCA6B) >> unsigned(24)


@kernel
def _twin_leaders(csr: Csr) -> np.ndarray:
    """Give neighbours that have the same other neighbours one leader.

    Sums of hashes stand for the sets. A false match would cost a little fill, and nothing else.
    """
    indptr, indices, n = csr.indptr, csr.indices, csr.vertex_weights.size
    digests, leaders = np.empty(n, np.uint64), np.empty(n, np.uint32)
    for vertex in range(n):
        digest, leader = _scrambled(vertex), vertex
        for head in indices[indptr[vertex] : indptr[vertex + 1]]:
            digest += _scrambled(head)
        for head in indices[indptr[vertex] : indptr[vertex + 1]]:
            if head < leader and digests[head] == digest:
                leader = signed(head)
        digests[vertex], leaders[vertex] = digest, leader
    return leaders


def reduce(csr: Csr, monitor: Monitor) -> Reduction:
    """Reduce a graph without edge weights."""
    ids, first = np.arange(csr.n, dtype=np.uint32), [np.empty(0, np.uint32)]
    dense = np.diff(csr.indptr) > max(_DENSE * csr.n**0.5, _SHORT_ROW)
    last, fates, before = ids[dense], dense.astype(np.uint8), np.inf
    while ids.size < (1 - _WORTHWHILE) * before:
        has_dense_rows, peeled = fates.any(), _peel(csr, fates)
        monitor.visit(3 * csr.size)
        if peeled.size < _NEGLIGIBLE * ids.size and not has_dense_rows:
            break
        first.append(ids[peeled])
        kept, before = np.flatnonzero(fates == _KEPT).astype(np.uint32), ids.size
        csr, ids, fates = _remainder(csr, fates, kept), ids[kept], np.zeros(kept.size, np.uint8)
    twins = group(_twin_leaders(csr))
    if twins.n < csr.n:
        merged = contract(prepare(csr), twins, monitor.without_deadline())
        assert merged is not None
        csr = merged.csr._replace(weights=np.empty(0))
    return Reduction(csr, np.concatenate(first), last, ids, twins.mapping)
