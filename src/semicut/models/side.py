"""What the adversary sees when it builds one side of the planted cut, and what it answers."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Side(NamedTuple):
    size: int
    #: The mean degree that is asked for, which is below the size.
    degree: float
    strength: float
    rng: np.random.Generator
    #: All cross edges before any deletion, read-only. They number the `n` vertices of the whole
    #: graph, among which this side's begin at `first`.
    across: np.ndarray
    first: int
    n: int


class Interior(NamedTuple):
    #: The side's vertices are numbered from 0.
    edges: np.ndarray
    #: The vertices from this one on lose their cross edges.
    exposed: int


#: Takes a `Side`, and by keyword the options of its own.
InteriorBuilder = Callable[..., Interior]
