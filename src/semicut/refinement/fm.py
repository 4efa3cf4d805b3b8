"""Fiduccia–Mattheyses local search between two parts.

A search moves vertices one at a time, best gain first, also uphill and also out of balance, and
then returns to the best state that it saw. States compare by violation and then by cut, so a
search also repairs the balance. The first round starts from the whole common boundary at once.
Later ones are localised: many short searches, each from a few vertices.
"""

from typing import NamedTuple

import numpy as np

from semicut.refinement.queue import FLAG, SLOT, Queue, clear, new_queue, push, remove, top
from semicut.runtime.jit import (
    inline,
    kernel,
    next_random,
    random_below,
    signed,
    unsigned,
)
from semicut.state.partition import State, Task, is_fixed, move, strain

# A vertex's flag says whether its gain is known, or else the round in which it last moved.
_UNKNOWN, _KNOWN = 0, 1
# The columns of `ties` here: a vertex's edge weight to the other part, and to both.
_ACROSS, _DEGREE = 0, 1
#: Seeds are shuffled within so many places, which keeps their locality in memory.
_SHUFFLE_WINDOW = 1024
_ROUNDING = 1e-9


class Searches(NamedTuple):
    #: The most rounds from the whole boundary, and the most localised ones after them.
    rounds: int
    localised: int
    #: A search gives up after so many moves without a new best, and so many more for each seed.
    patience: int
    patience_per_seed: float
    #: The seeds of a localised search.
    width: int


class Scratch(NamedTuple):
    queue: Queue
    ties: np.ndarray
    #: Three rows: the vertices of known gain, a round's seeds, and a search's moves.
    lists: np.ndarray


@kernel
def new_scratch(links: np.ndarray, ties: np.ndarray, unit: float) -> Scratch:
    return Scratch(new_queue(links, unit), ties, np.empty((3, len(links) + 1), np.uint32))


@inline
def pair_balance(task: Task, state: State, first: int, second: int) -> tuple[float, float]:
    """Return two parts' violation, and a number that is positive if the first should give."""
    total, tilt = 0.0, 0.0
    for kind in range(task.scales.size):
        one = strain(task, first, kind, state.loads[first, kind])
        other = strain(task, second, kind, state.loads[second, kind])
        total += abs(one) + abs(other)
        tilt = one - other if abs(one - other) > abs(tilt) else tilt
    if total == 0:
        tilt = state.loads[first, 0] - task.limits[first, 0]
        tilt -= state.loads[second, 0] - task.limits[second, 0]
    return total, tilt


@inline
def _learn(task: Task, labels: np.ndarray, both: int, vertex: int, scratch: Scratch) -> int:
    """Work out a vertex's gain; `both` is the sum of the two parts. Returns its arcs."""
    indptr, indices, weights, _ = task.level.csr
    own, across, inside = labels[vertex], 0.0, 0.0
    for arc in range(indptr[vertex], indptr[vertex + 1]):
        part, weight = labels[indices[arc]], weights[arc] if weights.size else 1.0
        across += weight * (part == both - own)
        inside += weight * (part == own)
    scratch.ties[vertex, _ACROSS], scratch.ties[vertex, _DEGREE] = across, across + inside
    scratch.queue.links[vertex, FLAG] = _KNOWN
    return signed(indptr[vertex + 1] - indptr[vertex])


@inline
def _gain(ties: np.ndarray, vertex: int) -> float:
    return 2 * ties[vertex, _ACROSS] - ties[vertex, _DEGREE]


@inline
def _take_back(task: Task, state: State, both: int, vertex: int, ties: np.ndarray) -> None:
    indptr, indices, weights, _ = task.level.csr
    own = state.labels[vertex]
    move(task, state, vertex, both - own)
    ties[vertex, _ACROSS] = ties[vertex, _DEGREE] - ties[vertex, _ACROSS]
    for arc in range(indptr[vertex], indptr[vertex + 1]):
        part, weight = state.labels[indices[arc]], weights[arc] if weights.size else 1.0
        if (part == own) | (part == both - own):
            ties[indices[arc], _ACROSS] += weight if part == own else -weight


