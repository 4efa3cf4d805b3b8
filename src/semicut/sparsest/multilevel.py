"""Splits found on contracted parts, and improved at each scale on the way back."""

from collections.abc import Iterator

import numpy as np

from semicut.coarsening.clustering import Rules, new_slots, propagate, shuffled
from semicut.coarsening.contraction import Clusters, contract, group
from semicut.coarsening.levels import STALLED
from semicut.runtime.jit import kernel, kernel_seed, next_random
from semicut.runtime.monitor import Monitor
from semicut.sparsest.batch import Batch, BestSplits
from semicut.sparsest.ratio_fm import climb
from semicut.state.level import Level

_COARSEST = 16
_HEAVIEST_CLUSTER = 0.15
_SEEDS = 4
#: A cluster's pull is divided by about its weight, in mean vertices; see `Rules`.
_CROWDING = 4.0


@kernel
def _cluster(batch: Batch, random: int, clusters: np.ndarray) -> None:
    """Propagate labels once in each part that is not yet small; name clusters below their count."""
    csr, count, blocks = batch.csr, 0, np.empty(0, np.int32)
    leader, load, pull = (
        np.empty(clusters.size, np.uint32),
        csr.vertex_weights.copy(),
        new_slots(clusters.size),
    )
    for part in range(batch.starts.size):
        start, end, total, random = (
            batch.starts[part],
            batch.ends[part],
            1e-300,
            next_random(random),
        )
        for vertex in range(start, end):
            leader[vertex], total = vertex, total + load[vertex]
        if end - start > _COARSEST:
            rules = Rules(
                blocks, _HEAVIEST_CLUSTER * total, _CROWDING * (end - start) / total, 0.0, True
            )
            propagate(
                csr, rules, random, leader, load, pull, shuffled(start, end, random), leader[:0]
            )
        for vertex in range(start, end):
            clusters[vertex] = leader[vertex] - start + count
        count += end - start


def _coarsen(batch: Batch, rng: np.random.Generator) -> tuple[Batch, np.ndarray]:
    """Return the contracted batch, and each vertex's cluster in it (-1 outside the parts)."""
    clusters = np.full(batch.csr.n, -1, np.int32)
    _cluster(batch, kernel_seed(rng), clusters)
    inside = np.flatnonzero(clusters >= 0).astype(np.uint32)
    _, starts, members = grouped = group(clusters[inside].view(np.uint32))
    clusters[inside] = grouped.mapping
    step = Clusters(clusters.view(np.uint32), starts, inside[members])
    coarse = contract(Level(batch.csr, np.empty(0), 1.0, 0.0), step, Monitor())
    assert coarse is not None
    # Clusters are numbered by their first members, so each part stays in one range.
    bounds = np.append(clusters[batch.starts], grouped.n).astype(np.int64)
    return Batch(coarse.csr, bounds[:-1], bounds[1:]), clusters


def _grown_from_seeds(batch: Batch, shares: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    best = BestSplits(batch, shares)
    for _ in range(_SEEDS):
        sides = np.zeros(batch.csr.n, np.uint8)
        sides[rng.integers(batch.starts, batch.ends)] = 1
        best.offer(climb(batch, shares, sides))
    return best.sides


def contractions(batch: Batch, rng: np.random.Generator) -> Iterator[tuple[Batch, np.ndarray]]:
    """Yield ever smaller batches, each with the clusters of the vertices of the one before."""
    while batch.sizes.max() > _COARSEST:
        coarse, clusters = _coarsen(batch, rng)
        large = batch.sizes > _COARSEST
        if coarse.sizes[large].sum() > STALLED * batch.sizes[large].sum():
            return
        yield coarse, clusters
        batch = coarse


def multilevel_split(batch: Batch, shares: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Return a sparse split of each part, which may miss the part's share."""
    finer = []
    for coarse, clusters in contractions(batch, rng):
        finer.append((batch, clusters))
        batch = coarse
    sides = _grown_from_seeds(batch, shares, rng)
    for level, clusters in reversed(finer):
        sides = climb(level, shares, sides[clusters])
    return sides
