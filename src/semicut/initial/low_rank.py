"""The balanced-cut SDP without triangle inequalities, solved in rank eight.

Each vertex in turn takes the direction of its neighbours' sum, less a pull that keeps the
weighted sum of all vectors short. Nothing here is proven: see `semicut.bounds` for bounds.
"""

from functools import partial

import numpy as np

from semicut.graph import Csr
from semicut.runtime.jit import inline, kernel, prefetch, signed, unsigned
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL, ThreadPool, even_ranges
from semicut.runtime.vectors import RANK, add_scaled, dot, load, store, zero

_OVER_RELAXATION = 0.7
_BALANCE_STIFFNESS = 2.0
_LOOKAHEAD = 48
_ONE = unsigned(1)
#: So many vectors are compared, and two agree if their cosine is above this.
_SAMPLE, _CLOSE = 256, 0.9
# Larger tables are kept in bytes, which quarters the cache that their random reads need.
_FLOAT_VERTICES = 30_000
_BYTE_LENGTH = 127.0
_ALL = slice(None)
_PALETTE = 4096
_TINY = 1e-300
_MOST_LOPSIDED = 0.8
# Over-relaxation diverges if much of what a task reads is stale, so a pass has many batches.
_BATCHES = 8
_ARCS_PER_TASK = 200_000
_MOST_TASKS = 32


@inline
def _row(vertex: int, own: tuple[int, int, int]) -> int:
    """Return where a task with the range and shift `own` reads a vertex."""
    first, count, shift = own
    # Unsigned, a vertex before the range wraps around and compares as one beyond it.
    return vertex + shift if unsigned(signed(vertex) - signed(first)) < count else unsigned(vertex)


@kernel
def _sweep(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    vertex_weights: np.ndarray,
    vectors: np.ndarray,
    first: int,
    last: int,
    shift: int,
    length: float,
    edge_scale: float,
    vertex_scale: float,
    stiffness: float,
    slack: float,
    centre: np.ndarray,
    share: float,
) -> float:
    """Update the vertices `first` to `last`, and the weighted mean `centre`.

    Their rows of `vectors` are copied `shift` rows on and changed there, where no other task
    reads. Changes to the mean count `share` times, as the other tasks will make the like.
    Returns these vertices' part of the objective ⟨L, X⟩.
    """
    for vertex in range(first, last if shift else first):
        store(vectors, vertex + shift, load(vectors, vertex))
    own = unsigned(first), unsigned(last - first), unsigned(shift)
    mean, pull = load(centre, 0), zero()
    energy = 0.0
    refresh = 63 if vertex_weights.size > 16_384 else 3 if vertex_weights.size > 1024 else 0
    for vertex in range(first, last):
        if (vertex - first) & refresh == 0:
            # Refreshing at every vertex would chain each update to the one before.
            distance = np.sqrt(dot(mean, mean)) + 1e-20
            pull = add_scaled(zero(), stiffness * max(0.0, 1.0 - slack / distance), mean)
        start, stop = unsigned(indptr[vertex]), unsigned(indptr[vertex + 1])
        ahead = unsigned(_LOOKAHEAD if stop + _LOOKAHEAD <= indices.size else 0)
        total, degree = zero(), float(stop - start)
        if weights.size:
            degree = 0.0
            for arc in range(start, stop):
                prefetch(vectors, RANK * indices[arc + ahead])
                total = add_scaled(
                    total, weights[arc] * edge_scale, load(vectors, _row(indices[arc], own))
                )
                degree += weights[arc] * edge_scale
        else:
            # Two sums, as each addition must otherwise wait for the last.
            other = zero()
            while start + _ONE < stop:
                prefetch(vectors, RANK * indices[start + ahead])
                prefetch(vectors, RANK * indices[start + ahead + _ONE])
                total = add_scaled(total, 1.0, load(vectors, _row(indices[start], own)))
                other = add_scaled(other, 1.0, load(vectors, _row(indices[start + _ONE], own)))
                start += _ONE + _ONE
            if start < stop:
                prefetch(vectors, RANK * indices[start + ahead])
                other = add_scaled(other, 1.0, load(vectors, _row(indices[start], own)))
            total = add_scaled(total, 1.0, other)
        row = vertex + shift
        old, mass = load(vectors, row), vertex_weights[vertex] * vertex_scale
        energy -= dot(add_scaled(total, -degree, old), old)
        # A vertex's own part of the pull is taken back, or a heavy one would flip for ever.
        total = add_scaled(add_scaled(total, stiffness * mass * mass, old), -mass, pull)
        size = np.sqrt(dot(total, total))
        if size > 1e-12:
            total = add_scaled(
                total, -_OVER_RELAXATION / (1 + _OVER_RELAXATION) * size / length, old
            )
            store(vectors, row, add_scaled(zero(), length / np.sqrt(dot(total, total)), total))
            mean = add_scaled(mean, share * mass, add_scaled(load(vectors, row), -1.0, old))
    store(centre, 0, mean)
    return energy


@kernel
def _weighted_sum(vectors: np.ndarray, masses: np.ndarray, scale: float, out: np.ndarray) -> None:
    total = zero()
    for vertex in range(masses.size):
        total = add_scaled(total, masses[vertex] * scale, load(vectors, vertex))
    store(out, 0, total)


@kernel
def _nearest(
    vectors: np.ndarray, centres: np.ndarray, cells: np.ndarray, first: int, last: int
) -> None:
    for vertex in range(first, last):
        own, best, cell = load(vectors, vertex), np.float32(-np.inf), 0
        for centre in range(len(centres)):
            closeness = dot(own, load(centres, centre))
            cell = centre if closeness > best else cell
            best = max(best, closeness)
        cells[vertex] = cell


