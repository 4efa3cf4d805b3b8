"""The rules that turn arcs or a matrix into a simple undirected graph."""

import secrets
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from semicut.errors import InputError
from semicut.graph.core import MAX_INDEX, MAX_WEIGHT, NO_WEIGHTS, Graph
from semicut.graph.frames import EDGES_HINT
from semicut.graph.symmetry import identical, without_rounding
from semicut.runtime.jit import kernel, signed, unsigned
from semicut.runtime.threads import SERIAL, ThreadPool, row_blocks

WEIGHT_MODES = ("auto", "ignore", "abs", "count")
#: The modes in which given weights matter.
WEIGHED_MODES = ("auto", "abs")


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def check_weight_mode(mode: str) -> None:
    if mode not in WEIGHT_MODES:
        raise InputError(f"weights must be one of {', '.join(WEIGHT_MODES)}, not {mode!r}")


def _refuse_bad_weights(
    tails: np.ndarray, heads: np.ndarray, weights: np.ndarray, names: Any
) -> None:
    bad = np.flatnonzero(~((weights >= 0) & (weights <= MAX_WEIGHT)))
    if bad.size:
        tail, head = (
            end[bad[0]] if names is None else names[end[bad[0]]] for end in (tails, heads)
        )
        raise InputError(
            f"the edge from {tail} to {head} weighs {weights[bad[0]]}, but weights must lie "
            f'between 0 and {MAX_WEIGHT:g}; use weights="ignore" to count every edge as 1, or '
            'weights="abs" to drop signs (in semicut.as_graph or semicut.read_graph)'
        )


def _summed(n: int, tails: np.ndarray, heads: np.ndarray, data: np.ndarray) -> sparse.csr_array:
    return sparse.coo_array((data, (tails, heads)), shape=(n, n)).tocsr()


def from_edges(
    n: int,
    tails: ArrayLike,
    heads: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    undirected: bool = False,
    vertex_weights: ArrayLike | None = None,
    names: Any = None,
    notes: Sequence[str] = (),
) -> Graph:
    """Build a graph from arcs between the positions 0 to n - 1.

    Loops and edges of weight 0 are dropped. Without weights, repeats and reverse arcs are one
    edge. With weights, repeats add up; then a matrix that is symmetric up to rounding stands,
    and any other becomes A + Aᵀ. `undirected` says that each entry is a whole edge, so a reverse
    entry is a repeat. A masked weight is no edge.

    Examples
    --------
    >>> from_edges(3, [0, 1, 1], [1, 0, 2])
    Graph(n=3, m=2)
    """
    if n > MAX_INDEX:
        raise InputError(f"a graph may have {MAX_INDEX:,} vertices, not {n:,}")
    tail, head = np.asarray(tails), np.asarray(heads)
    data = None if weights is None else np.asarray(np.ma.filled(weights, 0), dtype=np.float64)
    if (
        tail.ndim != 1
        or head.shape != tail.shape
        or (data is not None and data.shape != tail.shape)
    ):
        raise InputError("tails, heads and weights must be equally long")
    if tail.size and not (min(tail.min(), head.min()) >= 0 and max(tail.max(), head.max()) < n):
        raise InputError(f"an edge has an end outside the positions 0 to {n - 1}")
    tail, head = tail.astype(np.int32, copy=False), head.astype(np.int32, copy=False)
    said = list(notes)

    keep = tail != head
    if loops := keep.size - int(np.count_nonzero(keep)):
        said.append(f"dropped {_counted(loops, 'loop')}")
        tail, head, data = tail[keep], head[keep], None if data is None else data[keep]
    if data is not None:
        _refuse_bad_weights(tail, head, data, names)
        keep = data > 0
        if zeros := keep.size - int(np.count_nonzero(keep)):
            said.append(f"dropped {_counted(zeros, 'edge')} of weight 0")
            tail, head, data = tail[keep], head[keep], data[keep]
    if undirected:
        tail, head = np.minimum(tail, head), np.maximum(tail, head)

    matrix = _summed(n, tail, head, np.ones(tail.size, dtype=bool) if data is None else data)
    if repeats := tail.size - matrix.nnz:
        verb = "merged" if data is None else "added up"
        said.append(f"{verb} {_counted(repeats, 'repeated edge')}")
    mirror = matrix.T.tocsr()
    if identical(matrix, mirror):
        pass
    elif not undirected and (even := without_rounding(matrix, mirror, weights)) is not None:
        matrix = even
    else:
        arcs = matrix.nnz
        matrix = matrix + mirror
        if pairs := arcs - matrix.nnz // 2:
            how = "merged" if data is None else "is not symmetric, so added up"
            subject = "" if data is None else "the matrix "
            said.append(f"{subject}{how} {_counted(pairs, 'pair')} of opposite edges")
    stored = None if data is None else matrix.data
    return Graph(matrix.indptr, matrix.indices, stored, vertex_weights, names, said)


