"""Geometric expansion of the planted cut, under an embedding chosen to break it."""

import numpy as np

from semicut.errors import InputError
from semicut.graph import Graph
from semicut.paper.expansion import attacked_expansion


def attacked(graph: Graph, planted: np.ndarray | None, delta: float) -> dict[str, float]:
    if planted is None:
        raise InputError("geometric expansion is measured on a planted cut; this model has none")
    return {"attacked_expansion": attacked_expansion(graph, planted, delta)[0]}
