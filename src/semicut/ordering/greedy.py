"""Greedy elimination by approximate degree or fill, of a piece whose neighbours come later.

It follows Amestoy, Davis and Duff's quotient graph, in which an eliminated vertex becomes an
element that stands for the clique of its neighbours, and Rothberg and Eisenstat's estimate of fill.
"""

from typing import NamedTuple

import numpy as np

from semicut.graph import Csr
from semicut.refinement.queue import new_queue, push, remove, top
from semicut.runtime.jit import inline, kernel, signed

# The columns of a node's row. Its list has `_LENGTH` entries, and a variable's first `_ELEMENTS` of
# them are elements. `_WEIGHT` is 0 for a node that is merged or absorbed, and negative for an
# element, whose `_DEGREE` is its weight outside the newest one, while `_STAMP` is that one's.
_START, _LENGTH, _ELEMENTS, _WEIGHT, _DEGREE, _STAMP, _HASH, _RIVAL = range(8)


class Greed(NamedTuple):
    """A vertex's score is (degree² − `credit`·clique²) / weight^`sharing`; the least goes next."""

    #: 0 gives minimum degree. 1 gives least fill, counting only the newest clique as present.
    credit: float
    sharing: float
    #: The share of a vertex's further rows that its degree counts: 0.5 gives their mean column.
    own: float


class _Quotient(NamedTuple):
    nodes: np.ndarray
    #: The variables' lists, which never grow, and after them those of the elements.
    lists: np.ndarray
    #: The variables that were merged into one form a ring.
    ring: np.ndarray
    #: The variables below this are to be eliminated; the others are the piece's neighbours.
    inner: int


@kernel
def _with_neighbours(csr: Csr, members: np.ndarray, place: np.ndarray) -> tuple[_Quotient, int]:
    """Return the piece, and where its lists end. `place` is all 0, before and after."""
    indptr, indices, count, arcs = csr.indptr, csr.indices, members.size, 0
    for index, vertex in enumerate(members):
        place[vertex] = index + 1
        arcs += signed(indptr[vertex + 1] - indptr[vertex])
    vertices = np.empty(min(count + arcs, place.size), np.uint32)
    for index, vertex in enumerate(members):
        vertices[index] = vertex
        for head in indices[indptr[vertex] : indptr[vertex + 1]]:
            if not place[head]:
                vertices[count], place[head] = head, count + 1
                count += 1
            arcs += place[head] > members.size
    nodes, ring = np.zeros((count, 8), np.int32), np.empty(count, np.uint32)
    lists, end = np.empty(2 * arcs + 2 * count, np.uint32), 0
    for index, vertex in enumerate(vertices[:count]):
        nodes[index, _WEIGHT], ring[index] = csr.vertex_weights[vertex], index
        # A neighbour needs room for as many elements as it has edges, counted in its degree.
        nodes[index, _START] = end
        end += nodes[index, _DEGREE]
        if index < members.size:
            for head in indices[indptr[vertex] : indptr[vertex + 1]]:
                lists[end] = other = place[head] - 1
                nodes[index, _DEGREE] += csr.vertex_weights[head]
                nodes[other, _DEGREE] += other >= members.size
                end += 1
            nodes[index, _LENGTH] = end - nodes[index, _START]
    for vertex in vertices[:count]:
        place[vertex] = 0
    return _Quotient(nodes, lists, ring, members.size), end


@inline
def _compact(graph: _Quotient, pivots: np.ndarray, end: int) -> int:
    """Move the live elements' lists down to `end`, and return where they now end."""
    nodes, lists = graph.nodes, graph.lists
    for element in pivots:
        if nodes[element, _WEIGHT]:
            start, nodes[element, _START] = nodes[element, _START], end
            for entry in range(start, start + nodes[element, _LENGTH]):
                lists[end] = lists[np.uint32(entry)]
                end += 1
    return end


