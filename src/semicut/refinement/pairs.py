"""Refining neighbouring parts two at a time, on threads, with one outcome on any number of them.

A move between two parts changes no gain between two others. Halving numbers neighbours alike, so
the pairs within each range of numbers are refined at once, and then those of ever wider ranges.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from semicut.refinement.flows import Band, cut_band
from semicut.refinement.fm import Searches, improve_pair, new_scratch
from semicut.refinement.refiner import Context, group_count
from semicut.refinement.ties import TARGET, TOWARD
from semicut.runtime.jit import kernel, kernel_seed, next_random, signed
from semicut.state.partition import State, Task

#: Boundary vertices are classed by the share of their degree that ties them to their target.
_CLASSES = 32


class _Pairs(NamedTuple):
    #: A row for each pair: its two parts, and its range in `seeds`.
    table: np.ndarray
    seeds: np.ndarray


@kernel
def _sorted_by(seeds: np.ndarray, keys: np.ndarray, parts: int) -> np.ndarray:
    starts, ordered = np.zeros(parts + 1, np.int64), np.empty_like(seeds)
    for vertex in seeds:
        starts[keys[vertex] + 1] += 1
    for part in range(parts):
        starts[part + 1] += starts[part]
    for vertex in seeds:
        ordered[starts[keys[vertex]]] = vertex
        starts[keys[vertex]] += 1
    return ordered


@kernel
def _list_pairs(task: Task, state: State, ties: np.ndarray, arcs: float) -> _Pairs:
    """Give each boundary vertex to its part and its target, the most torn up to `arcs` in all."""
    indptr, labels, parts = task.level.csr.indptr, state.labels, state.sizes.size
    seeds, volumes, count = np.empty(labels.size, np.uint32), np.zeros(_CLASSES + 1), 0
    lower, upper = np.empty_like(labels), np.empty_like(labels)
    for vertex in range(labels.size):
        if state.boundary[vertex]:
            lower[vertex] = _CLASSES * min(ties[vertex, TOWARD] / task.level.degrees[vertex], 1.0)
            volumes[lower[vertex]] += indptr[vertex + 1] - indptr[vertex]
            seeds[count] = vertex
            count += 1
    least, kept = _CLASSES, 0
    while least > 0 and volumes[least] < arcs:
        least, arcs = least - 1, arcs - volumes[least]
    for vertex in seeds[:count]:
        own, target = labels[vertex], signed(ties[vertex, TARGET])
        seeds[kept] = vertex
        kept += lower[vertex] >= least
        lower[vertex], upper[vertex] = min(own, target), max(own, target)
    seeds = _sorted_by(_sorted_by(seeds[:kept], upper, parts), lower, parts)
    table, count = np.empty((min(kept, parts * parts), 4), np.int64), 0
    for place, vertex in enumerate(seeds):
        if place == 0 or (lower[vertex], upper[vertex]) != (
            lower[seeds[place - 1]],
            upper[seeds[place - 1]],
        ):
            table[count, 0], table[count, 1], table[count, 2] = lower[vertex], upper[vertex], place
            count += 1
        table[count - 1, 3] = place + 1
    return _Pairs(table[:count], seeds)


@kernel
def _search_pairs(
    task: Task,
    state: State,
    pairs: _Pairs,
    work_per_seed: float,
    random: int,
    searches: Searches,
    links: np.ndarray,
    ties: np.ndarray,
) -> int:
    scratch, visited, allowed = new_scratch(links, ties, task.level.unit), 0, 0.0
    for row in pairs.table:
        seeds, random = pairs.seeds[row[2] : row[3]], next_random(random)
        if (allowed := allowed + work_per_seed * seeds.size) > visited:
            pair = row[0], row[1]
            visited += improve_pair(
                task, state, pair, seeds, searches, scratch, random, allowed - visited
            )
    return visited


@kernel
def _cut_pairs(
    task: Task,
    state: State,
    pairs: _Pairs,
    work_per_seed: float,
    random: int,
    band: Band,
    nodes: np.ndarray,
) -> int:
    visited, allowed = 0, 0.0
    for row in pairs.table:
        seeds, random = pairs.seeds[row[2] : row[3]], next_random(random)
        if (allowed := allowed + work_per_seed * seeds.size) > visited:
            visited += cut_band(
                task, state, (row[0], row[1]), seeds, band, nodes, random, allowed - visited
            )
    return visited


def _for_pairs(
    refine: Callable[..., int],
    task: Task,
    state: State,
    work: float,
    context: Context,
    *rest: object,
) -> None:
    monitor = context.monitor
    table, seeds = _list_pairs(task, state, context.survey(task, state), work / 2)
    groups, stages = group_count(task, work), [[table]]
    if groups > 1:
        lower, upper = (table[:, :2] * groups // task.parts).T
        heights = np.frexp(lower ^ upper)[1]
        stages = [
            [table[(heights == height) & (lower >> height == at)] for at in range(groups >> height)]
            for height in range(groups.bit_length())
        ]
    for tables in stages:
        jobs = [
            (_Pairs(rows, seeds), work / max(seeds.size, 1), kernel_seed(context.rng))
            for rows in tables
        ]
        if not monitor.expired():
            monitor.visit(sum(context.pool.map(lambda job: refine(task, state, *job, *rest), jobs)))


class LocalSearch(NamedTuple):
    """FM between each two parts that touch."""

    #: Its share of a level's work.
    share: float
    searches: Searches

    def __call__(self, task: Task, state: State, work: float, context: Context) -> None:
        links = np.zeros((state.labels.size, 4), np.int32)
        _for_pairs(_search_pairs, task, state, work, context, self.searches, links, context.ties)


class Flows(NamedTuple):
    """The least balanced cut in a band, between each two parts that touch."""

    share: float
    band: Band

    def __call__(self, task: Task, state: State, work: float, context: Context) -> None:
        nodes = np.zeros(state.labels.size, np.int32)
        _for_pairs(_cut_pairs, task, state, work, context, self.band, nodes)
