"""`semicut.separator` and `semicut.order`."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse

from semicut.api.options import check_options, thread_count
from semicut.errors import InputError
from semicut.graph import Graph
from semicut.graph.balance import part_limit
from semicut.graph.build import from_matrix
from semicut.graph.convert import convert
from semicut.ordering.efforts import EFFORTS
from semicut.ordering.factor import analyse, rows_of, totals
from semicut.ordering.search import find_order
from semicut.ordering.separator import find_separator
from semicut.ordering.sides import SEPARATOR
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL, ThreadPool
from semicut.runtime.trace import ProgressCallback, Trace

SEPARATOR_IMBALANCE = 0.2
#: Greedy elimination adds rows up in 32 bits.
_MOST_ROWS = 2**29


@dataclass(frozen=True, eq=False)
class Separator:
    #: Each vertex's side, 0 or 1, or 2 for the separator. No edge joins 0 to 1.
    labels: np.ndarray = field(repr=False)
    #: The separator's vertex weight, by default its number of vertices.
    value: float
    #: The weights of side 0, side 1 and the separator.
    sizes: tuple[float, ...]
    trace: Trace = field(repr=False)


@dataclass(frozen=True, eq=False)
class Ordering:
    #: `permutation[i]` is eliminated ith, so `A[p][:, p]` is the matrix to factor.
    permutation: np.ndarray = field(repr=False)
    #: The entries of the Cholesky factor, with its diagonal.
    entries: int
    #: The sum of the factor's squared column counts.
    operations: int
    trace: Trace = field(repr=False)


def pattern(source: Any, pool: ThreadPool = SERIAL) -> Graph:
    """Return the graph of A + Aᵀ without values. A solver fills in from a stored zero too."""
    if sparse.issparse(source) and source.ndim == 2:
        rows = source if source.format == "csc" else source.tocsr()
        marks = np.ones(rows.indices.size, bool), rows.indices, rows.indptr
        return from_matrix(type(rows)(marks, shape=rows.shape), pool=pool)
    if isinstance(source, np.ndarray) and source.dtype.kind in "fc":
        return from_matrix(source != 0)
    return convert(source, "ignore", pool=pool)


def separator(
    graph: Any,
    imbalance: float = SEPARATOR_IMBALANCE,
    *,
    preset: str = "default",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Separator:
    """Find a light set of vertices whose removal leaves two sides with no edge between them.

    Each side weighs at most (1 + imbalance)·⌈W / 2⌉, where W is the whole graph's weight, so a
    side of a very dense graph may be empty. Up to 16 vertices the answer is optimal. Edge values
    play no part, and the other options are those of `balanced_cut`.

    Examples
    --------
    >>> separator(np.eye(5, k=1)).labels.tolist().index(2)
    2
    """
    check_options("semicut", preset, seed, threads, time_limit)
    monitor, rng = Monitor.start(time_limit, progress), np.random.default_rng(seed)
    with ThreadPool(thread_count(threads)) as pool:
        graph = pattern(graph, pool)
        limit = part_limit(graph, 2, imbalance)
        if imbalance >= 1:
            raise InputError(
                f"imbalance must be below 1, or one side could hold everything; for {imbalance}% "
                f"write {imbalance / 100:g}"
            )
        csr = graph.csr._replace(vertex_weights=graph.vertex_weights.copy())
        labels = find_separator(csr, limit, EFFORTS[preset], rng, monitor, pool)
    sizes = tuple(np.bincount(labels, graph.vertex_weights, 3).astype(float).tolist())
    return Separator(labels.astype(np.int64), sizes[SEPARATOR], sizes, monitor.trace("separator"))


def order(
    graph: Any,
    preset: str = "default",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    *,
    progress: ProgressCallback | None = None,
) -> Ordering:
    """Find a permutation that keeps the Cholesky factor of a matrix sparse.

    Only the pattern of A + Aᵀ counts: values, signs and vertex weights play no part. The counts
    are exact, and the other options are those of `balanced_cut`.

    Examples
    --------
    >>> arrow = np.eye(4)
    >>> arrow[0] = -1
    >>> order(arrow)
    Ordering(entries=7, operations=13)
    """
    check_options("semicut", preset, seed, threads, time_limit)
    monitor, rng = Monitor.start(time_limit, progress), np.random.default_rng(seed)
    with ThreadPool(thread_count(threads)) as pool:
        csr = rows_of(pattern(graph, pool))
        found = find_order(csr, EFFORTS[preset], rng, monitor, pool)
    factor = analyse(csr, found)
    # A postorder has the same fill, and keeps the columns of a solver's supernodes together.
    permutation = found[factor.postorder].astype(np.int64)
    return Ordering(permutation, *totals(factor.counts), monitor.trace("order"))


def order_blocks(graph: Graph, preset: str, seed: int, threads: int | None = None) -> np.ndarray:
    """Return a permutation on METIS's terms: a vertex stands for as many rows as it weighs."""
    check_options("semicut", preset, seed, threads)
    rows = graph.weight_table[0]
    rows = np.ceil(rows * (_MOST_ROWS / max(rows.sum(), _MOST_ROWS))).clip(min=1)
    csr, rng = rows_of(graph)._replace(vertex_weights=rows), np.random.default_rng(seed)
    with ThreadPool(thread_count(threads)) as pool:
        found = find_order(csr, EFFORTS[preset], rng, Monitor(), pool)
    return found[analyse(csr, found).postorder]
