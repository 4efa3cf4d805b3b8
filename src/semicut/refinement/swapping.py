"""Balancing several weights by swaps, where no single move helps in all of them."""

from typing import NamedTuple

import numpy as np

from semicut.refinement.prices import drawn_part, priced
from semicut.refinement.refiner import Context
from semicut.runtime.jit import inline, kernel, kernel_seed, next_random, random_below, signed
from semicut.state.partition import State, Task, assign, beyond_bounds, is_fixed, move

#: A swap is the best among so many vertices of a part, each with so many of the others.
_SAMPLE, _PRICE_STEP = 24, 1.0
#: Between swaps that relieve alike, each edge of the vertices counts for this much.
_EDGE_COST = 1e-3


@inline
def _change(
    task: Task, state: State, prices: np.ndarray, first: int, second: int, gives: int, takes: int
) -> float:
    """Return the cost if `first` and `second` go to each other's part, where their flags are 1."""
    part, other, indptr = state.labels[first], state.labels[second], task.level.csr.indptr
    if (gives and is_fixed(task, first)) or (takes and is_fixed(task, second)):
        return np.inf
    if state.sizes[part] + takes == gives or state.sizes[other] + gives == takes:
        return np.inf
    edges = gives * signed(indptr[first + 1] - indptr[first])
    change = _EDGE_COST * (edges + takes * signed(indptr[second + 1] - indptr[second]))
    for kind in range(task.scales.size):
        shift = takes * task.masses[second, kind] - gives * task.masses[first, kind]
        own, theirs = state.loads[part, kind], state.loads[other, kind]
        change += priced(task, prices, part, kind, own + shift)
        change += priced(task, prices, other, kind, theirs - shift)
        change -= priced(task, prices, part, kind, own) + priced(task, prices, other, kind, theirs)
    return change


@kernel
def _swap(task: Task, state: State, best: np.ndarray, work: float, random: int) -> int:
    """Change `state`, keep in `best` the least strained labels met, and return the work."""
    labels, n, prices, visited = state.labels, best.size, np.ones(state.loads.shape), 0
    least = beyond_bounds(state.loads, task.floors, task.limits, task.scales)
    while least > 0 and visited < work:
        random = next_random(random)
        part = drawn_part(task, state, prices, _PRICE_STEP, random ^ (random >> 24))
        lowest, chosen = 0.0, (0, 0, 0, 0)
        for _ in range(_SAMPLE * state.sizes.size):
            random = next_random(random)
            first = random_below(random, n)
            for _ in range(_SAMPLE if labels[first] == part else 0):
                random = next_random(random)
                second, visited = random_below(random, n), visited + 10 * task.scales.size
                for flags in range(1, 4 if labels[second] != part else 0):
                    change = _change(task, state, prices, first, second, flags & 1, flags >> 1)
                    if change < lowest:
                        lowest, chosen = change, (first, second, flags & 1, flags >> 1)
        first, second, gives, takes = chosen
        if gives:
            move(task, state, first, signed(labels[second]))
        if takes:
            move(task, state, second, part)
        now = beyond_bounds(state.loads, task.floors, task.limits, task.scales)
        visited += _SAMPLE * state.sizes.size
        if now < least:
            least, best[:], visited = now, labels, visited + n // 16
    return visited


class Swapping(NamedTuple):
    """It never raises the strain, but sends vertices to any part, beside them or not."""

    share: float

    def __call__(self, task: Task, state: State, work: float, context: Context) -> None:
        if context.monitor.expired():
            return
        best = state.labels.copy()
        context.monitor.visit(_swap(task, state, best, float(work), kernel_seed(context.rng)))
        for own, restored in zip(state, assign(task, best), strict=True):
            own[:] = restored
