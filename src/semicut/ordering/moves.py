"""Vertex FM: a separator's vertex joins a side, and its neighbours across take its place."""

from typing import NamedTuple

import numpy as np

from semicut.graph import Csr
from semicut.ordering.sides import SEPARATOR, Aim, Sides, cost
from semicut.refinement.queue import SLOT, Queue, clear, new_queue, push, remove, top
from semicut.runtime.jit import inline, kernel

#: A search that is this near its best separator is three times as patient.
_NEAR = 1.1


class Scratch(NamedTuple):
    queue: Queue
    gains: np.ndarray
    #: The vertices whose labels a pass has changed, in order.
    changed: np.ndarray


@kernel
def new_scratch(n: int, unit: float) -> Scratch:
    queue = new_queue(np.zeros((n, 4), np.int32), unit)
    return Scratch(queue, np.empty(n), np.empty(2 * n, np.uint32))


@inline
def _offer(csr: Csr, labels: np.ndarray, vertex: int, across: int, scratch: Scratch) -> None:
    gain = csr.vertex_weights[vertex]
    for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
        gain -= csr.vertex_weights[csr.indices[arc]] * (labels[csr.indices[arc]] == across)
    scratch.gains[vertex] = gain
    push(scratch.queue, 0, vertex, gain)


@inline
def _pull(csr: Csr, labels: np.ndarray, vertex: int, across: int, scratch: Scratch) -> None:
    """Take `vertex` into the separator, which frees the moves of its neighbours there."""
    (queue, gains, _), weight = scratch, csr.vertex_weights[vertex]
    labels[vertex], gain = SEPARATOR, weight
    for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
        head = csr.indices[arc]
        gain -= csr.vertex_weights[head] * (labels[head] == across)
        if labels[head] == SEPARATOR and queue.links[head, SLOT]:
            gains[head] += weight
            push(queue, 0, head, gains[head])
    gains[vertex] = gain
    push(queue, 0, vertex, gain)


@inline
def _advance(csr: Csr, sides: Sides, side: int, aim: Aim, patience: int, scratch: Scratch) -> int:
    """Grow `side` by the queued moves, and go back to the best state; return the changes kept."""
    (labels, loads, _), (queue, _, changed), across = sides, scratch, 1 - side
    own, other, between = loads[side], loads[across], loads[SEPARATOR]
    least, count, kept, idle = cost(aim, own, other, between), 0, 0, 0
    while idle < patience * (3 if between < _NEAR * loads[SEPARATOR] else 1) and top(queue, 0) >= 0:
        vertex, idle = np.uint32(top(queue, 0)), idle + 1
        remove(queue, vertex)
        weight = csr.vertex_weights[vertex]
        if own + weight > aim.limit:
            continue
        labels[vertex], changed[count] = side, vertex
        own, between, count = own + weight, between - weight, count + 1
        for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
            head = csr.indices[arc]
            if labels[head] == across:
                _pull(csr, labels, head, across, scratch)
                changed[count], weight = head, csr.vertex_weights[head]
                other, between, count = other - weight, between + weight, count + 1
        # No cost is below the separator's weight, which spares most of the powers.
        if between < least and cost(aim, own, other, between) < least:
            least, kept, idle = cost(aim, own, other, between), count, 0
            loads[side], loads[across], loads[SEPARATOR] = own, other, between
    clear(queue)
    for vertex in changed[kept:count]:
        labels[vertex] = SEPARATOR if labels[vertex] == side else across
    return kept


@kernel
def move_vertices(
    csr: Csr, sides: Sides, size: int, aim: Aim, patience: float, passes: int, scratch: Scratch
) -> int:
    """Grow the sides in turn, until neither gains. Returns the separator's new size."""
    labels, loads, border = sides
    side, failed = int(loads[1] < loads[0]), 0
    for _ in range(passes):
        for vertex in border[:size]:
            _offer(csr, labels, vertex, 1 - side, scratch)
        kept = _advance(csr, sides, side, aim, int(patience * size) + 1, scratch)
        before, size = size, 0
        for place in range(before + kept):
            vertex = border[place] if place < before else scratch.changed[place - before]
            border[size] = vertex
            size += labels[vertex] == SEPARATOR
        side, failed = 1 - side, 0 if kept else failed + 1
        if failed == 2:
            break
    return size
