"""Cuts of no edges: whole components dealt to the two sides."""

import numpy as np

from semicut.errors import InfeasibleError
from semicut.graph import Csr, Limits, components
from semicut.refinement.balancer import rebalance


def island_cut(csr: Csr, limits: Limits) -> np.ndarray | None:
    """Return sides within `limits` that cut no edge, if some were found."""
    count, component = components(csr, max(limits))
    if count < 2:
        return None
    weights = np.bincount(component, csr.vertex_weights, count)
    islands = Csr(np.zeros(count + 1, dtype=np.uint32), csr.indices[:0], csr.weights[:0], weights)
    try:
        return rebalance(islands, np.zeros(count, dtype=np.uint8), limits).take(component)
    except InfeasibleError:
        return None
