"""What each preset spends on separators and orderings."""

from typing import NamedTuple

from semicut.coarsening.levels import Merging
from semicut.graph.core import MAX_INDEX
from semicut.ordering.greedy import Greed
from semicut.ordering.multilevel import Separating
from semicut.ordering.sides import Aim


class OrderEffort(NamedTuple):
    #: Each plan, with the least share of the graph that a piece must have for it to be tried.
    attempts: tuple[tuple[Separating, float], ...]
    #: Its limit is a share of a piece's weight.
    aim: Aim
    #: Pieces of up to so many vertices are not dissected, once they are 1 / `leaves` of the graph.
    leaf: int
    leaves: int
    #: Greedy orders of the largest pieces within so many leaves compete with their dissections.
    rivals: tuple[int, ...]
    #: So do these, of whole components.
    greeds: tuple[Greed, ...]
    #: The most work of a greedy order, for each arc.
    greedy_work: float


FILL, _DEGREE = Greed(1.0, 0.5, 0.0), Greed(0.0, 0.0, 0.5)
_QUICK = Separating(Merging(4.0, 0.5, True), 60, 4, 6.0, 10, 0, 0.0)
_FLOWING = _QUICK._replace(flows=1, width=6.0)
_MATCHING = _QUICK._replace(merging=Merging(2.0, 0.5, True))
_GRADUAL = _QUICK._replace(merging=Merging(3.0, 0.5, True), flows=3, width=12.0)
#: The lightest separators of lattices run diagonally, which no contraction keeps.
_FLAT = _QUICK._replace(coarsest=MAX_INDEX, regions=1)
_VARIED = (_FLOWING, 0.0), (_MATCHING, 0.005), (_FLAT, 0.005), (_GRADUAL, 0.05), (_FLAT, 0.05)
_HASTY = (_QUICK._replace(regions=3, patience=3.0), 0.0), (_FLAT._replace(patience=3.0), 0.4)
EFFORTS = {
    "fast": OrderEffort(_HASTY, Aim(0.8, 0.8), 250, 12, (), (_DEGREE, FILL), 200.0),
    "default": OrderEffort(
        (*_VARIED, (_QUICK, 0.05), (_FLAT, 0.1)), Aim(0.8, 1.0), 120, 64, (8,), (_DEGREE, FILL), 1e3
    ),
    "strong": OrderEffort(
        tuple((plan, share / 10) for plan, share in 4 * _VARIED),
        Aim(0.85, 1.0),
        60,
        256,
        (4, 16, 64),
        (_DEGREE, FILL, Greed(0.0, 0.0, 0.0), Greed(1.0, 1.0, 0.0)),
        1e4,
    ),
}
