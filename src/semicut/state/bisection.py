"""A graph prepared for local search, and a cut of it under improvement."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from semicut.graph import Csr, Limits
from semicut.runtime.jit import kernel, signed
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL, ThreadPool

EVERY_VERTEX = np.empty(0, dtype=np.bool_)
_GRAIN_SAMPLE = 256


class Level(NamedTuple):
    """The input graph or a contraction of it."""

    csr: Csr
    degrees: np.ndarray
    #: A small edge weight of the input: the resolution at which gains are told apart.
    grain: float
    total: float
    heaviest: float


@dataclass
class Split:
    """Two sides, with each vertex's edge weight to the other side."""

    sides: np.ndarray
    external: np.ndarray
    value: float = np.inf
    #: Weight above the limits; infinite while a side is empty.
    overload: float = np.inf
    #: The value before any move on this level; infinite if the cut was then overloaded.
    unrefined: float | None = None

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better: balance comes first."""
        return self.overload, self.value


@kernel
def _weigh_external(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    sides: np.ndarray,
    wanted: np.ndarray,
    first: int,
    last: int,
    external: np.ndarray,
) -> int:
    """Fill `external`, with 0 where not `wanted` (empty: all are); return the arcs read."""
    visited = 0
    for vertex in range(first, last):
        total = 0.0
        if wanted.size == 0 or wanted[vertex]:
            start, stop, side = indptr[vertex], indptr[vertex + 1], sides[vertex]
            visited += signed(stop - start)
            if weights.size:
                for arc in range(start, stop):
                    total += weights[arc] * (sides[indices[arc]] ^ side)
            else:
                count = 0
                for arc in range(start, stop):
                    count += signed(sides[indices[arc]] ^ side)
                total += count
        external[vertex] = total
    return visited


@kernel
def _weigh_rows(indptr: np.ndarray, weights: np.ndarray, degrees: np.ndarray) -> None:
    for vertex in range(degrees.size):
        total = 0.0
        if weights.size:
            for arc in range(indptr[vertex], indptr[vertex + 1]):
                total += weights[arc]
        else:
            total += indptr[vertex + 1] - indptr[vertex]
        degrees[vertex] = total


def weighted_degrees(csr: Csr) -> np.ndarray:
    degrees = np.empty(csr.n)
    _weigh_rows(csr.indptr, csr.weights, degrees)
    return degrees


def prepare(csr: Csr) -> Level:
    grain = 1.0
    if csr.weights.size:
        sample = np.sort(csr.weights[:: 1 + csr.arcs // _GRAIN_SAMPLE])
        grain = max(float(sample[0]), float(sample[sample.size // 4]) / 8, 1e-300)
    weights = csr.vertex_weights
    return Level(csr, weighted_degrees(csr), grain, float(weights.sum()), float(weights.max()))


def split_of(
    level: Level,
    sides: np.ndarray,
    monitor: Monitor,
    pool: ThreadPool = SERIAL,
    boundary: np.ndarray = EVERY_VERTEX,
) -> Split:
    """Wrap `sides`, without a copy. `boundary` may mark all that can touch the other side."""
    external = np.empty(level.csr.n)
    arrays = *level.csr[:3], sides, boundary
    blocks = pool.blocks(level.csr.indptr)
    monitor.visit(sum(pool.map(lambda rows: _weigh_external(*arrays, *rows, external), blocks)))
    return Split(sides, external)


def loosened(limits: Limits, level: Level, share: float) -> Limits:
    """Widen limits that leave less room than `share` of the heaviest vertex."""
    missing = share * level.heaviest - (limits.first + limits.second - level.total) / 2
    return limits if missing <= 0 else Limits(limits.first + missing, limits.second + missing)
