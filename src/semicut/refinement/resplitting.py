"""Balancing connected parts: merge two neighbours, and cut a random spanning tree of them anew.

One cut is chosen for all weights at once.
"""

from itertools import cycle
from typing import NamedTuple

import numpy as np

from semicut.graph import Csr
from semicut.refinement.prices import drawn_part, priced
from semicut.refinement.refiner import Context
from semicut.runtime.jit import inline, kernel, kernel_seed, next_random, random_below, signed
from semicut.state.partition import (
    State,
    Task,
    assign,
    beyond_bounds,
    is_fixed,
    move,
    violation,
)

#: One move in so many dissolves a part, and cuts it out of another one anywhere.
_MOVES_PER_JUMP = 100
_WORK_PER_CALL = 10_000_000


class _Tree(NamedTuple):
    """By place in the order of growth: a vertex, its parent's place, and its branch's sums."""

    vertices: np.ndarray
    parents: np.ndarray
    #: Each weight, and then the fixed vertices of the first part and of the second.
    sums: np.ndarray
    #: For each vertex, the last search that reached it; and waiting arcs, with their tail's place.
    seen: np.ndarray
    waiting: np.ndarray


@inline
def _grow(
    task: Task,
    labels: np.ndarray,
    tree: _Tree,
    root: int,
    other: int,
    stamp: int,
    random: int,
    loyal: bool,
) -> tuple[int, int]:
    """Span the root's part and `other`; return the tree's size and the arcs read.

    Each arc is drawn among the latest few that wait, so trees range from paths to fans. A `loyal`
    tree enters the other part by one arc, so that cutting it moves a branch and keeps the rest.
    """
    csr, own, count, visited = task.level.csr, labels[root], 0, 0
    window, waiting, crossing, crossings = 1 << random_below(random, 12), 1, (-1, -1), 0
    tree.waiting[0, 0], tree.waiting[0, 1] = root, 0
    while waiting or crossing[0] >= 0:
        if waiting:
            random = next_random(random)
            at = waiting - 1 - random_below(random, min(window, waiting))
            vertex, parent, waiting = (
                signed(tree.waiting[at, 0]),
                signed(tree.waiting[at, 1]),
                waiting - 1,
            )
            tree.waiting[at, 0], tree.waiting[at, 1] = (
                tree.waiting[waiting, 0],
                tree.waiting[waiting, 1],
            )
        else:
            (vertex, parent), crossing = crossing, (-1, -1)
        if tree.seen[vertex] == stamp:
            continue
        tree.seen[vertex], tree.vertices[count], tree.parents[count] = stamp, vertex, parent
        for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
            head, visited = signed(csr.indices[arc]), visited + 4
            if tree.seen[head] == stamp or (labels[head] != own and labels[head] != other):
                continue
            if loyal and labels[head] != labels[vertex]:
                random, crossings = next_random(random), crossings + 1
                crossing = (head, count) if random_below(random, crossings) == 0 else crossing
            else:
                tree.waiting[waiting, 0], tree.waiting[waiting, 1] = head, count
                waiting += 1
        count += 1
    return count, visited


@inline
def _cut_anew(
    task: Task, state: State, tree: _Tree, count: int, pair: tuple[int, int], prices: np.ndarray
) -> int:
    """Make the tree's best cut if it beats the present one; return its lower end's place, or 0."""
    kinds, sums, labels = task.scales.size, tree.sums, state.labels
    # The last two rows hold each part's weights outside the tree.
    for kind in range(kinds):
        sums[-2, kind], sums[-1, kind] = state.loads[pair[0], kind], state.loads[pair[1], kind]
    for place in range(count):
        vertex = tree.vertices[place]
        second = signed(labels[vertex] == pair[1])
        for kind in range(kinds):
            sums[place, kind] = task.masses[vertex, kind]
            sums[second - 2, kind] -= task.masses[vertex, kind]
        sums[place, kinds] = sums[place, kinds + 1] = 0.0
        sums[place, kinds + second] = is_fixed(task, vertex)
    for place in range(count - 1, 0, -1):
        for column in range(kinds + 2):
            sums[tree.parents[place], column] += sums[place, column]
    least, top, lower = -1e-9 if state.sizes[pair[1]] else np.inf, 0, 0
    for part in pair:
        for kind in range(kinds):
            least += priced(task, prices, part, kind, state.loads[part, kind])
    for place in range(1, count):
        for side in range(2):
            if sums[place, kinds + 1 - side] or sums[place, kinds + side] < sums[0, kinds + side]:
                continue
            cost = 0.0
            for kind in range(kinds):
                below, above = sums[place, kind], sums[0, kind] - sums[place, kind]
                cost += priced(task, prices, pair[side], kind, sums[side - 2, kind] + below)
                cost += priced(task, prices, pair[1 - side], kind, sums[-1 - side, kind] + above)
            if cost < least:
                least, top, lower = cost, place, side
    for place in range(count if top else 0):
        inside = place == top or (
            place > 0 and labels[tree.vertices[tree.parents[place]]] == pair[lower]
        )
        move(task, state, tree.vertices[place], pair[lower if inside else 1 - lower])
    return top


