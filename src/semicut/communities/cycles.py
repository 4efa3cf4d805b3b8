"""Edges on far more short cycles than chance gives.

The edges between planted parts are random, so they lie on few. Where a part is a mesh or a cloud
of points, which is cheap to cut, its own edges lie on many.
"""

import numpy as np

from semicut.graph import Csr
from semicut.runtime.arithmetic import dot
from semicut.runtime.jit import inline, kernel, prefetch, signed
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool, even_ranges

#: Cycles through a vertex of more neighbours are not counted, which bounds the work by arc.
_MOST_NEIGHBOURS = 64
#: A count must be this many times its mean, and this unlikely as a logarithm.
_EXCESS, _SURPRISE = 4.0, 5.0
_ARCS_PER_TASK = 1_000_000


@inline
def _surprising(count: int, mean: float) -> bool:
    return count > _EXCESS * mean and count * np.log(count / mean) - count + mean > _SURPRISE


@kernel
def _mark(
    csr: Csr, reach: np.ndarray, branching: float, first: int, last: int, marks: np.ndarray
) -> None:
    """Set `marks` for the arcs of a range of vertices; `reach` is the degree, or 0 at a hub."""
    indptr, indices = csr.indptr, csr.indices
    walks = np.zeros(reach.size, np.uint8)
    for tail in range(first, last):
        start, stop = signed(indptr[tail]), signed(indptr[tail]) + reach[tail]
        for arc in range(stop, min(stop + reach[tail], indices.size)):
            prefetch(indices, indptr[indices[arc]])
        for arc in range(start, stop):
            row = signed(indptr[indices[arc]])
            for further in indices[row : row + reach[indices[arc]]]:
                walks[further] += 1
        for arc in range(start, stop):
            head, squares = indices[arc], 0
            row = signed(indptr[head])
            for further in indices[row : row + reach[head]]:
                squares += (signed(walks[further]) - 1) * ((further != tail) & (reach[further] > 0))
            if reach[head]:
                mean = signed(reach[tail]) * signed(reach[head]) * branching / indices.size
                marks[arc] = _surprising(walks[head], mean) | _surprising(squares, mean * branching)
        for arc in range(start, stop):
            row = signed(indptr[indices[arc]])
            for further in indices[row : row + reach[indices[arc]]]:
                walks[further] = 0


def local_arcs(csr: Csr, monitor: Monitor, pool: ThreadPool) -> np.ndarray:
    """Mark the arcs that triangles or squares support; none if the time runs out."""
    counts = np.diff(csr.indptr).astype(np.int32)
    reach = np.where(counts <= _MOST_NEIGHBOURS, counts, 0)
    branching = max(float(dot(reach, reach - 1.0)) / max(csr.arcs, 1), 1.0)
    marks, reach = np.zeros(csr.arcs, bool), reach.astype(np.uint8)

    def mark(rows: tuple[int, int]) -> None:
        if not monitor.expired():
            _mark(csr, reach, branching, *rows, marks)

    pool.map(mark, even_ranges(csr.indptr, 1 + csr.arcs // _ARCS_PER_TASK))
    monitor.visit(int(branching * csr.arcs))
    # Unfinished marks are not symmetric.
    return marks & (not monitor.expired())
