"""What an `observer` is shown of each round of the paper's loop."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True, eq=False)
class Round:
    """One round of multiplicative weights. Its arrays are read-only.

    Attributes
    ----------
    phase, round : int
        Both count from 1, and the rounds start again in each phase.
    delta : float or None
        The phase's δ; None for `cut_matching`.
    vectors : ndarray
        The embedding, with a row for each vertex of this phase.
    vertices : ndarray
        The positions of those vertices in the graph.
    feedback : tuple of str
        The kinds of feedback that the oracles gave.
    pieces : ndarray or None
        For each of those vertices the piece that was carved or set aside, or −1.
    best : float
        The weight of the lightest balanced cut so far.
    """

    phase: int
    round: int
    delta: float | None
    vectors: np.ndarray = field(repr=False)
    vertices: np.ndarray = field(repr=False)
    feedback: tuple[str, ...]
    pieces: np.ndarray | None = field(repr=False)
    best: float

    def __post_init__(self) -> None:
        for name in ("vectors", "vertices", "pieces"):
            if (array := getattr(self, name)) is not None:
                view = array.view()
                view.flags.writeable = False
                object.__setattr__(self, name, view)


Observer = Callable[[Round], object]