@inline
def _search(
    task: Task,
    state: State,
    pair: tuple[int, int],
    scratch: Scratch,
    known: int,
    stamp: int,
    patience: int,
    reserve: int,
) -> tuple[float, int, int]:
    """Search from the queued vertices. Returns the gain, the number known, and the work.

    A part that must give and has none queued falls back on the vertices below `reserve`.
    """
    (indptr, indices, weights, _), labels = task.level.csr, state.labels
    (first, second), (queue, ties, lists), links = pair, scratch, scratch.queue.links
    least, tilt = pair_balance(task, state, first, second)
    now, evenness, tolerance = least, abs(tilt), _ROUNDING * task.level.unit
    gained, best, moved, kept, cursor, visited = 0.0, 0.0, 0, 0, 0, 0
    while moved - kept < patience:
        one = top(queue, 0) if state.sizes[first] > 1 else -1
        other = top(queue, 1) if state.sizes[second] > 1 else -1
        if now > 0 and tilt != 0:
            chosen, giver = (one, first) if tilt > 0 else (other, second)
            while chosen < 0 and cursor < reserve and state.sizes[giver] > 1:
                if labels[cursor] == giver and links[cursor, FLAG] != stamp:
                    chosen = cursor
                cursor += 1
        elif one < 0 or other < 0:
            chosen = max(one, other)
        else:
            lead = _gain(ties, one) - _gain(ties, other)
            chosen = one if lead > 0 or (lead == 0 and tilt > 0) else other
        if chosen < 0:
            break
        vertex = np.uint32(chosen)
        if links[vertex, SLOT]:
            remove(queue, vertex)
        elif links[vertex, FLAG] == _UNKNOWN:
            visited += _learn(task, labels, first + second, vertex, scratch)
            lists[0, known] = vertex
            known += 1
        own = labels[vertex]
        gained += _gain(ties, vertex)
        move(task, state, vertex, first + second - own)
        ties[vertex, _ACROSS] = ties[vertex, _DEGREE] - ties[vertex, _ACROSS]
        links[vertex, FLAG], lists[2, moved] = stamp, vertex
        moved += 1
        visited += 10 + 3 * signed(indptr[vertex + 1] - indptr[vertex])
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            head = indices[arc]
            part, weight = labels[head], weights[arc] if weights.size else 1.0
            if (part != first) & (part != second):
                continue
            if links[head, FLAG] == _UNKNOWN:
                visited += _learn(task, labels, first + second, head, scratch)
                lists[0, unsigned(known)] = head
                known += 1
            else:
                ties[head, _ACROSS] += weight if part == own else -weight
            if links[head, FLAG] != stamp and not is_fixed(task, head):
                push(queue, signed(part == second), head, _gain(ties, head))
        now, tilt = pair_balance(task, state, first, second)
        # Among equal cuts prefer the more even one: it leaves room for later moves.
        margin = -tolerance if abs(tilt) < evenness else tolerance
        if now < least * (1 - _ROUNDING) or (now <= least and gained > best + margin):
            least, evenness, best, kept = now, abs(tilt), gained, moved
    clear(queue)
    for place in range(moved - 1, kept - 1, -1):
        _take_back(task, state, first + second, lists[2, place], ties)
    return best, known, visited


@inline
def improve_pair(
    task: Task,
    state: State,
    pair: tuple[int, int],
    seeds: np.ndarray,
    searches: Searches,
    scratch: Scratch,
    random: int,
    work: float,
) -> int:
    """Move vertices between two parts, from those of `seeds` that they hold. Returns the work."""
    (first, second), (queue, ties, lists), links = pair, scratch, scratch.queue.links
    indptr, labels, known, visited = task.level.csr.indptr, state.labels, signed(0), 0
    for vertex in seeds:
        if labels[vertex] == first or labels[vertex] == second:
            visited += 4 + _learn(task, labels, first + second, vertex, scratch)
            lists[0, known] = vertex
            known += 1
    # Only where the two are the whole graph is a search among all vertices worth its time.
    reserve = labels.size if state.sizes.size == 2 and task.fixed.size == 0 else 0
    turn = 0
    while turn < searches.rounds + searches.localised and (turn == 0 or visited < work):
        count, stamp, gained = 0, _KNOWN + 1 + turn, 0.0
        for vertex in lists[0, :known]:
            # Leaves and isolated vertices are cheap ballast even far from the cut.
            ballast = indptr[vertex + 1] - indptr[vertex] <= 1 and turn < searches.rounds
            if (ties[vertex, _ACROSS] > 0 or ballast) and not is_fixed(task, vertex):
                random = next_random(random)
                other = count - random_below(random, min(count + 1, _SHUFFLE_WINDOW))
                lists[1, count] = lists[1, other]
                lists[1, other] = vertex
                count += 1
        visited += known + 2 * count
        width = max(count, 1) if turn < searches.rounds else searches.width
        patience = searches.patience + int(searches.patience_per_seed * min(width, 20 * width**0.5))
        before, place = pair_balance(task, state, first, second)[0], 0
        while place == 0 or (place < count and visited < work):
            for vertex in lists[1, place : min(place + width, count)]:
                if links[vertex, FLAG] != stamp:
                    push(queue, signed(labels[vertex] == second), vertex, _gain(ties, vertex))
            gain, known, arcs = _search(task, state, pair, scratch, known, stamp, patience, reserve)
            gained, visited, place = gained + gain, visited + arcs, place + width
        turn += 1
        steady = pair_balance(task, state, first, second)[0] >= before
        if steady and gained <= _ROUNDING * task.level.unit:
            if turn > searches.rounds:
                break
            turn = searches.rounds
    for vertex in lists[0, :known]:
        links[vertex, FLAG] = _UNKNOWN
        state.boundary[vertex] |= ties[vertex, _ACROSS] > 0
    return visited
