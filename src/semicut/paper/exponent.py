"""The sum H of the feedback so far, and the vectors of X ∝ exp(H)."""

import numpy as np
from scipy import sparse

from semicut.flow.pairing import Pairs
from semicut.paper.demand_sum import assemble, sparsified
from semicut.paper.exponential import dense_exponential, lanczos_exponential, taylor_exponential
from semicut.paper.program import Feedback, Program
from semicut.runtime.jit import kernel, prefetch, unsigned
from semicut.runtime.vectors import RANK, add_scaled, aligned_rows, in_halves, load, store, zero

#: Columns are multiplied this many at a time, as one vector instruction.
LANES = RANK
_LOOKAHEAD = 48
# The random reads of a larger block miss the cache, so they go to a copy of half the size.
_PRECISE_VERTICES = 300_000
#: The weight of fresh noise in a sketch that is drawn from a given embedding.
START_NOISE = 0.05


@kernel
def _multiply(
    indptr: np.ndarray,
    indices: np.ndarray,
    entries: np.ndarray,
    diagonal: np.ndarray,
    pulls: np.ndarray,
    centre: np.ndarray,
    block: np.ndarray,
    gathered: np.ndarray,
    out: np.ndarray,
) -> None:
    """Set `out` to (entries + Diag(diagonal))·block + pulls·centre, for `LANES` columns.

    The entries multiply `gathered`, which is `block` or a compact copy of it.
    """
    for vertex in range(diagonal.size):
        start, stop = unsigned(indptr[vertex]), unsigned(indptr[vertex + 1])
        ahead = unsigned(_LOOKAHEAD if stop + _LOOKAHEAD <= indices.size else 0)
        total = add_scaled(zero(), diagonal[vertex], load(block, vertex))
        for arc in range(start, stop):
            prefetch(gathered, LANES * indices[arc + ahead])
            total = add_scaled(total, entries[arc], load(gathered, indices[arc]))
        store(out, vertex, add_scaled(total, pulls[vertex], load(centre, 0)))