@inline
def _best_exchange(
    task: Task, state: State, part: int, pinned: np.ndarray, prices: np.ndarray
) -> int:
    """Return the part with which `part` best exchanges its bounds, which differ; itself if none."""
    least, partner = -1e-9, part
    for other in range(0 if pinned[part] else pinned.size):
        change, differ = 0.0, False
        for kind in range(task.scales.size):
            differ |= task.limits[part, kind] != task.limits[other, kind]
            own, theirs = state.loads[part, kind], state.loads[other, kind]
            change += priced(task, prices, part, kind, theirs) - priced(
                task, prices, part, kind, own
            )
            change += priced(task, prices, other, kind, own) - priced(
                task, prices, other, kind, theirs
            )
        if differ and change < least and not pinned[other]:
            least, partner = change, other
    return partner


@inline
def _drawn_neighbour(
    csr: Csr, labels: np.ndarray, members: np.ndarray, count: int, random: int
) -> int:
    """Return the part across a random arc out of some members of one; their own if none leaves."""
    part = other = signed(labels[members[0]])
    exits = 0
    for place in range(count):
        for arc in range(csr.indptr[members[place]], csr.indptr[members[place] + 1]):
            if labels[csr.indices[arc]] != part:
                random, exits = next_random(random), exits + 1
                other = (
                    signed(labels[csr.indices[arc]]) if random_below(random, exits) == 0 else other
                )
    return other


@kernel
def _resplit(
    task: Task, state: State, best: np.ndarray, loyal: bool, step: float, work: float, random: int
) -> int:
    """Change `state`, keep in `best` the least strained labels met, and return the work."""
    csr, labels, n, (parts, kinds) = task.level.csr, state.labels, best.size, state.loads.shape
    places, waiting = np.empty((2, n), np.int32), np.empty((csr.indices.size + 1, 2), np.int32)
    tree = _Tree(places[0], places[1], np.empty((n + 2, kinds + 2)), np.zeros(n, np.int64), waiting)
    roots, pinned, stamp, visited = np.zeros(parts, np.int64), np.zeros(parts, np.bool_), 0, n
    for vertex in range(n):
        roots[labels[vertex]] = vertex
        pinned[labels[vertex]] |= is_fixed(task, vertex)
    least = beyond_bounds(state.loads, task.floors, task.limits, task.scales)
    prices, draws = np.ones((parts, kinds)), np.empty(7, np.int64)
    while least > 0 and visited < work:
        for at in range(draws.size):
            # Each helper goes on from its draw, so the draws must not follow one another.
            random = next_random(random)
            draws[at] = random ^ (random >> 24)
        part = drawn_part(task, state, prices, step, draws[0])
        other = _best_exchange(task, state, part, pinned, prices)
        for vertex in range(n if other != part else 0):
            if labels[vertex] == part or labels[vertex] == other:
                move(task, state, vertex, part + other - labels[vertex])
        roots[part], roots[other] = roots[other], roots[part]
        stamp, visited = stamp + 2, visited + n // 4 * (other != part) + 8 * parts * kinds
        count, read = _grow(task, labels, tree, roots[part], part, stamp - 1, draws[1], loyal)
        other, visited = (
            _drawn_neighbour(csr, labels, tree.vertices, count, draws[2]),
            visited + read,
        )
        if other == part:
            continue
        root, pair = signed(tree.vertices[random_below(draws[3], count)]), (part, other)
        far = random_below(draws[4], n)
        donor, jumping = signed(labels[far]), random_below(draws[5], _MOVES_PER_JUMP) == 0
        if jumping and not (loyal or pinned[part]) and donor != part and state.sizes[donor] > 1:
            for place in range(count):
                move(task, state, tree.vertices[place], other)
            root, pair, other = far, (donor, part), donor
        count, read = _grow(task, labels, tree, root, other, stamp, draws[6], loyal)
        top, visited = (
            _cut_anew(task, state, tree, count, pair, prices),
            visited + read + 4 * count * kinds,
        )
        if top:
            roots[labels[root]], roots[labels[tree.vertices[top]]] = root, tree.vertices[top]
        elif state.sizes[part] == 0:
            break
        now = beyond_bounds(state.loads, task.floors, task.limits, task.scales)
        if now < least:
            least, best[:], visited = now, labels, visited + n // 16
    return visited


class Resplitting(NamedTuple):
    """It splits no part and never raises the strain, but heeds no cut."""

    share: float
    #: Whether only branches move, which spoils less of the cut.
    loyal: bool
    #: What a move adds to the price of a strain. Each of these is tried in turn.
    steps: tuple[float, ...] = (0.3, 10.0)

    def __call__(self, task: Task, state: State, work: float, context: Context) -> None:
        piece = max(_WORK_PER_CALL, 50 * task.level.csr.size)
        for step in cycle(self.steps):
            if work <= 0 or not violation(task, state) or context.monitor.expired():
                return
            best, seed = state.labels.copy(), kernel_seed(context.rng)
            spent = _resplit(task, state, best, self.loyal, step, float(min(work, piece)), seed)
            context.monitor.visit(spent)
            work -= spent
            for own, restored in zip(state, assign(task, best), strict=True):
                own[:] = restored