@inline
def _gather(graph: _Quotient, pivot: int, stamp: int, end: int) -> tuple[int, int]:
    """List the pivot's neighbours from `end` on, absorbing its elements; return end and weight."""
    nodes, lists, weight = graph.nodes, graph.lists, 0
    start, elements = nodes[pivot, _START], nodes[pivot, _ELEMENTS]
    nodes[pivot, _STAMP] = stamp
    for turn in range(elements + 1):
        first, last = start + elements, start + nodes[pivot, _LENGTH]
        if turn < elements:
            element = lists[start + turn]
            first = nodes[element, _START]
            last = first + nodes[element, _LENGTH] * (nodes[element, _WEIGHT] < 0)
            nodes[element, _WEIGHT] = 0
        for entry in range(np.uint32(first), np.uint32(last)):
            variable = lists[np.uint32(end)] = lists[entry]
            new = (nodes[variable, _WEIGHT] > 0) & (nodes[variable, _STAMP] != stamp)
            nodes[variable, _STAMP] = stamp if new else nodes[variable, _STAMP]
            weight += nodes[variable, _WEIGHT] * new
            end += new
    return end, weight


@inline
def _measure_elements(graph: _Quotient, clique: np.ndarray, stamp: int) -> int:
    """Find what the elements beside `clique` weigh outside it. Returns the work."""
    nodes, lists, work = graph.nodes, graph.lists, 0
    for variable in clique:
        start, weight = np.uint32(nodes[variable, _START]), nodes[variable, _WEIGHT]
        work += nodes[variable, _LENGTH] + 2
        for entry in range(start, start + np.uint32(nodes[variable, _ELEMENTS])):
            element = lists[entry]
            met = nodes[element, _STAMP] == stamp
            outside = nodes[element, _DEGREE] if met else -nodes[element, _WEIGHT]
            nodes[element, _DEGREE], nodes[element, _STAMP] = outside - weight, stamp
    return work


@inline
def _prune(graph: _Quotient, variable: int, pivot: int, stamp: int) -> int:
    """Put the pivot in place of all that it covers; return the weight of the rest, or more."""
    nodes, lists, outside, digest = graph.nodes, graph.lists, 0, 0
    start = end = np.uint64(nodes[variable, _START])
    middle = start + np.uint64(nodes[variable, _ELEMENTS])
    for entry in range(start, middle):
        element = lists[end] = lists[entry]
        kept = nodes[element, _DEGREE] > 0
        nodes[element, _WEIGHT] *= kept
        outside += nodes[element, _DEGREE] * kept
        digest += signed(element) * kept
        end += np.uint64(kept)
    last, first = start + np.uint64(nodes[variable, _LENGTH]), end
    for entry in range(middle, last):
        other = lists[end] = lists[entry]
        kept = (nodes[other, _WEIGHT] > 0) & (nodes[other, _STAMP] != stamp)
        outside += nodes[other, _WEIGHT] * kept
        digest += signed(other) * kept
        end += np.uint64(kept)
    lists[end] = lists[first]
    lists[first] = pivot
    nodes[variable, _ELEMENTS] = signed(first - start) + 1
    nodes[variable, _LENGTH] = signed(end - start) + 1
    nodes[variable, _HASH] = digest & 0x7FFFFFFF
    return outside


@inline
def _merge(graph: _Quotient, kept: int, merged: int) -> None:
    graph.nodes[merged, _WEIGHT] = 0
    graph.ring[kept], graph.ring[merged] = graph.ring[merged], graph.ring[kept]


@inline
def _alike(graph: _Quotient, first: int, second: int, marks: np.ndarray) -> bool:
    nodes, lists, length = graph.nodes, graph.lists, graph.nodes[first, _LENGTH]
    if nodes[first, _HASH] != nodes[second, _HASH] or length != nodes[second, _LENGTH]:
        return False
    shared, start, other = 0, nodes[first, _START], nodes[second, _START]
    for entry in range(start, start + length):
        marks[lists[entry]] = True
    for entry in range(other, other + length):
        shared += marks[lists[entry]]
    for entry in range(start, start + length):
        marks[lists[entry]] = False
    return shared == length


