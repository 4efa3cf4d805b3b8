"""An undirected graph in compressed sparse rows."""

import logging
import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from semicut.errors import InputError

#: Vertices and arcs are numbered in 32 bits.
MAX_INDEX = 2**31 - 1
#: Sums and squares of weights must stay far from overflow.
MAX_WEIGHT = 1e100
# Single weights may be smaller, but the reciprocal of their mean must not overflow.
_LEAST_SCALE = 1e-300
NO_WEIGHTS = np.empty(0)


class Csr(NamedTuple):
    """A graph's bare arrays, as the hot kernels take them. Kernels never write to them.

    Indices are unsigned, which spares numba's test for negative ones. `weights` is empty
    when every edge weighs 1. Rows need not be sorted.
    """

    indptr: np.ndarray
    indices: np.ndarray
    weights: np.ndarray
    vertex_weights: np.ndarray

    @property
    def n(self) -> int:
        return self.vertex_weights.size

    @property
    def arcs(self) -> int:
        return self.indices.size

    @property
    def size(self) -> int:
        """What one pass visits, also where there are no edges."""
        return self.n + self.arcs


def _read_only(array: np.ndarray, dtype: type | None = None) -> np.ndarray:
    view = array.view(dtype or array.dtype)
    view.flags.writeable = False
    return view


def _checked_table(values: ArrayLike | None, n: int, what: str) -> np.ndarray:
    """Return one row per kind of vertex weight, or the one row of sizes."""
    if values is None:
        return np.ones((1, n))
    try:
        table = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"vertex {what}s must be numbers: {error}") from None
    if table.ndim not in (1, 1 + (what == "weight")) or table.shape[0] != n:
        raise InputError(f"vertex {what}s have shape {table.shape}, but there are {n} vertices")
    bad = np.argwhere(~((table >= 0) & (table <= MAX_WEIGHT)))
    if bad.size:
        verb = "weighs" if what == "weight" else "has the size"
        raise InputError(
            f"the vertex at position {bad[0][0]} {verb} "
            f"{table[tuple(bad[0])]}; vertex {what}s must lie between 0 and {MAX_WEIGHT:g}"
        )
    return np.ascontiguousarray(np.atleast_2d(table.T))