@kernel
def _close_pairs(sample: np.ndarray) -> float:
    count = 0
    for one in range(len(sample)):
        for other in range(one):
            count += dot(load(sample, one), load(sample, other)) > _CLOSE
    return 2 * count / max(len(sample) * (len(sample) - 1), 1)


def in_bytes(vectors: np.ndarray) -> np.ndarray:
    """Return unit vectors in the compact form that `Relaxation` also takes as a start."""
    return np.rint(_BYTE_LENGTH * vectors).astype(np.int8)


def _random_vectors(n: int, rng: np.random.Generator) -> np.ndarray:
    palette = rng.standard_normal((min(n, _PALETTE), RANK), dtype=np.float32)
    palette /= np.linalg.norm(palette, axis=1, keepdims=True)
    if n <= _PALETTE:
        return palette
    palette = np.concatenate([palette, -palette])
    if n > _FLOAT_VERTICES:
        palette = in_bytes(palette)
    return palette.take(rng.integers(len(palette), size=n, dtype=np.int16), axis=0)


class Relaxation:
    """Unit vectors under improvement.

    Their weighted mean may be `lopsided` long. A pass over a large graph has several batches, and
    a batch several tasks, which see each other's changes only once it ends. So the outcome
    depends neither on timing nor on the threads.
    """

    def __init__(
        self,
        csr: Csr,
        lopsided: float,
        rng: np.random.Generator,
        pool: ThreadPool = SERIAL,
        start: np.ndarray | None = None,
    ) -> None:
        self._csr, self._threads = csr, pool
        tasks = min(csr.arcs // (_BATCHES * _ARCS_PER_TASK), _MOST_TASKS)
        start = _random_vectors(csr.n, rng) if start is None else start
        self._length = _BYTE_LENGTH if start.dtype == np.int8 else 1.0
        self._batches, self._table = [[(0, csr.n)]], start
        if tasks > 1:
            ranges = even_ranges(csr.indptr, _BATCHES * tasks)
            self._batches = [
                ranges[batch * tasks : (batch + 1) * tasks] for batch in range(_BATCHES)
            ]
            longest = max(batch[-1][1] - batch[0][0] for batch in self._batches)
            # The rows past the n-th hold a batch's changes.
            self._table = np.concatenate([start, start[:longest]])

        total = float(csr.vertex_weights.sum())
        self._edge_scale = 1 / max(float(csr.weights.mean()), _TINY) if csr.weights.size else 1.0
        self._vertex_scale = 1 / max(total, _TINY)
        self._slack = min(max(lopsided, 0.0), _MOST_LOPSIDED) * self._length
        self._centre = np.zeros((1, RANK), dtype=np.float32)
        _weighted_sum(start, csr.vertex_weights, self._vertex_scale, self._centre)
        #: The relaxed value of a cut in two, during the last pass: an estimate, not a bound.
        self.value = np.inf

    def _advance(self, shift: int, tasks: int, rows: tuple[int, int]) -> tuple[float, np.ndarray]:
        centre = self._centre.copy()
        scales = self._length, self._edge_scale, self._vertex_scale
        balance = _BALANCE_STIFFNESS * self._csr.arcs, self._slack, centre, float(tasks)
        return _sweep(*self._csr, self._table, *rows, shift, *scales, *balance), centre

    def _run_batch(self, batch: list[tuple[int, int]]) -> float:
        first, last = batch[0][0], batch[-1][1]
        shift = len(self._table) - last if len(batch) > 1 else 0
        outcomes = self._threads.map(partial(self._advance, shift, len(batch)), batch)
        energies, centres = zip(*outcomes, strict=True)
        self._centre = sum(centres[1:], centres[0]) / np.float32(len(batch))
        if shift:
            self._table[first:last] = self._table[first + shift :]
        return sum(energies)

    def improve(self, passes: int, monitor: Monitor) -> None:
        for _ in range(passes):
            energy = 0.0
            for batch in self._batches:
                if monitor.expired():
                    return
                energy += self._run_batch(batch)
            monitor.visit(self._csr.arcs)
            self.value = energy / self._length**2 / self._edge_scale / 4

    def concentration(self) -> float:
        """Return the chance that two vectors nearly agree: 1 / k where they mark k equal parts."""
        return float(_close_pairs(self.vectors(slice(None, None, self._csr.n // _SAMPLE | 1))))

    def cells(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Give each vertex the number (uint32) of the nearest among `count` random vectors."""
        n = self._csr.n
        centres, cells = self.vectors(rng.integers(n, size=count)), np.empty(n, np.uint32)
        ranges = even_ranges(self._csr.indptr, 1 + n * count // (8 * _ARCS_PER_TASK))
        self._threads.map(lambda rows: _nearest(self._table, centres, cells, *rows), ranges)
        return cells

    def vectors(self, rows: np.ndarray | slice = _ALL) -> np.ndarray:
        """Return the unit vectors, as a new float32 array."""
        vectors = self._table[: self._csr.n][rows].astype(np.float32)
        vectors /= np.sqrt(np.einsum("vr,vr->v", vectors, vectors))[:, None]
        return vectors


def low_rank_start(csr: Csr, rng: np.random.Generator, monitor: Monitor, passes: int) -> np.ndarray:
    """Return n unit vectors that keep neighbours close and whose weighted sum is near zero."""
    relaxation = Relaxation(csr, 0.0, rng)
    relaxation.improve(passes, monitor)
    return relaxation.vectors()
