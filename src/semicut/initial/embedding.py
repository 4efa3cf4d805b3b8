"""The low-rank start: embed the graph, and contract the vertices whose vectors nearly agree.

Nothing is merged by its edges, so no local structure can mislead it.
"""

import math
from typing import NamedTuple

import numpy as np

from semicut.coarsening.clustering import NO_BLOCKS
from semicut.coarsening.levels import Merging, Step, coarsen
from semicut.graph import Csr
from semicut.initial.low_rank import Relaxation, in_bytes
from semicut.runtime.jit import kernel
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.level import Level, weighted_degrees
from semicut.state.partition import Task

# A mesh's vectors turn slowly, and want floats for as long as their memory does not matter.
_PRECISE_VERTICES = 200_000
#: Partitioning the cells costs about so much for each pair of them.
_SIZE_PER_PAIR = 16


class Embedding(NamedTuple):
    """The choices of one low-rank start."""

    #: The most passes, for each doubling of the vertices. They end once one gains less than
    #: `tolerance`, if the vectors are decided: the chance that two agree, over that of two
    #: vertices sharing a part, lies in the range `decided`.
    passes: float
    tolerance: float
    decided: tuple[float, float]
    #: Whether vectors that are not decided are rounded too.
    persistent: bool
    #: A decided embedding settles the graph if the cut is within this factor of its value.
    settled: float
    #: The cells: so many a part, between these bounds. With few cells, one that holds two sides of
    #: the best cut spoils it, so a graph gets up to `fine_cells` while their pairs cost little.
    cells_per_part: int
    fine_cells: int
    cells: tuple[int, int]
    #: The edges between two cells are estimated from about so many arcs.
    samples: int
    #: A graph that does not expand is contracted to `coarsest` vertices first, and each finer level
    #: gets `level_passes`.
    merging: Merging
    coarsest: int
    level_passes: int


def lopsidedness(task: Task) -> float:
    """Return how long the vectors' mean may be, if the largest part is to be allowed."""
    return 2 * task.limits[:, 0].max() / (task.masses[:, 0].sum() or 1.0) - 1


def _passes(level: Level, rules: Embedding) -> int:
    return math.ceil(rules.passes * math.log2(level.csr.n + 1))


def is_decided(relaxation: Relaxation, parts: int, rules: Embedding) -> bool:
    return rules.decided[0] < relaxation.concentration() * parts < rules.decided[1]


def relax(
    task: Task,
    expander: bool,
    rules: Embedding,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool,
) -> Relaxation:
    """Relax an expander from random vectors. News travels only an edge or so in a pass."""
    if not expander:
        return _coarse_to_fine(task.level, lopsidedness(task), rules, rng, monitor)
    relaxation = Relaxation(task.level.csr, lopsidedness(task), rng, pool)
    for _ in range(_passes(task.level, rules)):
        before = relaxation.value
        relaxation.improve(1, monitor)
        steady = before - relaxation.value <= rules.tolerance * relaxation.value
        if monitor.expired() or (steady and is_decided(relaxation, task.parts, rules)):
            break
    return relaxation


def _coarse_to_fine(
    level: Level, lopsided: float, rules: Embedding, rng: np.random.Generator, monitor: Monitor
) -> Relaxation:
    """Relax a contraction first, as a graph of large diameter needs."""
    heaviest, start = level.total * 4 / rules.coarsest, None
    if level.csr.n > rules.coarsest and (
        step := coarsen(level, NO_BLOCKS, rules.merging, heaviest, rng, monitor)
    ):
        vectors = _coarse_to_fine(step.coarse, lopsided, rules, rng, monitor).vectors()
        start = (in_bytes(vectors) if level.csr.n > _PRECISE_VERTICES else vectors).take(
            step.mapping, axis=0
        )
    relaxation = Relaxation(level.csr, lopsided, rng, start=start)
    relaxation.improve(_passes(level, rules) if start is None else rules.level_passes, monitor)
    return relaxation


@kernel
def _add_rows(csr: Csr, cells: np.ndarray, stride: int, matrix: np.ndarray) -> None:
    for tail in range(0, cells.size, stride):
        for arc in range(csr.indptr[tail], csr.indptr[tail + 1]):
            matrix[cells[tail], cells[csr.indices[arc]]] += (
                csr.weights[arc] if csr.weights.size else 1.0
            )


def cell_graph(
    task: Task, relaxation: Relaxation, rules: Embedding, rng: np.random.Generator, monitor: Monitor
) -> Step:
    """Contract the cells. Their edge weights are estimates, up to one factor."""
    csr = task.level.csr
    fine = min(math.isqrt(csr.size // _SIZE_PER_PAIR), rules.fine_cells)
    count = min(max(rules.cells_per_part * task.parts, fine, rules.cells[0]), rules.cells[1], csr.n)
    cells = relaxation.cells(count, rng)
    cells = (np.cumsum(np.bincount(cells) > 0) - 1).astype(np.uint32)[cells]
    masses = np.bincount(cells, csr.vertex_weights)
    matrix, stride = np.zeros((masses.size,) * 2), csr.arcs // (rules.samples * count * count) | 1
    _add_rows(csr, cells, stride, matrix)
    np.fill_diagonal(matrix := matrix + matrix.T, 0.0)
    monitor.visit(csr.n * count // 2 + csr.arcs // stride + 4 * matrix.size)
    indptr = np.append(0, np.count_nonzero(matrix, axis=1).cumsum()).astype(np.uint32)
    coarse = Csr(indptr, np.nonzero(matrix)[1].astype(np.uint32), matrix[matrix > 0], masses)
    return Step(Level(coarse, weighted_degrees(coarse), task.level.unit, task.level.total), cells)
