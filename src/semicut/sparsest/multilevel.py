"""Splits found on contracted parts, and improved at each scale on the way back."""

from collections.abc import Iterator

import numpy as np

from semicut.coarsening.contraction import Clusters, contract, group
from semicut.runtime.jit import kernel
from semicut.runtime.monitor import Monitor
from semicut.sparsest.batch import Batch, BestSplits
from semicut.sparsest.ratio_fm import climb
from semicut.state.bisection import Level

_COARSEST = 16
_HEAVIEST_CLUSTER = 0.15
_SEEDS = 4
_MIN_SHRINKAGE = 0.95
_LARGE_PRIME = 2_147_483_659


@kernel
def _cluster(
    batch: Batch, noise: np.ndarray, clusters: np.ndarray, masses: np.ndarray, bounds: np.ndarray
) -> None:
    """Let each lone vertex join the neighbour to whose cluster it is tied most densely."""
    indptr, indices, weights, vertex_weights = batch.csr
    count = 0
    for part in range(batch.starts.size):
        start, size = batch.starts[part], batch.ends[part] - batch.starts[part]
        total = 0.0
        for tail in range(start, start + size):
            total += vertex_weights[tail]
        offset = int(noise[start] * 1e6) % size
        for _ in range(size):
            offset = (offset + _LARGE_PRIME) % size
            tail = start + offset
            if clusters[tail] >= 0:
                continue
            room = _HEAVIEST_CLUSTER * total - vertex_weights[tail]
            partner, best = -1, 0.0
            for arc in range(indptr[tail], indptr[tail + 1] if size > _COARSEST else 0):
                head = indices[arc]
                mass = vertex_weights[head] if clusters[head] < 0 else masses[clusters[head]]
                rating = (weights[arc] if weights.size else 1.0) * noise[head]
                rating /= mass + 1e-9 * total
                if rating > best and mass <= room:
                    partner, best = head, rating
            if partner >= 0 and clusters[partner] >= 0:
                clusters[tail] = clusters[partner]
            else:
                clusters[tail] = count
                count += 1
                if partner >= 0:
                    clusters[partner] = clusters[tail]
                    masses[clusters[tail]] = vertex_weights[partner]
            masses[clusters[tail]] += vertex_weights[tail]
        bounds[part + 1] = count


def _coarsen(batch: Batch, rng: np.random.Generator) -> tuple[Batch, np.ndarray]:
    """Return the contracted batch, and each vertex's cluster in it (-1 outside the parts)."""
    n, bounds = batch.csr.n, np.zeros(batch.starts.size + 1, np.int64)
    clusters = np.full(n, -1, np.int32)
    _cluster(batch, rng.uniform(1.0, 1.5, n), clusters, np.zeros(n), bounds)
    inside = np.flatnonzero(clusters >= 0).astype(np.uint32)
    _, starts, members = grouped = group(clusters[inside].view(np.uint32))
    clusters[inside] = grouped.mapping
    step = Clusters(clusters.view(np.uint32), starts, inside[members])
    coarse = contract(Level(batch.csr, np.empty(0), 1.0, 0.0, 0.0), step, Monitor())
    assert coarse is not None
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
        if coarse.sizes[large].sum() > _MIN_SHRINKAGE * batch.sizes[large].sum():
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
