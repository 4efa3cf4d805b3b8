"""Two sides and a separator, and how good they are."""

from typing import NamedTuple

import numpy as np

from semicut.runtime.jit import inline

SEPARATOR = 2


class Aim(NamedTuple):
    #: The most that a side may weigh.
    limit: float
    #: The separator's weight is divided by the product of the sides' shares, to this power.
    evenness: float


class Sides(NamedTuple):
    #: 0, 1 or `SEPARATOR` for each vertex, and the weight of each of the three.
    labels: np.ndarray
    loads: np.ndarray
    #: The separator's vertices come first; their number is passed beside it.
    border: np.ndarray


@inline
def cost(aim: Aim, first: float, second: float, separator: float) -> float:
    """Return what is minimised. Of two separators that weigh the same, the more even one wins."""
    total = first + second + separator
    evenness = 4 * (first / total) * (second / total)
    return (separator + 1e-13 * total * (1 - evenness)) / (evenness + 1e-9) ** aim.evenness
