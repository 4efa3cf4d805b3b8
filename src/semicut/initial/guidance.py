"""The low-rank start as a guide to coarsening: which edges does the SDP keep short?

A few passes from random vectors leave every well-knit part on a direction of its own, before the
parts draw each other together. Nothing is merged on the way, so no interior can mislead them.
"""

import numpy as np

from semicut.graph import Csr
from semicut.initial.low_rank import Relaxation
from semicut.runtime.jit import kernel
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.runtime.vectors import dot, load

#: Every edge counts as this much longer, so that weights still matter among the shortest.
_FLOOR = 0.05


@kernel
def _rate(csr: Csr, vectors: np.ndarray, ratings: np.ndarray) -> None:
    for tail in range(len(vectors)):
        own = load(vectors, tail)
        for arc in range(csr.indptr[tail], csr.indptr[tail + 1]):
            length = max(2 - 2 * dot(own, load(vectors, csr.indices[arc])), 0.0)
            ratings[arc] = (csr.weights[arc] if csr.weights.size else 1.0) / (length + _FLOOR)


def rate_edges(
    csr: Csr, passes: int, rng: np.random.Generator, monitor: Monitor, pool: ThreadPool
) -> np.ndarray:
    """Return each arc's weight over its squared length."""
    relaxation, ratings = Relaxation(csr, None, rng, pool), np.empty(csr.arcs)
    relaxation.improve(passes, monitor)
    _rate(csr, relaxation.vectors(), ratings)
    return ratings
