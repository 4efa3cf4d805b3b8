"""The balanced-cut SDP without triangle inequalities, solved in rank eight.

Each vertex in turn takes the direction of its neighbours' sum, less a pull that keeps the
weighted sum of all vectors short. Nothing here is proven: see `semicut.bounds` for bounds.
"""

import numpy as np

from semicut.graph import Csr, Limits
from semicut.jit import kernel, prefetch
from semicut.monitor import Monitor
from semicut.sdp.lanes import RANK, add_scaled, dot, load, store, zero
from semicut.team import SOLO, Team

_OVER_RELAXATION = 0.7
_BALANCE_STIFFNESS = 2.0
_LOOKAHEAD = 48
_SAMPLE = 2048
# Larger tables are kept in bytes, which quarters the cache that their random reads need.
_FLOAT_VERTICES = 30_000
_BYTE_LENGTH = 127.0
_ALL = slice(None)


@kernel
def _sweep(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    vertex_weights: np.ndarray,
    vectors: np.ndarray,
    first: int,
    last: int,
    length: float,
    edge_scale: float,
    vertex_scale: float,
    stiffness: float,
    slack: float,
    centre: np.ndarray,
    share: float,
) -> float:
    """Update the rows `first` to `last` of `vectors`, and the weighted mean `centre`.

    This thread's changes to the mean count `share` times, as the others will do the like.
    Returns the weighted sum over arcs of the products of their ends.
    """
    mean, pull = load(centre, 0), zero()
    agreement = 0.0
    refresh = 63 if vertex_weights.size > 16_384 else 3 if vertex_weights.size > 1024 else 0
    final_arc = indices.size - 1
    for vertex in range(first, last):
        if (vertex - first) & refresh == 0:
            # Refreshing at every vertex would chain each update to the one before.
            distance = np.sqrt(dot(mean, mean)) + 1e-20
            pull = add_scaled(zero(), stiffness * max(0.0, 1.0 - slack / distance), mean)
        total = zero()
        if weights.size:
            for arc in range(indptr[vertex], indptr[vertex + 1]):
                prefetch(vectors, RANK * indices[min(np.int64(arc) + _LOOKAHEAD, final_arc)])
                total = add_scaled(total, weights[arc] * edge_scale, load(vectors, indices[arc]))
        else:
            for arc in range(indptr[vertex], indptr[vertex + 1]):
                prefetch(vectors, RANK * indices[min(np.int64(arc) + _LOOKAHEAD, final_arc)])
                total = add_scaled(total, 1.0, load(vectors, indices[arc]))
        old, mass = load(vectors, vertex), vertex_weights[vertex] * vertex_scale
        agreement += dot(total, old)
        total = add_scaled(total, -mass, pull)
        size = np.sqrt(dot(total, total))
        if size > 1e-12:
            total = add_scaled(
                total, -_OVER_RELAXATION / (1 + _OVER_RELAXATION) * size / length, old
            )
            store(vectors, vertex, add_scaled(zero(), length / np.sqrt(dot(total, total)), total))
            mean = add_scaled(mean, share * mass, add_scaled(load(vectors, vertex), -1.0, old))
    store(centre, 0, mean)
    return agreement


@kernel
def _weighted_sum(vectors: np.ndarray, masses: np.ndarray, scale: float, out: np.ndarray) -> None:
    total = zero()
    for vertex in range(masses.size):
        total = add_scaled(total, masses[vertex] * scale, load(vectors, vertex))
    store(out, 0, total)


@kernel
def _project(
    vectors: np.ndarray, direction: np.ndarray, first: int, last: int, scores: np.ndarray
) -> None:
    axis = load(direction, 0)
    for vertex in range(first, last):
        scores[vertex] = dot(load(vectors, vertex), axis)


