"""An interior for semicut's planted cut."""

import igraph
import numpy as np


def rings(size: int, degree: float, rng: np.random.Generator) -> igraph.Graph:
    """Return degree / 2 cycles through all the vertices, each in a random order."""
    orders = [rng.permutation(size) for _ in range(round(degree / 2))]
    edges = [pair for order in orders for pair in zip(order, np.roll(order, 1), strict=True)]
    return igraph.Graph(size, edges).simplify()
