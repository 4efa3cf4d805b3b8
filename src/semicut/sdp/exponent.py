"""The sum H of the feedback so far, and the vectors of X ∝ exp(H)."""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic
from scipy import sparse

from semicut.flow.pairing import Pairs
from semicut.jit import kernel, prefetch
from semicut.linalg.exponential import dense_exponential, lanczos_exponential, taylor_exponential
from semicut.sdp.program import Feedback, Program

#: Columns are multiplied this many at a time, as one vector instruction.
LANES = 8
#: Each batch of entries costs a call in every product, so they are merged beyond this many.
MAX_BATCHES = 12
#: The weight of fresh noise in a sketch that is drawn from a given embedding.
START_NOISE = 0.05


@intrinsic
def _add_vector(_context: Any, target: Any, to: Any, source: Any, at: Any, factor: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.FloatType(), LANES)

        def address(slot: int) -> Any:
            view = context.make_array(signature.args[slot])(context, builder, arguments[slot])
            return builder.bitcast(
                builder.gep(view.data, [arguments[slot + 1]]), vector.as_pointer()
            )

        first = builder.insert_element(vector(None), arguments[4], ir.IntType(32)(0))
        factors = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))
        scaled = builder.fmul(builder.load(address(2), align=4), factors)
        builder.store(builder.fadd(builder.load(address(0), align=4), scaled), address(0), align=4)
        return context.get_dummy_value()

    return types.none(target, types.intp, source, types.intp, types.float32), generate


def _add_slice(target: np.ndarray, to: int, source: np.ndarray, at: int, factor: float) -> None:
    target[to : to + LANES] += factor * source[at : at + LANES]


_add: Any = _add_slice if numba.config.DISABLE_JIT else _add_vector  # type: ignore[attr-defined]


@kernel
def _add_rows(
    diagonal: np.ndarray, pulls: np.ndarray, centre: np.ndarray, block: np.ndarray, out: np.ndarray
) -> None:
    """Add Diag(diagonal)·block + pulls·centreᵀ to `out`. Both blocks are flattened."""
    width = centre.size
    for vertex in range(diagonal.size):
        for lane in range(0, width, LANES):
            row = vertex * width + lane
            _add(out, row, block, row, diagonal[vertex])
            _add(out, row, centre, lane, pulls[vertex])


@kernel
def _add_entries(
    tails: np.ndarray,
    heads: np.ndarray,
    entries: np.ndarray,
    width: int,
    block: np.ndarray,
    out: np.ndarray,
) -> None:
    """Add to `out` the product of `block` with these `entries` and their mirror images."""
    for lane in range(0, width, LANES):
        for pair in range(entries.size):
            if pair + 24 < entries.size:
                prefetch(block, tails[pair + 24] * width + lane)
                prefetch(out, tails[pair + 24] * width + lane)
            tail, head = tails[pair] * width + lane, heads[pair] * width + lane
            _add(out, tail, block, head, entries[pair])
            _add(out, head, block, tail, entries[pair])


class Exponent:
    """H/2 in the coordinates √μ_i·v_i, as a diagonal, batches of entries and a rank-one term.

    Feedback is appended as a batch. Repeats are merged only when the entries have doubled or the
    batches are many, which costs less than the products of one round.
    """

    def __init__(self, program: Program, start: np.ndarray | None = None) -> None:
        self._program, self._start = program, start
        self._scale = 1 / np.sqrt(program.measure)
        self._axis = (program.weights * self._scale).astype(np.float32)
        self._diagonal = np.zeros(program.n)
        self._spread = 0.0
        self._batches = [
            Pairs(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.float32))
        ]
        self._entries = 0
        self._merge_above = 4 * program.n + 1024

    def add(self, feedback: Feedback) -> None:
        """Add the feedback at its own step, or else at the norm ε."""
        program = self._program
        half = (feedback.step or program.settings.epsilon / feedback.width) / 2
        diagonal = feedback.diagonal + feedback.spread * program.n * program.weights
        if feedback.pairs is not None:
            diagonal = diagonal - program.degrees(feedback.pairs)
            tails, heads, amounts = feedback.pairs
            entries = half * amounts
            if self._scale.min() < self._scale.max():
                entries *= self._scale[tails] * self._scale[heads]
            tails, heads = (np.require(end, np.int32, ("C", "W")) for end in (tails, heads))
            self._append(Pairs(tails, heads, entries.astype(np.float32)))
        self._spread += half * feedback.spread
        self._diagonal += half * diagonal / program.measure
        # A multiple of the identity does not change X.
        self._diagonal -= self._diagonal.mean()

    def _append(self, batch: Pairs) -> None:
        self._batches.append(batch)
        self._entries += batch.amounts.size
        if self._entries > self._merge_above or len(self._batches) > MAX_BATCHES:
            self._program.budget.charge(self._entries)
            tails, heads, entries = self._joined()
            self._batches.clear()
            shape = (self._program.n,) * 2
            ends = np.maximum(tails, heads), np.minimum(tails, heads, out=heads)
            merged = sparse.coo_array((entries, ends), shape).tocsr().tocoo(copy=False)
            columns, rows = (end.astype(np.int32, copy=False) for end in (merged.col, merged.row))
            self._batches, self._entries = [Pairs(columns, rows, merged.data)], merged.nnz
            self._merge_above = max(self._merge_above, 2 * merged.nnz)

    def _joined(self) -> Pairs:
        return Pairs(*(np.concatenate(column) for column in zip(*self._batches, strict=True)))

    def _dense(self) -> np.ndarray:
        matrix, (tails, heads, entries) = np.zeros((self._program.n,) * 2), self._joined()
        np.add.at(matrix, (tails, heads), entries)
        axis = self._program.weights * self._scale
        return matrix + matrix.T + np.diag(self._diagonal) - self._spread * np.outer(axis, axis)

    def _spectrum(self) -> tuple[float, float]:
        """Return Gershgorin's interval, widened by the rank-one term."""
        tails, heads, entries = self._joined()
        radii = self._program.degrees(Pairs(tails, heads, np.abs(entries)))
        lowest = (self._diagonal - radii).min() - self._spread * (self._axis @ self._axis)
        return float(lowest), float((self._diagonal + radii).max())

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
        settings, width = self._program.settings, block.shape[1]
        diagonal, pulls = self._diagonal.astype(np.float32), -float(self._spread) * self._axis

        def product(columns: np.ndarray) -> np.ndarray:
            out = np.zeros_like(columns)
            flat = columns.ravel(), out.ravel()
            _add_rows(diagonal, pulls, self._axis @ columns, *flat)
            for batch in self._batches:
                _add_entries(*batch, width, *flat)
            self._program.budget.spend((2 * self._entries + diagonal.size) * width // LANES)
            return out

        if settings.exponential == "taylor":
            return taylor_exponential(product, block, self._spectrum(), settings.p)
        return lanczos_exponential(product, block, settings.p)

    def embed(self, rng: np.random.Generator) -> np.ndarray:
        """Return vectors with Σ μ_i·|v_i|² = n whose Gram matrix is X, or a sketch of it."""
        program = self._program
        if program.settings.exponential == "exact":
            rows = dense_exponential(self._dense())
            if self._start is not None:
                rows = rows @ self._sketch(rng)
            program.budget.spend(rows.size)
        else:
            rows = self._apply(self._sketch(rng))[:, : program.settings.d]
        factors = self._scale * np.sqrt(program.n / np.vdot(rows, rows))
        return np.ascontiguousarray(rows * factors.astype(rows.dtype)[:, None], np.float32)
