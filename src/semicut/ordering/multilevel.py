"""Whole multilevel runs for vertex separators, in one compiled call."""

from typing import NamedTuple

import numpy as np

from semicut.coarsening.compiled import ever_coarser, subgraph
from semicut.coarsening.levels import Merging
from semicut.graph import Csr
from semicut.ordering.flows import flow_separator
from semicut.ordering.moves import Scratch, move_vertices, new_scratch
from semicut.ordering.sides import SEPARATOR, Aim, Sides, cost
from semicut.runtime.jit import kernel, next_random, random_below, signed, subroutine
from semicut.state.level import Level


class Separating(NamedTuple):
    """The choices of one multilevel run."""

    merging: Merging
    #: Coarsening ends at this many vertices. The best of so many grown regions is refined.
    coarsest: int
    regions: int
    #: The moves without gain that end a pass of FM, in separators: a lattice's are crossed
    #: layer by layer. And the most passes.
    patience: float
    passes: int
    #: The most flows on each level, and their band's weight on each side, in separators.
    flows: int
    width: float


@subroutine
def _farthest(csr: Csr, root: int) -> int:
    """Return the last vertex that a breadth-first search meets: on a lattice, a corner."""
    met, queue = np.zeros(csr.vertex_weights.size, np.bool_), np.empty(csr.indptr.size, np.uint32)
    met[root], queue[0], turn, end = True, root, 0, 1
    while turn < end:
        for head in csr.indices[csr.indptr[queue[turn]] : csr.indptr[queue[turn] + 1]]:
            queue[end] = head
            end, met[head] = end + (not met[head]), True
        turn += 1
    return signed(queue[end - 1])


@subroutine
def _grown(csr: Csr, total: float, limit: float, root: int) -> np.ndarray:
    """Grow side 0 breadth first until it is the heavier one, so that both are within `limit`."""
    n = csr.vertex_weights.size
    labels, queue = np.ones(n, np.uint8), np.empty(n, np.uint32)
    grown, rest, end = 0.0, total, 0
    for turn in range(n):
        if rest <= grown:
            break
        if turn == end:
            while labels[root] != 1:
                root = (root + 1) % n
            labels[root], queue[end] = SEPARATOR, root
            rest, end = rest - csr.vertex_weights[root], end + 1
        vertex = queue[turn]
        if grown + csr.vertex_weights[vertex] <= limit:
            labels[vertex], grown = 0, grown + csr.vertex_weights[vertex]
            for head in csr.indices[csr.indptr[vertex] : csr.indptr[vertex + 1]]:
                if labels[head] == 1:
                    labels[head], queue[end] = SEPARATOR, head
                    rest, end = rest - csr.vertex_weights[head], end + 1
    return labels


@subroutine
def _refine(
    csr: Csr,
    labels: np.ndarray,
    aim: Aim,
    plan: Separating,
    flows: int,
    scratch: Scratch,
    place: np.ndarray,
) -> float:
    """Improve `labels` in place, and return their cost."""
    loads, border, size = np.zeros(3), np.empty(labels.size + 1, np.uint32), 0
    for vertex, label in enumerate(labels):
        loads[label] += csr.vertex_weights[vertex]
        border[size] = vertex
        size += label == SEPARATOR
    sides = Sides(labels, loads, border)
    for turn in range(flows + 1):
        size = move_vertices(csr, sides, size, aim, plan.patience, plan.passes, scratch)
        before = loads[SEPARATOR]
        if turn < flows and before > 0:
            size = flow_separator(csr, sides, size, aim, plan.width, place)
        if loads[SEPARATOR] == before:
            break
    return cost(aim, loads[0], loads[1], loads[2])


@subroutine
def _separate(
    level: Level, aim: Aim, plan: Separating, unit: float, random: int
) -> tuple[np.ndarray, float]:
    levels, random, _ = ever_coarser(level, plan.merging, plan.coarsest, random)
    best, least, mapping = np.empty(0, np.uint8), 0.0, levels[0][1]
    while levels:
        level, finer = levels.pop()
        csr, n = level.csr, level.degrees.size
        # Made for each level, so that the finest one's never stands beside all the coarser graphs.
        scratch, place = new_scratch(n, unit), np.zeros(n, np.uint32)
        for region in range(1 if mapping.size else plan.regions):
            random = next_random(random)
            if mapping.size:
                labels = np.empty(n, np.uint8)
                for vertex in range(n):
                    labels[vertex] = best[mapping[vertex]]
            else:
                root = signed(random_below(random, n))
                root = _farthest(csr, root) if region == 0 else root
                labels = _grown(csr, level.total, aim.limit, root)
            flows = plan.flows if mapping.size else 0
            value = _refine(csr, labels, aim, plan, flows, scratch, place)
            if value < least or region == 0:
                best, least = labels, value
        mapping = finer
    return best, least


class Pieces(NamedTuple):
    """Each piece is a range of `order`, and its vertices share an owner."""

    order: np.ndarray
    owners: np.ndarray
    #: Scratch space, for a vertex's number within its piece.
    place: np.ndarray


@kernel
def separate_pieces(
    level: Level, pieces: Pieces, ranges: np.ndarray, aim: Aim, plan: Separating, random: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the pieces' labels, one after another, and each one's cost.

    The limit of `aim` is for the whole graph, and shrinks with a piece's weight.
    """
    unit, count = level.total / level.degrees.size, 0
    for start, stop in ranges:
        count += stop - start
    labels, costs, count = np.empty(count, np.uint8), np.empty(len(ranges)), signed(0)
    for number, (start, stop) in enumerate(ranges):
        piece, random = level, next_random(random + start)
        if stop - start < pieces.order.size:
            piece = subgraph(level, pieces.owners, pieces.order[start:stop], pieces.place)
        own_aim = Aim(aim.limit * (piece.total / level.total), aim.evenness)
        found, costs[number] = _separate(piece, own_aim, plan, unit, random)
        for label in found:
            labels[count] = label
            count += 1
    return labels, costs
