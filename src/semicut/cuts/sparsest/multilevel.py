"""Splits found on contracted parts, and improved at each scale on the way back."""

from collections.abc import Iterator

import numpy as np

from semicut.cuts.sparsest.batch import Batch, BestSplits
from semicut.cuts.sparsest.moves import climb
from semicut.graph import Csr
from semicut.jit import kernel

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


@kernel
def _contract(fine: Csr, clusters: np.ndarray, lists: np.ndarray, coarse: Csr) -> None:
    """Fill `coarse` with the edges between clusters. `lists` is scratch space, all -1."""
    indptr, indices, weights, _ = fine
    first_member, next_member, last_arc = lists[0], lists[1], lists[2]
    for tail in range(clusters.size):
        if clusters[tail] >= 0:
            next_member[tail] = first_member[clusters[tail]]
            first_member[clusters[tail]] = tail
    arcs = 0
    for cluster in range(coarse.vertex_weights.size):
        row, tail = arcs, first_member[cluster]
        while tail >= 0:
            for arc in range(indptr[tail], indptr[tail + 1]):
                other = np.uint32(clusters[indices[arc]])
                if other != cluster:
                    if last_arc[other] < row:
                        last_arc[other] = arcs
                        coarse.indices[arcs], coarse.weights[arcs] = other, 0.0
                        arcs += 1
                    coarse.weights[last_arc[other]] += weights[arc] if weights.size else 1.0
            tail = next_member[tail]
        coarse.indptr[cluster + 1] = arcs


def _coarsen(batch: Batch, rng: np.random.Generator) -> tuple[Batch, np.ndarray]:
    """Return the contracted batch, and each vertex's cluster in it (-1 outside the parts)."""
    n, arcs = batch.csr.n, batch.csr.arcs
    clusters, masses = np.full(n, -1, np.int32), np.zeros(n)
    bounds = np.zeros(batch.starts.size + 1, np.int64)
    _cluster(batch, rng.uniform(1.0, 1.5, n), clusters, masses, bounds)
    count = bounds[-1]
    indptr, indices, weights = np.zeros(count + 1, np.uint32), np.empty(arcs, "u4"), np.empty(arcs)
    lists = np.full((3, n), -1, np.int32)
    _contract(batch.csr, clusters, lists, Csr(indptr, indices, weights, masses[:count]))
    csr = Csr(indptr, indices[: indptr[-1]], weights[: indptr[-1]], masses[:count])
    return Batch(csr, bounds[:-1], bounds[1:]), clusters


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