@kernel
def _copy_and_fingerprint(
    indptr: np.ndarray,
    indices: np.ndarray,
    weight_bits: np.ndarray,
    first: int,
    last: int,
    key: np.uint64,
    copy: np.ndarray,
) -> tuple[bool, np.uint64]:
    """Fill `copy`; return whether the rows are sorted and loop-free, and a signed hash sum.

    An arc and its mirror image cancel in the sum, so symmetry is tested without the cache
    misses of a transposition. Under a random key it errs about once in 2**64.
    """
    n = indptr.size - 1
    total = unsigned(0)
    faults = 0
    for tail in range(first, last):
        previous = -1
        for arc in range(indptr[tail], indptr[tail + 1]):
            head = signed(indices[arc])
            copy[arc] = head
            faults += (head <= previous) | (head == tail) | (head >= n)
            previous = head
            mixed = unsigned((min(head, tail) << 32) | max(head, tail)) ^ key
            mixed = (mixed ^ (mixed >> unsigned(31))) * unsigned(0xBF58476D1CE4E5B9)
            if weight_bits.size:
                mixed ^= weight_bits[arc]
            mixed = (mixed ^ (mixed >> unsigned(29))) * unsigned(0x94D049BB133111EB)
            mixed = (mixed ^ (mixed >> unsigned(32))) * (key | unsigned(1))
            total += mixed if tail < head else unsigned(0) - mixed
    return faults == 0, total


def _adopt_clean(matrix: Any, weighted: bool, pool: ThreadPool) -> tuple[np.ndarray, ...] | None:
    """Return copies of the arrays of a compressed matrix that needs no cleaning, else None."""
    if max(matrix.nnz, matrix.shape[0]) > MAX_INDEX or matrix.nnz == 0:
        return None
    data, blocks = matrix.data[: matrix.nnz], row_blocks(matrix.indptr)
    shares = [data[matrix.indptr[first] : matrix.indptr[last]] for first, last in blocks]
    if all(pool.map(lambda share: bool((share == 1).all()), shares)):
        weights = NO_WEIGHTS
    elif data.min() > 0 and float(data.max()) <= MAX_WEIGHT:
        weights = data.astype(np.float64) if weighted else NO_WEIGHTS
    else:
        return None
    indptr = matrix.indptr.astype(np.int32)
    source = np.require(matrix.indices, np.int32, ["C", "W"])
    indices = np.empty(matrix.nnz, dtype=np.int32)
    key = unsigned(secrets.randbits(64))
    arrays = indptr.view(np.uint32), source.view(np.uint32), weights.view(np.uint64)
    with np.errstate(over="ignore"):
        outcomes = pool.map(
            lambda rows: _copy_and_fingerprint(*arrays, *rows, key, indices), blocks
        )
    symmetric = sum(int(total) for _, total in outcomes) % 2**64 == 0
    return (indptr, indices, weights) if symmetric and all(ok for ok, _ in outcomes) else None


def from_matrix(
    matrix: Any,
    *,
    weights: str = "auto",
    vertex_weights: ArrayLike | None = None,
    names: Any = None,
    pool: ThreadPool = SERIAL,
) -> Graph:
    """Build a graph from a sparse or dense adjacency matrix, by the rules of `from_edges`.

    A Boolean matrix has no weights, and a masked entry is no edge. The matrix is not changed
    or kept.
    """
    check_weight_mode(weights)
    if not sparse.issparse(matrix):
        matrix = np.asarray(np.ma.filled(matrix, 0))
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        hint = EDGES_HINT if {2, 3} & set(matrix.shape) else ""
        raise InputError(f"an adjacency matrix must be square, not of shape {matrix.shape}{hint}")
    if matrix.dtype.kind not in "biuf":
        hint = EDGES_HINT if len(matrix) <= 3 else ""
        raise InputError(f"an adjacency matrix must hold real numbers, not {matrix.dtype}{hint}")
    weighted = weights in WEIGHED_MODES and matrix.dtype.kind != "b"
    if sparse.issparse(matrix):
        if matrix.format in ("csr", "csc") and (clean := _adopt_clean(matrix, weighted, pool)):
            return Graph(clean[0], clean[1], clean[2], vertex_weights, names)
        entries = matrix.tocoo()
        stored = entries.data != 0
        tails, heads, data = entries.row[stored], entries.col[stored], entries.data[stored]
    else:
        tails, heads = np.nonzero(matrix)
        data = matrix[tails, heads]
    if weights == "abs":
        data = np.abs(data if data.dtype.kind == "f" else data.astype(np.float64))
    if weights == "count":
        data, weighted = np.ones(data.size), True
    return from_edges(
        matrix.shape[0],
        tails,
        heads,
        data if weighted else None,
        vertex_weights=vertex_weights,
        names=names,
    )
