"""The size and shape of a Cholesky factor, without forming it."""

from typing import NamedTuple

import numpy as np

from semicut.graph import Csr, Graph
from semicut.runtime.jit import kernel, signed


class Factor(NamedTuple):
    """Each array has an entry for each column, in the order of elimination."""

    #: The elimination tree; a root's parent is the number of columns.
    parents: np.ndarray
    #: The columns, each subtree in one run.
    postorder: np.ndarray
    #: The weight of the rows that a column holds, with its own.
    counts: np.ndarray


@kernel
def _elimination_tree(csr: Csr, order: np.ndarray, ranks: np.ndarray) -> np.ndarray:
    """Liu's algorithm."""
    parents, shortcuts = np.empty(order.size, np.uint32), np.empty(order.size, np.uint32)
    for row, vertex in enumerate(order):
        parents[row] = shortcuts[row] = order.size
        for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
            column = ranks[csr.indices[arc]]
            while column < row:
                above, shortcuts[column] = shortcuts[column], row
                if above == order.size:
                    parents[column] = row
                column = above
    return parents


@kernel
def _postorder(parents: np.ndarray) -> np.ndarray:
    n = parents.size
    sizes, ends, order = np.zeros(n + 1, np.uint32), np.empty(n + 1, np.uint32), parents.copy()
    for column in range(n):
        sizes[column] += 1
        sizes[parents[column]] += sizes[column]
    ends[n] = n
    for column in range(n - 1, -1, -1):
        ends[column] = ends[parents[column]] - 1
        ends[parents[column]] -= sizes[column]
        order[ends[column]] = column
    return order


@kernel
def _count(csr: Csr, order: np.ndarray, ranks: np.ndarray, factor: Factor) -> None:
    """Gilbert, Ng and Peyton's method: a row fills the tree's paths from its entries up to itself.

    Its weight is added at each entry, and taken off where two paths meet and above the row.
    """
    (parents, postorder, counts), n = factor, order.size
    latest, above = np.empty(n, np.uint32), np.empty(n + 1, np.uint32)
    for column in range(n):
        latest[column] = above[column] = column
    above[n] = n
    for column in postorder:
        vertex = order[column]
        # The row's own path has met the others here, unless it is the only one.
        counts[column] += csr.vertex_weights[vertex] * (latest[column] == column)
        for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
            row, weight = ranks[csr.indices[arc]], csr.vertex_weights[csr.indices[arc]]
            if row > column:
                meeting, latest[row] = latest[row], column
                counts[column] += weight
                if meeting != row:
                    while above[meeting] != meeting:
                        above[meeting] = above[above[meeting]]
                        meeting = above[meeting]
                    counts[meeting] -= weight
        above[column] = parents[column]
        if parents[column] < n:
            counts[parents[column]] += counts[column] - csr.vertex_weights[vertex]


def inverse(order: np.ndarray) -> np.ndarray:
    ranks = np.empty_like(order)
    ranks[order] = np.arange(order.size, dtype=order.dtype)
    return ranks


def analyse(csr: Csr, order: np.ndarray) -> Factor:
    """A vertex stands for as many equal rows as it weighs; `order` is of uint32."""
    ranks = inverse(order)
    parents = _elimination_tree(csr, order, ranks)
    _count(csr, order, ranks, factor := Factor(parents, _postorder(parents), np.zeros(csr.n)))
    return factor


def rows_of(graph: Graph) -> Csr:
    """Return the graph with each vertex as one row of a matrix."""
    csr = graph.csr._replace(weights=np.empty(0))
    return csr if np.all(csr.vertex_weights == 1) else csr._replace(vertex_weights=np.ones(csr.n))


def totals(counts: np.ndarray) -> tuple[int, int]:
    """Return the entries and operations, in Python's integers, which do not overflow."""
    columns = np.bincount(counts.astype(np.int64))
    lengths = np.flatnonzero(columns)
    pairs = zip(lengths.tolist(), columns[lengths].tolist(), strict=True)
    return int(lengths @ columns[lengths]), sum(length**2 * count for length, count in pairs)


def factor_size(graph: Graph, order: np.ndarray) -> tuple[int, int]:
    return totals(analyse(rows_of(graph), order.astype(np.uint32)).counts)


def column_operations(csr: Csr, order: np.ndarray) -> np.ndarray:
    """Return the summed squared counts of the columns that each vertex of `order` stands for."""
    widths = csr.vertex_weights[order]
    middle = analyse(csr, order).counts - (widths - 1) / 2
    return widths * (middle**2 + (widths**2 - 1) / 12)


@kernel
def _mark_blocks(
    csr: Csr, order: np.ndarray, ranks: np.ndarray, parents: np.ndarray, filled: np.ndarray
) -> None:
    n, blocks = order.size, len(filled)
    reached = np.zeros(n, np.uint32)
    for row, vertex in enumerate(order):
        block = row * blocks // n
        filled[block, block] = True
        for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
            column = ranks[csr.indices[arc]]
            while column < row and reached[column] <= block:
                filled[block, signed(column) * blocks // n], reached[column] = True, block + 1
                column = parents[column]


def block_pattern(csr: Csr, order: np.ndarray, blocks: int) -> np.ndarray:
    """Return which of the factor's `blocks` × `blocks` squares hold an entry."""
    ranks, filled = inverse(order), np.zeros((blocks, blocks), bool)
    _mark_blocks(csr, order, ranks, _elimination_tree(csr, order, ranks), filled)
    return filled