class Relaxation:
    """Unit vectors under improvement. Each thread owns a range of them, and sees the others'
    as they were after the last pass, so the outcome does not depend on timing."""

    def __init__(
        self,
        csr: Csr,
        limits: Limits | None,
        rng: np.random.Generator,
        team: Team = SOLO,
        start: np.ndarray | None = None,
    ) -> None:
        self._csr, self._team, self._blocks = csr, team, team.blocks(csr.indptr)
        in_bytes = start is None and csr.n > _FLOAT_VERTICES
        self._length = _BYTE_LENGTH if in_bytes else 1.0
        if start is None:
            palette = rng.standard_normal((min(csr.n, 4096), RANK), dtype=np.float32)
            palette *= self._length / np.linalg.norm(palette, axis=1, keepdims=True)
            start = palette
            if csr.n > len(palette):
                palette = np.concatenate([palette, -palette]).astype(np.int8 if in_bytes else "f")
                start = palette.take(rng.integers(len(palette), size=csr.n, dtype=np.int16), axis=0)
        self._tables = [start, *(start.copy() for _ in self._blocks[1:])]

        total = float(csr.vertex_weights.sum())
        self._volume = float(csr.weights.sum()) if csr.weights.size else float(csr.arcs)
        self._edge_scale = csr.arcs / self._volume if csr.arcs else 1.0
        self._vertex_scale = 1 / total if total else 0.0
        lopsided = 0.0 if limits is None else 2 * max(limits) * self._vertex_scale - 1
        self._slack = min(max(lopsided, 0.0), 0.8) * self._length
        self._centre = np.zeros((1, RANK), dtype=np.float32)
        _weighted_sum(start, csr.vertex_weights, self._vertex_scale, self._centre)
        #: The relaxed cut value during the last pass: an estimate, not a bound.
        self.value = np.inf

    def _advance(self, thread: int) -> tuple[float, np.ndarray]:
        centre = self._centre.copy()
        agreement = _sweep(
            *self._csr,
            self._tables[thread],
            *self._blocks[thread],
            self._length,
            self._edge_scale,
            self._vertex_scale,
            _BALANCE_STIFFNESS * self._csr.arcs,
            self._slack,
            centre,
            float(len(self._blocks)),
        )
        return agreement, centre

    def _fetch(self, thread: int) -> None:
        for owner, (first, last) in enumerate(self._blocks):
            if owner != thread:
                self._tables[thread][first:last] = self._tables[owner][first:last]

    def improve(self, passes: int, monitor: Monitor) -> None:
        threads = range(len(self._blocks))
        for _ in range(passes):
            if monitor.expired():
                return
            agreements, centres = zip(*self._team.map(self._advance, threads), strict=True)
            self._team.map(self._fetch, threads)
            self._centre = sum(centres[1:], centres[0]) / np.float32(len(centres))
            monitor.visit(self._csr.arcs)
            # Rounding towards zero shortens a byte vector by about one unit.
            length = self._length - 1.15 if self._length > 1 else 1.0
            self.value = (self._volume - sum(agreements) / length**2 / self._edge_scale) / 4

    def axes(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the principal directions as rows, and each one's share of the variance."""
        sample = self._tables[0][:: 1 + self._csr.n // _SAMPLE].astype(np.float64)
        sample -= sample.mean(axis=0)
        variances, directions = np.linalg.eigh(np.einsum("vi,vj->ij", sample, sample))
        return directions.T[::-1], variances[::-1] / max(variances.sum(), 1e-300)

    def scores(self, direction: np.ndarray) -> np.ndarray:
        """Return each vertex's projection on `direction`."""
        scores, axis = np.empty(self._csr.n, dtype=np.float32), direction.astype("f")[None]
        self._team.map(lambda rows: _project(self._tables[0], axis, *rows, scores), self._blocks)
        return scores

    def vectors(self, rows: np.ndarray | slice = _ALL) -> np.ndarray:
        """Return the unit vectors, as a new float32 array."""
        vectors = self._tables[0][rows].astype(np.float32)
        vectors /= np.sqrt(np.einsum("vr,vr->v", vectors, vectors))[:, None]
        return vectors


def low_rank_start(csr: Csr, rng: np.random.Generator, monitor: Monitor, passes: int) -> np.ndarray:
    """Return n unit vectors that keep neighbours close and whose weighted sum is near zero."""
    relaxation = Relaxation(csr, None, rng)
    relaxation.improve(passes, monitor)
    return relaxation.vectors()
