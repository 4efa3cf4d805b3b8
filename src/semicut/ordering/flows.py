"""The least separator within a band around the present one, by a flow through its vertices."""

import numpy as np

from semicut.flow.push_relabel import DEAD, DUST, route_excess
from semicut.graph import Csr
from semicut.ordering.sides import SEPARATOR, Aim, Sides, cost
from semicut.runtime.jit import kernel, signed, subroutine


@subroutine
def _band(csr: Csr, sides: Sides, size: int, aim: Aim, width: float, place: np.ndarray) -> int:
    """Extend the border breadth first, no further than either side could take; number it from 1."""
    (labels, loads, band), room = sides, np.empty(2)
    for side in range(2):
        room[side] = min(width * loads[SEPARATOR], aim.limit - loads[1 - side] - loads[SEPARATOR])
    for index in range(size):
        place[band[index]] = index + 1
    index = 0
    while index < size:
        for head in csr.indices[csr.indptr[band[index]] : csr.indptr[band[index] + 1]]:
            if not place[head] and csr.vertex_weights[head] <= room[labels[head]]:
                room[labels[head]] -= csr.vertex_weights[head]
                band[size], place[head] = head, size + 1
                size += 1
        index += 1
    return size


@subroutine
def _network(
    csr: Csr, labels: np.ndarray, band: np.ndarray, place: np.ndarray, source: int, ample: float
) -> tuple[Csr, np.ndarray, np.ndarray, np.ndarray]:
    """Return the band, with vertex i split into an entry 2i and an exit 2i + 1, and its flow.

    A one-way arc is an edge of half its capacity that starts full in the other direction.
    """
    indptr, excess = np.zeros(2 * band.size + 1, np.uint32), np.zeros(2 * band.size)
    for index, vertex in enumerate(band):
        arcs = 1
        for head in csr.indices[csr.indptr[vertex] : csr.indptr[vertex + 1]]:
            if place[head]:
                arcs += 1
            elif labels[head] == source:
                excess[2 * index] = ample
            else:
                excess[2 * index + 1] = -ample
        indptr[2 * index + 1] = indptr[2 * index] + arcs
        indptr[2 * index + 2] = indptr[2 * index + 1] + arcs
    heads, reverse = np.empty(indptr[-1], np.uint32), np.empty(indptr[-1], np.uint32)
    capacity, flow, free = np.empty(heads.size), np.empty(heads.size), indptr.copy()
    for index, vertex in enumerate(band):
        for arc in range(signed(csr.indptr[vertex]) - 1, signed(csr.indptr[vertex + 1])):
            tail, head, half = 2 * index, 2 * index + 1, csr.vertex_weights[vertex] / 2
            if arc >= csr.indptr[vertex]:
                tail, head, half = head, 2 * signed(place[csr.indices[arc]]) - 2, ample
            if head >= 0:
                forth, back = free[tail], free[head]
                heads[forth], reverse[forth], capacity[forth], flow[forth] = head, back, half, -half
                heads[back], reverse[back], capacity[back], flow[back] = tail, forth, half, half
                free[tail], free[head] = forth + 1, back + 1
    return Csr(indptr, heads, capacity, excess), reverse, flow, excess


@kernel
def flow_separator(
    csr: Csr, sides: Sides, size: int, aim: Aim, width: float, place: np.ndarray
) -> int:
    """Take the band's least separator, if that is better; return the separator's size.

    The band weighs up to `width` separators on each side. `place` is all 0, before and after.
    """
    labels, loads, border = sides
    band = border[: _band(csr, sides, size, aim, width, place)]
    # Of equal cuts, the one nearest the sinks is found, so the lighter side is the source.
    source, ample = int(loads[1] < loads[0]), 4 * (1 + width) * loads[SEPARATOR]
    network, reverse, flow, excess = _network(csr, labels, band, place, source, ample)
    heights, queue = np.empty(excess.size, np.int32), np.empty(excess.size, np.uint32)
    route_excess(network, reverse, flow, excess, DUST * loads[SEPARATOR] / size, heights, queue)
    found, after = np.empty(band.size, np.uint8), loads.copy()
    for index, vertex in enumerate(band):
        entry, exit_ = heights[2 * index] != DEAD, heights[2 * index + 1] != DEAD
        found[index] = 1 - source if entry else SEPARATOR if exit_ else source
        after[labels[vertex]] -= csr.vertex_weights[vertex]
        after[found[index]] += csr.vertex_weights[vertex]
        place[vertex] = 0
    better = cost(aim, after[0], after[1], after[2]) < cost(aim, loads[0], loads[1], loads[2])
    # The separator alone may be more than a side has room for.
    if not better or max(after[0], after[1]) > aim.limit:
        return size
    size, loads[0], loads[1], loads[2] = 0, after[0], after[1], after[2]
    for index in range(band.size):
        labels[band[index]], border[size] = found[index], band[index]
        size += found[index] == SEPARATOR
    return size
