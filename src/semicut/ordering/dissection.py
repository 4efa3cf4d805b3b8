"""Nested dissection, in waves: all pieces of one depth are separated side by side."""

import math
from typing import NamedTuple

import numpy as np

from semicut.ordering.efforts import OrderEffort
from semicut.ordering.multilevel import Pieces, Separating, separate_pieces
from semicut.ordering.sides import SEPARATOR
from semicut.runtime.jit import kernel, kernel_seed
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.level import Level

#: A wave is dealt out in about so many tasks, of at least so many vertices.
_TASKS, _LEAST_TASK = 16, 1000


class Dissection(NamedTuple):
    #: Every piece at any depth, and the size of the one that it was cut from.
    ranges: np.ndarray
    parent_sizes: np.ndarray
    #: Whether a piece was left whole.
    whole: np.ndarray


def batches(ranges: np.ndarray) -> list[np.ndarray]:
    """Deal the ranges' numbers out to tasks, the largest first. Threads play no part in it."""
    sizes = ranges[:, 1] - ranges[:, 0]
    numbers = np.argsort(-sizes, kind="stable")
    before = np.cumsum(sizes[numbers]) - sizes[numbers]
    tasks = before // max(sizes.sum() // _TASKS, _LEAST_TASK)
    return np.split(numbers, np.flatnonzero(np.diff(tasks)) + 1) if numbers.size else []


@kernel
def _keep_better(
    ranges: np.ndarray, found: np.ndarray, better: np.ndarray, labels: np.ndarray
) -> None:
    count = 0
    for number, (start, stop) in enumerate(ranges):
        for place in range(start, stop if better[number] else start):
            labels[place] = found[count + place - start]
        count += stop - start


def _best_separators(
    level: Level,
    pieces: Pieces,
    ranges: np.ndarray,
    effort: OrderEffort,
    waves_left: float,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool,
) -> np.ndarray:
    """Return a label for each place of `pieces.order`: the best of the attempts on its piece.

    Further attempts have only this wave's share of the time. Where it ran out before the first,
    the whole piece is a separator.
    """
    sizes, wave = ranges[:, 1] - ranges[:, 0], monitor.within(1 / waves_left)
    aim, dealt = effort.aim._replace(limit=effort.aim.limit * level.total), batches(ranges)
    tasks = [
        (chosen, plan, kernel_seed(rng), wave if turn else monitor)
        for turn, (plan, share) in enumerate(effort.attempts)
        for batch in dealt
        if (chosen := batch[sizes[batch] >= share * level.csr.n]).size
    ]

    def attempt(task: tuple[np.ndarray, Separating, int, Monitor]) -> tuple[np.ndarray, ...] | None:
        chosen, plan, random, own = task
        if own.expired():
            return None
        return separate_pieces(level, pieces, ranges[chosen], aim, plan, random)

    labels, least = np.full(level.csr.n, SEPARATOR, np.uint8), np.full(len(ranges), np.inf)
    for (chosen, *_), outcome in zip(tasks, pool.map(attempt, tasks), strict=True):
        if outcome is not None:
            _keep_better(ranges[chosen], outcome[0], outcome[1] < least[chosen], labels)
            least[chosen] = np.minimum(least[chosen], outcome[1])
    return labels


@kernel
def _split(pieces: Pieces, ranges: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Sort each piece by `labels`, and return the ranges of its two sides."""
    order, owners, _ = pieces
    sides = np.empty((len(ranges), 2, 2), np.int64)
    for number, (start, stop) in enumerate(ranges):
        members, end = order[start:stop].copy(), start
        for label in range(3):
            begun = end
            for index, vertex in enumerate(members):
                if labels[start + index] == label:
                    order[end], owners[vertex] = vertex, begun
                    end += 1
            if label != SEPARATOR:
                sides[number, label, 0], sides[number, label, 1] = begun, end
    return sides


def dissect(
    level: Level,
    order: np.ndarray,
    ranges: np.ndarray,
    effort: OrderEffort,
    leaf: int,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool,
) -> Dissection:
    """Separate the `ranges` of `order`, and every piece of more than `leaf` vertices.

    Each piece becomes a range of `order`, with its separator at the end.
    """
    pieces, waves = Pieces(order, np.empty_like(order), np.empty_like(order)), []
    pieces.owners[order] = np.repeat(ranges[:, 0], ranges[:, 1] - ranges[:, 0])
    parent_sizes = np.full(len(ranges), np.inf)
    while len(ranges):
        sizes = ranges[:, 1] - ranges[:, 0]
        cut = np.flatnonzero(sizes > leaf)
        left = math.log2(1 + sizes.max() / leaf) + 1
        labels = _best_separators(level, pieces, ranges[cut], effort, left, rng, monitor, pool)
        sides = _split(pieces, ranges[cut], labels)
        parted = (sides[..., 1] > sides[..., 0]).all(axis=1)
        whole = np.ones(len(ranges), bool)
        whole[cut[parted]] = False
        waves.append((ranges, parent_sizes, whole))
        ranges, parent_sizes = sides[parted].reshape(-1, 2), np.repeat(sizes[cut[parted]], 2)
        monitor.report("dissection")
    return Dissection(*map(np.concatenate, zip(*waves, strict=True)))
