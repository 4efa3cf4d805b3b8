"""One step down to a smaller graph."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from semicut.coarsening.clustering import match, pair_loners, propagate_labels
from semicut.coarsening.contraction import Clusters, contract, group
from semicut.graph import Csr
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL, ThreadPool
from semicut.state.bisection import Level

NO_BLOCKS = np.empty(0, dtype=np.int32)
# Below this share of merged vertices, those left alone are paired through a shared neighbour.
_POOR_SHRINKAGE = 0.3
_STALLED = 0.95
# Above this many arcs a step must shed most of them, to bound the memory of all levels.
_LARGE_ARCS = 1_500_000
_LARGE_SHRINKAGE = 0.5
_LARGE_GROWTH = 8


class Merging(NamedTuple):
    """How clusters are chosen."""

    #: The most that a cluster may weigh.
    heaviest: float
    method: Literal["matching", "label_propagation"] = "label_propagation"
    #: A cluster may outweigh the level's mean vertex by this factor.
    growth: float = 4
    #: Rounds of label propagation.
    rounds: int = 1
    #: Returns a rating of each arc, by which clusters are chosen in place of its weight.
    rate: Callable[[Csr], np.ndarray] | None = None
    #: Merge only across more edge weight than this times the product of the vertex weights.
    density: float = 0.0


class Step(NamedTuple):
    coarse: Level
    #: Each fine vertex's place on the coarse level.
    mapping: np.ndarray

    def restrict(self, values: np.ndarray) -> np.ndarray:
        """Carry `values`, which are constant on each cluster, to the coarse level."""
        if values.size == 0:
            return values
        coarse_values = np.empty(self.coarse.csr.n, dtype=values.dtype)
        coarse_values[self.mapping] = values
        return coarse_values


def _clusters(
    level: Level,
    blocks: np.ndarray,
    merging: Merging,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool,
) -> Clusters | None:
    csr, growth = level.csr, merging.growth
    matching = merging.method == "matching" and csr.arcs <= _LARGE_ARCS
    if csr.arcs > _LARGE_ARCS:
        growth = max(growth, _LARGE_GROWTH, 2 * csr.arcs / csr.n)
    heaviest = float(min(merging.heaviest, growth * level.total / csr.n))
    if merging.rate is not None:
        csr = csr._replace(weights=merging.rate(csr))
    if matching:
        leader = match(csr, blocks, heaviest, rng, monitor)
    else:
        leader = propagate_labels(
            csr, blocks, heaviest, merging.density, merging.rounds, rng, monitor, pool
        )
    clusters = group(leader)
    if not merging.density and clusters.n > (1 - _POOR_SHRINKAGE) * csr.n:
        pair_loners(level, blocks, heaviest, clusters.loners(), leader)
        clusters = group(leader)
    return clusters if 2 <= clusters.n < _STALLED * csr.n and not monitor.expired() else None


def coarsen(
    level: Level,
    blocks: np.ndarray,
    merging: Merging,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool = SERIAL,
) -> Step | None:
    """Return a contraction of `level`, or None if it hardly shrinks or the time runs out.

    Vertices with different `blocks` (int32; empty for no constraint) are never merged.
    """
    blocks = blocks.astype(np.int32, copy=False)
    clusters = _clusters(level, blocks, merging, rng, monitor, pool)
    enough = _LARGE_SHRINKAGE * level.csr.arcs if level.csr.arcs > _LARGE_ARCS else np.inf
    while clusters is not None and (coarse := contract(level, clusters, monitor, pool)) is not None:
        step = Step(coarse, clusters.mapping)
        if coarse.csr.arcs <= enough:
            return step
        if (
            further := _clusters(coarse, step.restrict(blocks), merging, rng, monitor, pool)
        ) is None:
            return step
        # Contracting the fine level again spares holding two large ones at once.
        del step, coarse
        clusters = group(further.mapping.take(clusters.mapping))
    return None
