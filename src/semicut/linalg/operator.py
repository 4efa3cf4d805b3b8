"""A sparse symmetric matrix that multiplies eight single-precision columns at a time."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from semicut.runtime.jit import kernel, prefetch, unsigned
from semicut.runtime.vectors import RANK, add_scaled, aligned_rows, load, store, zero

#: A block has a row of this many columns for each vertex, which is one vector instruction.
LANES = RANK
#: Single-precision sums are carried into double precision after this many rows.
CARRY = 256
_LOOKAHEAD = 48


@kernel
def _weighted_sum(weights: np.ndarray, block: np.ndarray, total: np.ndarray) -> None:
    """Set the one row of `total` to weights·block."""
    exact = np.zeros(LANES)
    for first in range(0, weights.size, CARRY):
        lanes = zero()
        for row in range(first, min(first + CARRY, weights.size)):
            lanes = add_scaled(lanes, weights[row], load(block, row))
        store(total, 0, lanes)
        for lane in range(LANES):
            exact[lane] += total[0, lane]
    for lane in range(LANES):
        total[0, lane] = exact[lane]


@kernel
def _multiply(
    indptr: np.ndarray,
    indices: np.ndarray,
    entries: np.ndarray,
    diagonal: np.ndarray,
    pulls: np.ndarray,
    centre: np.ndarray,
    block: np.ndarray,
    out: np.ndarray,
) -> None:
    """Set `out` to (entries + Diag(diagonal))·block + pulls·centre."""
    for vertex in range(diagonal.size):
        start = unsigned(indptr[vertex])
        stop = unsigned(indptr[vertex + 1])
        ahead = unsigned(_LOOKAHEAD if stop + _LOOKAHEAD <= indices.size else 0)
        total = add_scaled(zero(), diagonal[vertex], load(block, vertex))
        for arc in range(start, stop):
            prefetch(block, LANES * indices[arc + ahead])
            total = add_scaled(total, entries[arc], load(block, indices[arc]))
        store(out, vertex, add_scaled(total, pulls[vertex], load(centre, 0)))


def row_arrays(matrix: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """Return a matrix's offsets and columns as the kernels take them."""
    offsets = np.require(matrix.indptr, np.int32, ("C", "W"))
    columns = np.require(matrix.indices, np.int32, ("C", "W"))
    return offsets.view(np.uint32), columns.view(np.uint32)


def as_blocks(columns: np.ndarray) -> np.ndarray:
    """Split a table into blocks of `LANES` columns, the last filled up with zeros."""
    n, count = columns.shape
    blocks = aligned_rows(n * -(-count // LANES), LANES).reshape(-1, n, LANES)
    blocks[-1] = 0.0
    for block, first in zip(blocks, range(0, count, LANES), strict=True):
        block[:, : count - first] = columns[:, first : first + LANES]
    return blocks


def side_by_side(blocks: np.ndarray) -> np.ndarray:
    """Undo `as_blocks`, but keep the columns of zeros."""
    return np.ascontiguousarray(blocks.swapaxes(0, 1)).reshape(blocks.shape[1], -1)


class Operator:
    """A = entries + Diag(diagonal) − pull·axis·axisᵀ, where pull ≥ 0.

    `spend` is told the entries that each product visits.

    Examples
    --------
    >>> swap = sparse.csr_array(np.array([[0, 1], [1, 0]], np.float32))
    >>> matrix = Operator(swap, np.zeros(2), np.ones(2), 0.0, lambda entries: None)
    >>> matrix(as_blocks(np.array([[1.0], [2.0]])))[0, :, 0].tolist()
    [2.0, 1.0]
    """

    def __init__(
        self,
        entries: sparse.csr_array,
        diagonal: np.ndarray,
        axis: np.ndarray,
        pull: float,
        spend: Callable[[int], None],
    ) -> None:
        self._entries = entries.astype(np.float32, copy=False)
        self._rows = row_arrays(entries)
        self._diagonal = diagonal.astype(np.float32)
        self._axis = axis.astype(np.float32)
        self._pulls = (-pull * axis).astype(np.float32)
        self._spend = spend

    def __call__(self, blocks: np.ndarray) -> np.ndarray:
        """Return A times each of the `blocks`, in a new array."""
        n = self._diagonal.size
        if blocks.shape[1:] != (n, LANES):
            raise ValueError(f"blocks have shape {blocks.shape}, expected (any, {n}, {LANES})")
        products = aligned_rows(len(blocks) * n, LANES).reshape(blocks.shape)
        centre = np.empty((1, LANES), np.float32)
        matrix = *self._rows, self._entries.data, self._diagonal, self._pulls
        for block, product in zip(blocks, products, strict=True):
            _weighted_sum(self._axis, block, centre)
            _multiply(*matrix, centre, block, product)
            self._spend(self._entries.nnz + n)
        return products

    def dense(self) -> np.ndarray:
        rank_one = np.outer(self._pulls.astype(float), self._axis)
        return self._entries.toarray() + np.diag(self._diagonal) + rank_one

    def floor(self) -> float:
        """Return a number below every eigenvalue: Gershgorin's, less the rank-one term's norm."""
        radii = abs(self._entries).sum(axis=1)
        return float((self._diagonal - radii).min() + (self._pulls * self._axis).sum())