class Graph:
    """An immutable, simple, undirected graph with positive edge weights.

    Make one with `semicut.read_graph` or `semicut.as_graph`. The constructor trusts and keeps
    its arrays: symmetric, with sorted rows, no loops and no repeats.

    Attributes
    ----------
    n, m : int
        Vertices and edges.
    names : sequence
        Each vertex's name in the input; its position where the input has no names.
    notes : tuple of str
        What was dropped or merged while the graph was built.
    """

    _table: np.ndarray
    _sizes: np.ndarray | None
    _arrays: tuple[np.ndarray, np.ndarray, np.ndarray]
    n: int
    m: int
    names: Sequence[Any]
    notes: tuple[str, ...]

    def __init__(
        self,
        indptr: np.ndarray,
        indices: np.ndarray,
        weights: np.ndarray | None = None,
        vertex_weights: ArrayLike | None = None,
        names: Any = None,
        notes: Sequence[str] = (),
        vertex_sizes: ArrayLike | None = None,
    ) -> None:
        n = indptr.size - 1
        if max(n, indices.size) > MAX_INDEX:
            raise InputError(f"a graph may have {MAX_INDEX:,} vertices and half as many edges")
        if names is None:
            names = range(n)
        elif isinstance(names, np.ndarray):
            names = _read_only(names)
        elif isinstance(names, list):
            names = tuple(names)
        if len(names) != n:
            raise InputError(f"there are {len(names)} names for {n} vertices")
        if weights is None or weights.size == 0 or (weights[0] == 1 and np.all(weights == 1)):
            weights = NO_WEIGHTS
        elif weights[0] < _LEAST_SCALE and weights.max() < _LEAST_SCALE:
            raise InputError(f"every edge weighs less than {_LEAST_SCALE:g}; scale the weights up")
        arrays = (
            np.require(indptr, np.int32, ["C", "W"]).view(np.uint32),
            np.require(indices, np.int32, ["C", "W"]).view(np.uint32),
            np.require(weights, np.float64, ["C", "W"]),
        )
        table, sizes = _checked_table(vertex_weights, n, "weight"), None
        if vertex_sizes is not None and np.any(
            (given := _checked_table(vertex_sizes, n, "size")) != 1
        ):
            sizes = given[0]
        vars(self).update(_sizes=sizes)
        vars(self).update(
            _arrays=arrays, _table=table, n=n, m=indices.size // 2, names=names, notes=tuple(notes)
        )

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Graph is immutable")

    def __repr__(self) -> str:
        return f"Graph(n={self.n}, m={self.m})"

    @property
    def indptr(self) -> np.ndarray:
        """Vertex v's arcs are `indptr[v]` to `indptr[v + 1]` (int32)."""
        return _read_only(self._arrays[0], np.int32)

    @property
    def indices(self) -> np.ndarray:
        """Each arc's head (int32); an edge is two arcs."""
        return _read_only(self._arrays[1], np.int32)

    @property
    def weighted(self) -> bool:
        """Whether any edge weighs other than 1."""
        return self._arrays[2].size > 0

    @property
    def weights(self) -> np.ndarray:
        """Each arc's weight (float64). An unweighted graph allocates it on every call."""
        return _read_only(self._arrays[2] if self.weighted else np.ones(2 * self.m))

    @property
    def constraints(self) -> int:
        """How many weights each vertex has."""
        return self._table.shape[0]

    @property
    def weight_table(self) -> np.ndarray:
        """A row of vertex weights for each kind; not for users."""
        return _read_only(self._table)

    @property
    def vertex_weights(self) -> np.ndarray:
        """Each vertex's weight (float64), 1 by default."""
        if self.constraints != 1:
            raise InputError(
                f"each vertex has {self.constraints} weights, and only `partition` balances "
                "several; choose one with --vertex-weights N, or pass --vertex-weights ignore "
                "(vertex_weights= of read_graph in Python)"
            )
        return _read_only(self._table[0])

    @property
    def sized(self) -> bool:
        """Whether any vertex has a size other than 1."""
        return self._sizes is not None

    @property
    def vertex_sizes(self) -> np.ndarray:
        """What each vertex adds to the volume for each other part beside it; 1 by default."""
        return np.broadcast_to(1.0, self.n) if self._sizes is None else _read_only(self._sizes)

    @property
    def csr(self) -> Csr:
        """The arrays for kernels; not for users."""
        return Csr(*self._arrays, self._table[0])

    @cached_property
    def total_vertex_weight(self) -> float:
        weights = self.vertex_weights
        return float(weights.sum()) if self.integer_vertex_weights else math.fsum(weights)

    @cached_property
    def integer_vertex_weights(self) -> bool:
        """Whether the vertex weights are whole, and small enough to add up exactly."""
        weights = self.vertex_weights
        return bool(weights.sum() < 2**53 and np.all(weights == np.floor(weights)))

    @cached_property
    def degrees(self) -> np.ndarray:
        """Each vertex's total edge weight."""
        if self.weighted:
            return _read_only(self.adjacency() @ np.ones(self.n))
        return _read_only(np.diff(self.indptr).astype(np.float64))

    def adjacency(self) -> sparse.csr_array:
        """Return the adjacency matrix, which shares the graph's read-only arrays."""
        matrix = sparse.csr_array((self.weights, self.indices, self.indptr), (self.n, self.n))
        matrix.has_canonical_format = True
        return matrix

    def edges(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return tails, heads and weights, each edge once, with tail < head."""
        tails = np.repeat(np.arange(self.n, dtype=np.int32), np.diff(self.indptr))
        upward = tails < self.indices
        weights = self._arrays[2][upward] if self.weighted else np.ones(self.m)
        return tails[upward], self.indices[upward], weights

    def with_vertex_weights(self, vertex_weights: ArrayLike | None) -> "Graph":
        """Return the same edges under other vertex weights; None makes each 1."""
        return self._with(vertex_weights, self._sizes)

    def with_vertex_sizes(self, vertex_sizes: ArrayLike | None) -> "Graph":
        """Return the same graph under other vertex sizes; None makes each 1."""
        return self._with(self._table.T, vertex_sizes)

    def _with(self, vertex_weights: ArrayLike | None, vertex_sizes: ArrayLike | None) -> "Graph":
        indptr, indices, weights = self._arrays
        arrays = indptr.view(np.int32), indices.view(np.int32), weights
        return Graph(*arrays, vertex_weights, self.names, self.notes, vertex_sizes)

    def subgraph(self, vertices: np.ndarray) -> "Graph":
        """Return the graph induced by distinct `vertices`, numbered in their order."""
        # Bytes stand in for unit weights, which `adjacency` would write out in full.
        data = self.weights if self.weighted else np.ones(2 * self.m, dtype=np.bool_)
        whole = sparse.csr_array((data, self.indices, self.indptr), (self.n, self.n))
        matrix = whole[vertices][:, vertices]
        matrix.has_sorted_indices = False
        matrix.sort_indices()
        arrays = matrix.indptr, matrix.indices, matrix.data, self._table.T[vertices]
        return Graph(*arrays, vertex_sizes=None if self._sizes is None else self._sizes[vertices])


def log_notes(graph: Graph) -> Graph:
    """Tell the user what was dropped or merged; unconfigured logging writes to stderr."""
    for note in graph.notes:
        logging.getLogger("semicut").warning("note: %s", note)
    return graph