@inline
def _merge_twins(
    graph: _Quotient, clique: np.ndarray, table: np.ndarray, marks: np.ndarray
) -> None:
    """Merge the variables of `clique` that have equal lists."""
    nodes, mask = graph.nodes, 1
    while mask < clique.size:
        mask = 2 * mask + 1
    for slot in range(mask + 1):
        table[slot] = -1
    for variable in clique:
        if variable < graph.inner and nodes[variable, _WEIGHT]:
            slot = nodes[variable, _HASH] & mask
            rival = table[slot]
            while rival >= 0 and not _alike(graph, rival, variable, marks):
                rival = nodes[rival, _RIVAL]
            if rival >= 0:
                nodes[rival, _WEIGHT] += nodes[variable, _WEIGHT]
                _merge(graph, rival, variable)
            else:
                nodes[variable, _RIVAL], table[slot] = table[slot], variable


@inline
def _score(greed: Greed, degree: float, clique: float, weight: float) -> float:
    degree += greed.own * (weight - 1)
    fill = degree * (degree - 1) - greed.credit * clique * (clique - 1)
    return fill / weight**greed.sharing if weight > 1 and greed.sharing else fill


@kernel
def _eliminate(graph: _Quotient, end: int, greed: Greed, budget: float) -> np.ndarray:
    """Return the order. Once the work exceeds `budget`, the scores stay as they are."""
    nodes, lists, ring, inner = graph
    order, pivots = np.empty(inner, np.uint32), np.empty(inner, np.uint32)
    table, marks = np.empty(2, np.int32), np.zeros(len(nodes), np.bool_)
    queue, left, first_free = new_queue(np.zeros((inner, 4), np.int32), 1.0), 0, end
    for variable in range(len(nodes)):
        left += nodes[variable, _WEIGHT]
        if variable < inner:
            degree, weight = nodes[variable, _DEGREE], nodes[variable, _WEIGHT]
            push(queue, 0, variable, -_score(greed, float(degree), 0.0, float(weight)))
    done, stamp = 0, 0
    while done < inner:
        pivot = np.uint32(top(queue, 0))
        remove(queue, pivot)
        if nodes[pivot, _WEIGHT] == 0:
            continue
        if budget > 0:
            if end + len(nodes) >= lists.size:
                end = _compact(graph, pivots[:stamp], first_free)
            pivots[stamp], start = pivot, end
            stamp += 1
            left -= nodes[pivot, _WEIGHT]
            end, weight = _gather(graph, pivot, stamp, end)
            nodes[pivot, _WEIGHT], clique = 0, lists[start:end]
            budget -= _measure_elements(graph, clique, stamp)
            for variable in clique:
                outside = _prune(graph, variable, pivot, stamp)
                nodes[variable, _DEGREE] = min(nodes[variable, _DEGREE], outside)
                if outside == 0 and variable < inner:
                    weight -= nodes[variable, _WEIGHT]
                    left -= nodes[variable, _WEIGHT]
                    _merge(graph, pivot, variable)
            if table.size < 2 * clique.size + 2:
                table = np.empty(4 * clique.size + 2, np.int32)
            _merge_twins(graph, clique, table, marks)
            end = start
            for variable in clique:
                own, lists[end] = nodes[variable, _WEIGHT], variable
                end += own > 0
                if own and variable < inner:
                    degree = min(nodes[variable, _DEGREE] + weight, left) - own
                    nodes[variable, _DEGREE] = degree
                    score = _score(greed, float(degree), float(weight - own), float(own))
                    push(queue, 0, variable, -score)
            nodes[pivot, _START], nodes[pivot, _LENGTH] = start, end - start
            nodes[pivot, _WEIGHT] = -weight
        member = pivot
        while True:
            order[done], member = member, ring[member]
            done += 1
            if member == pivot:
                break
    return order


@kernel
def order_pieces(
    csr: Csr, order: np.ndarray, ranges: np.ndarray, greed: Greed, work_per_arc: float
) -> None:
    """Reorder each range of `order` in place. Its outside neighbours must all come after it."""
    place = np.zeros(order.size, np.uint32)
    for start, stop in ranges:
        members = order[start:stop].copy()
        graph, end = _with_neighbours(csr, members, place)
        for index, local in enumerate(_eliminate(graph, end, greed, work_per_arc * end)):
            order[start + index] = members[local]
