"""A graph prepared for local search."""

from typing import NamedTuple

import numpy as np

from semicut.graph import Csr
from semicut.runtime.jit import kernel


class Level(NamedTuple):
    """The input graph or a contraction of it."""

    csr: Csr
    degrees: np.ndarray
    #: A typical edge weight of the input, about which gains are told apart.
    unit: float
    total: float


@kernel
def weighted_degrees(csr: Csr) -> np.ndarray:
    degrees = np.empty(csr.vertex_weights.size)
    for vertex in range(degrees.size):
        total = 0.0
        if csr.weights.size:
            for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
                total += csr.weights[arc]
        else:
            total += csr.indptr[vertex + 1] - csr.indptr[vertex]
        degrees[vertex] = total
    return degrees


def typical_weight(csr: Csr) -> float:
    """Return the lower quartile of a sample of edges, as a few huge ones must not hide the rest."""
    if csr.weights.size == 0:
        return 1.0
    sample = np.sort(csr.weights[:: csr.arcs // 256 | 1])
    return max(float(sample[sample.size // 4]), 1e-290)


def prepare(csr: Csr) -> Level:
    return Level(csr, weighted_degrees(csr), typical_weight(csr), float(csr.vertex_weights.sum()))


def cycle_share(csr: Csr) -> float:
    """Return about the share of the edges that a spanning tree would leave out."""
    return max(1 - 2 * csr.n / max(csr.arcs, 1), 0.0)
