"""From an embedding to parts: partition the graph of its cells, and refine on the graph itself."""

from dataclasses import replace

import numpy as np

from semicut.initial.embedding import Embedding, cell_graph, is_decided
from semicut.initial.low_rank import Relaxation
from semicut.partitioning.multilevel import Multilevel, contracted
from semicut.partitioning.presets import ON_CELLS
from semicut.state.partition import State, boundary_cut, violation


def rounded(run: Multilevel, relaxation: Relaxation, rules: Embedding) -> State:
    cells = cell_graph(run.task, relaxation, rules, run.rng, run.monitor)
    task, level = contracted(run.task, cells), cells.coarse

    def cost(state: State) -> float:
        cut, _ = boundary_cut(level.csr, state.labels, state.boundary, 0, level.csr.n)
        return cut + violation(task, state) * level.degrees.mean()

    found = (replace(run, task=task, recipe=each, connected=False).fresh() for each in ON_CELLS)
    return run.flat(min(found, key=cost).labels.take(cells.mapping))


def relaxation_gap(relaxation: Relaxation, parts: int, cut: float, rules: Embedding) -> float:
    """Return a cut over the relaxed value, which is an estimate; infinite if that is undecided."""
    # The corners of a simplex are nearer to each other than two poles.
    value = relaxation.value * 2 * (parts - 1) / parts
    return cut / value if value > 0 and is_decided(relaxation, parts, rules) else np.inf