class Exponent:
    """H/2 in the coordinates √μ_i·v_i, as a diagonal, sparse entries and a rank-one term."""

    def __init__(self, program: Program, start: np.ndarray | None = None) -> None:
        self._program, self._start = program, start
        self._scale = 1 / np.sqrt(program.measure)
        self._axis = (program.weights * self._scale).astype(np.float32)
        self._diagonal = np.zeros(program.n)
        self._spread = 0.0
        self._laplacian = 0.0
        self._pairs = Pairs(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))

    def add(self, feedback: Feedback) -> None:
        """Add the feedback at its own step, or else at the norm ε."""
        program, memory = self._program, self._program.settings.memory
        half = (feedback.step or program.settings.epsilon / feedback.width) / 2
        diagonal = feedback.diagonal + feedback.spread * program.n * program.weights
        if feedback.laplacian:
            diagonal = diagonal - feedback.laplacian * program.rounded_degrees
        if feedback.pairs is not None:
            tails, heads, amounts = feedback.pairs
            apart = tails != heads
            added = (
                tails[apart].astype(np.int32),
                heads[apart].astype(np.int32),
                half * amounts[apart],
            )
            self._pairs = Pairs(*map(np.concatenate, zip(self._pairs, added, strict=True)))
            program.budget.charge(self._pairs.amounts.size)
            if memory is not None:
                # A warm start begins with a pair for every edge.
                spare = 0 if self._start is None else program.graph.m
                self._pairs = sparsified(self._pairs, int(memory * program.n) + 1 + spare)
        self._laplacian += half * feedback.laplacian * program.unit
        self._spread += half * feedback.spread
        self._diagonal += half * diagonal / program.measure

    def _matrix(self) -> tuple[sparse.csr_array, np.ndarray]:
        """Return the sparse entries and the diagonal."""
        program, n = self._program, self._program.n
        base = program.adjacency if self._laplacian else sparse.csr_array((n, n), dtype=np.float32)
        rows = base.indptr.astype(np.uint32), base.indices.astype(np.uint32), base.data
        starts, columns, values = assemble(*rows, self._laplacian, self._pairs, self._scale)
        program.budget.charge(values.size)
        diagonal = self._diagonal - program.degrees(self._pairs) / program.measure
        entries = sparse.csr_array((values, columns.view(np.int32), starts.view(np.int32)), (n, n))
        # A multiple of the identity does not change X.
        return entries, diagonal - diagonal.mean()

    def _dense(self) -> np.ndarray:
        (entries, diagonal), axis = self._matrix(), self._program.weights * self._scale
        return entries.toarray() + np.diag(diagonal) - self._spread * np.outer(axis, axis)

    def _spectrum(self, entries: sparse.csr_array, diagonal: np.ndarray) -> tuple[float, float]:
        """Return Gershgorin's interval, widened by the rank-one term."""
        radii = abs(entries.copy()).sum(axis=1)
        lowest = (diagonal - radii).min() - self._spread * (self._axis @ self._axis)
        return float(lowest), float((diagonal + radii).max())

    def _sketch(self, rng: np.random.Generator) -> np.ndarray:
        """Return Φ: d Gaussian columns, and zero columns up to a multiple of `LANES`."""
        n, d = self._program.n, self._program.settings.d
        sketch = np.zeros((n, d + -d % LANES), np.float32)
        sketch[:, :d] = rng.standard_normal((n, d), np.float32)
        if self._start is not None:
            mixture = rng.standard_normal((self._start.shape[1], d), np.float32)
            sketch *= START_NOISE
            sketch[:, :d] += self._start @ mixture / self._scale[:, None]
        return sketch

    def _apply(self, block: np.ndarray) -> np.ndarray:
        """Apply the exponential to columns that are stored in slabs of `LANES`."""
        settings, (matrix, diagonal) = self._program.settings, self._matrix()
        rows = matrix.indptr.view(np.uint32), matrix.indices.view(np.uint32), matrix.data
        diagonal, pulls = diagonal.astype(np.float32), -float(self._spread) * self._axis

        products = 0

        def product(slabs: np.ndarray) -> np.ndarray:
            nonlocal products
            products += 1
            out = aligned_rows(slabs.size // LANES, LANES).reshape(slabs.shape)
            for slab, result in zip(slabs, out, strict=True):
                gathered = in_halves(slab) if len(slab) > _PRECISE_VERTICES else slab
                _multiply(*rows, diagonal, pulls, self._axis[None] @ slab, slab, gathered, result)
                self._program.budget.spend(matrix.nnz + diagonal.size)
            return out

        if settings.exponential == "taylor":
            applied = taylor_exponential(
                product, block, self._spectrum(matrix, diagonal), settings.p
            )
        else:
            # Lanczos's last product only completes its matrix.
            applied = lanczos_exponential(product, block, settings.p)
            products -= 1
        values = self._program.budget.monitor.recorder.values
        values["highest_degree"] = max(values.get("highest_degree", 1), products)
        return applied

    def embed(self, rng: np.random.Generator) -> np.ndarray:
        """Return vectors with Σ μ_i·|v_i|² = n whose Gram matrix is X, or a sketch of it."""
        return self.embed_along(rng, None)[0]

    def embed_along(
        self, rng: np.random.Generator, sides: np.ndarray | None
    ) -> tuple[np.ndarray, np.ndarray | None]:
        """Also project the exact vectors on the cut `sides`; that takes a column of the sketch."""
        program, d = self._program, self._program.settings.d
        guide = scores = None
        if sides is not None and d > 1:
            # Short beside the Gaussian columns, so that the polynomial is fitted to them.
            guide = (sides - program.measure @ sides / program.n) / self._scale / program.n**0.5
        if program.settings.exponential == "exact":
            rows = dense_exponential(self._dense())
            scores = None if guide is None else rows @ guide * self._scale
            if self._start is not None:
                rows = rows @ self._sketch(rng)
            program.budget.spend(rows.size)
        else:
            sketch = self._sketch(rng)
            if guide is not None:
                sketch[:, 0] = guide
            slabs = np.ascontiguousarray(sketch.reshape(program.n, -1, LANES).swapaxes(0, 1))
            rows = self._apply(slabs).swapaxes(0, 1).reshape(sketch.shape)[:, :d]
            if guide is not None:
                scores, rows = rows[:, 0] * self._scale, rows[:, 1:]
        factors = self._scale * np.sqrt(program.n / np.einsum("vi,vi", rows, rows, dtype=float))
        return np.ascontiguousarray(rows * factors.astype(rows.dtype)[:, None], np.float32), scores
