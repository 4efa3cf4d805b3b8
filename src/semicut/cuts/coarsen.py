"""One step down to a smaller graph."""

from typing import NamedTuple

import numpy as np

from semicut.cuts.cluster import choose_clusters, pair_loners
from semicut.cuts.contract import Clusters, contract, group
from semicut.cuts.level import Level
from semicut.monitor import Monitor

NO_BLOCKS = np.empty(0, dtype=np.uint8)
# Below this share of merged vertices, those left alone are paired through a shared neighbour.
_POOR_SHRINKAGE = 0.3
_STALLED = 0.95
_MATCHING_GROWTH = 4
# Above this many arcs a step must shed most of them, to bound the memory of all levels.
_LARGE_ARCS = 1_500_000
_LARGE_SHRINKAGE = 0.5
_LARGE_GROWTH = 8


class Merging(NamedTuple):
    """How clusters are chosen."""

    #: A cluster may outweigh the level's mean vertex by this factor; 0 matches pairs.
    growth: float
    #: Rounds of label propagation.
    rounds: int
    #: The most that a cluster may weigh.
    heaviest: float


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
    level: Level, blocks: np.ndarray, merging: Merging, rng: np.random.Generator, monitor: Monitor
) -> Clusters | None:
    csr, growth = level.csr, merging.growth
    if csr.arcs > _LARGE_ARCS:
        growth = max(growth, _LARGE_GROWTH, 2 * csr.arcs / csr.n)
    heaviest = float(min(merging.heaviest, (growth or _MATCHING_GROWTH) * level.total / csr.n))
    leader = choose_clusters(level, blocks, heaviest, merging.rounds if growth else 0, rng, monitor)
    clusters = group(leader)
    if clusters.n > (1 - _POOR_SHRINKAGE) * csr.n:
        pair_loners(level, blocks, heaviest, clusters.loners(), leader)
        clusters = group(leader)
    return clusters if 2 <= clusters.n < _STALLED * csr.n and not monitor.expired() else None


def coarsen(
    level: Level, blocks: np.ndarray, merging: Merging, rng: np.random.Generator, monitor: Monitor
) -> Step | None:
    """Return a contraction of `level`, or None if it hardly shrinks or the time runs out.

    Vertices with different `blocks` (uint8; empty for no constraint) are never merged.
    """
    clusters = _clusters(level, blocks, merging, rng, monitor)
    enough = _LARGE_SHRINKAGE * level.csr.arcs if level.csr.arcs > _LARGE_ARCS else np.inf
    while clusters is not None and (coarse := contract(level, clusters, monitor)) is not None:
        step = Step(coarse, clusters.mapping)
        if coarse.csr.arcs <= enough:
            return step
        if (further := _clusters(coarse, step.restrict(blocks), merging, rng, monitor)) is None:
            return step
        # Contracting the fine level again spares holding two large ones at once.
        del step, coarse
        clusters = group(further.mapping.take(clusters.mapping))
    return None
