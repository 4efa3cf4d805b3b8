"""One step down to a smaller graph."""

from typing import NamedTuple

import numpy as np

from semicut.coarsening.clustering import Rules, find_clusters
from semicut.coarsening.contraction import Clusters, contract, group
from semicut.graph import Csr
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL, ThreadPool
from semicut.state.level import Level

#: A step that leaves this share of the vertices has stalled.
STALLED = 0.95
#: The budget of memory: a level may keep this share of the arcs above it, and so many in any case.
KEPT_SHARE, FREE_ARCS = 0.5, 1_500_000


class Merging(NamedTuple):
    """How clusters are chosen; see `Rules`. Weights are in the level's mean vertices."""

    #: The most that a cluster may weigh.
    growth: float
    crowding: float = 0.0
    greedy: bool = False
    rounds: int = 1
    #: Merge only what is this many times denser than the whole graph.
    resolution: float = 0.0


class Step(NamedTuple):
    coarse: Level
    #: Each fine vertex's place on the coarse level.
    mapping: np.ndarray


def restricted(values: np.ndarray, mapping: np.ndarray) -> np.ndarray:
    """Carry `values`, which are constant on each cluster, to the coarse level, if any."""
    if values.size == 0:
        return values
    coarse_values = np.empty(int(mapping.max()) + 1, dtype=values.dtype)
    coarse_values[mapping] = values
    return coarse_values


def coarsen(
    level: Level,
    blocks: np.ndarray,
    merging: Merging,
    heaviest: float,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool = SERIAL,
    density: float = 0.0,
) -> Step | None:
    """Return a contraction of `level`, or None if it hardly shrinks or the time runs out.

    No cluster outweighs `heaviest`, or joins different `blocks`. `density` is that of the whole
    graph.
    """

    def clusters_in(csr: Csr, blocks: np.ndarray, boost: float) -> Clusters | None:
        mean = level.total / csr.n or 1.0
        most, crowding = min(heaviest, boost * merging.growth * mean), merging.crowding / mean
        rules = Rules(blocks, float(most), crowding, density * merging.resolution, merging.greedy)
        found = find_clusters(csr, rules, merging.rounds, rng, monitor, pool)
        return found if found and 2 <= found.n < STALLED * csr.n and not monitor.expired() else None

    blocks = blocks.astype(np.int32, copy=False)
    clusters, room = (
        clusters_in(level.csr, blocks, 1.0),
        max(KEPT_SHARE * level.csr.arcs, FREE_ARCS),
    )
    while clusters is not None and (coarse := contract(level, clusters, monitor, pool)) is not None:
        step = Step(coarse, clusters.mapping)
        # Clusters must grow as large as the neighbourhoods, before edges merge.
        boost = max(coarse.csr.arcs / coarse.csr.n / merging.growth, 1.0)
        if coarse.csr.arcs <= room or not (
            further := clusters_in(coarse.csr, restricted(blocks, step.mapping), boost)
        ):
            return step
        # Contracting the fine level again spares holding two large ones at once.
        del step, coarse
        clusters = group(further.mapping.take(clusters.mapping))
    return None
