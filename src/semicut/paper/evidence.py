"""When the search for α is over: the embedding and its flows agree.

The summed feedback is a dual solution, whose value is a floor under the cuts. A fresh flow gives
two numbers above it: its length in the embedding, and its minimum cut. All three are weights of
cuts here, which is a quarter of their value in the program.
"""

from collections.abc import Sequence

#: Cuts within this share of each other weigh the same.
SAME_WEIGHT = 0.01
#: A flow has met the best cut only if it did not first meet an uneven one below this share of it.
UNDERCUT = 0.9
#: The floor is close under the best cut at this share of it,
BRACKET = 0.8
#: and close under a flow at this share of its length.
EXPLAINED = 0.7
#: The floor has settled if `GROWTH` times the feedback has raised it by less than this factor.
SETTLED = 1.15
GROWTH = 3.0


class Evidence:
    """The floors of one phase, each for cuts into equal sides.

    `approximation` is κ·√ln n, half the factor that `lemma:flow-oracle` promises.
    `evenness` is B/n²: under the most uneven cut allowed, a floor is only that share as high.

    Examples
    --------
    >>> evidence = Evidence(approximation=3.0, evenness=1.0)
    >>> evidence.add_floor(20.0, load=1.0)
    >>> evidence.agrees(before=100.0, best=100.0, cuts=[100.0], length=90.0)
    False
    >>> evidence.add_floor(70.0, load=3.0)
    >>> evidence.agrees(before=100.0, best=100.0, cuts=[100.0], length=90.0)
    True
    """

    def __init__(self, approximation: float, evenness: float) -> None:
        self._evenness = evenness
        self._approximation = approximation
        self._floors: list[tuple[float, float]] = []

    @property
    def floor(self) -> float:
        """The highest so far."""
        return max((floor for floor, _ in self._floors), default=0.0)

    def add_floor(self, floor: float, load: float) -> None:
        """Note the dual value of feedback that takes up the edges' capacities `load` times."""
        self._floors.append((floor, load))

    def agrees(self, before: float, best: float, cuts: Sequence[float], length: float) -> bool:
        """Whether a flow that of this `length`, whose minimum `cuts` grew evener, ends the search.

        Nothing lighter than the best cut `before` it may have come of it. Then the floor
        must be close under that cut; or the flow must meet that weight again, with the floor close
        under the flow; or the floor must have settled within the oracle's factor.
        """
        cut = cuts[-1]
        if min(best, cut) < (1 - SAME_WEIGHT) * before:
            return False
        floor = self.floor
        before_growth = self._floors[-1][1] / GROWTH
        earlier = max((floor for floor, load in self._floors if load <= before_growth), default=0.0)
        bracketed = floor * self._evenness >= BRACKET * best
        met = abs(cut - before) <= SAME_WEIGHT * before and cuts[0] >= UNDERCUT * before
        met_again = met and floor >= EXPLAINED * length
        settled = best / (2 * self._approximation) <= floor <= SETTLED * earlier
        return bracketed or met_again or settled
