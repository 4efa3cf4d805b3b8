"""The good and different cuts found so far."""

from dataclasses import replace

import numpy as np

from semicut.graph import Csr, crossing_weight
from semicut.runtime.monitor import Monitor
from semicut.state.bisection import Split

_FORGOTTEN = np.empty(0)


def distance(first: Split, second: Split) -> int:
    """Return how many vertices two cuts disagree on, whichever way their sides are named."""
    differing = int(np.count_nonzero(first.sides != second.sides))
    return min(differing, first.sides.size - differing)


class Population:
    """At most `size` cuts, best first, and the stage that found the best."""

    def __init__(self, csr: Csr, size: int, monitor: Monitor) -> None:
        self.size = size
        self.members: list[Split] = []
        self.stage = ""
        self._csr, self._monitor = csr, monitor

    @property
    def best(self) -> Split:
        return self.members[0]

    @property
    def solved(self) -> bool:
        """Whether a balanced cut of no edges is known."""
        return bool(self.members) and self.best.rank <= (0, 0)

    def add(self, split: Split, stage: str) -> None:
        """Keep `split` in place of the most similar cut that is no better, if it earns a place."""
        if self._csr.weights.size:
            # A running sum of real weights drifts, and loses small ones beside huge ones.
            split.value = crossing_weight(self._csr, split.sides)
        if not self.members or split.rank < self.best.rank:
            self.stage = stage
            if split.overload == 0:
                self._monitor.record("best_cut", split.value)
        rivals = [(distance(split, other), index) for index, other in enumerate(self.members)]
        close = [rival for rival in rivals if rival[0] <= split.sides.size // 200]
        if any(self.members[index].rank < split.rank for _, index in close):
            return
        if close or len(rivals) >= self.size:
            weaker = [rival for rival in rivals if self.members[rival[1]].rank >= split.rank]
            if not weaker:
                return
            del self.members[min(weaker)[1]]
        # Only the sides are kept: the rest is large, and quick to work out again.
        self.members.append(replace(split, external=_FORGOTTEN))
        self.members.sort(key=lambda member: member.rank)
        self._monitor.report(stage, self.best.value if self.best.overload == 0 else None)

    def pick(self, rng: np.random.Generator, other_than: Split | None = None) -> Split:
        """Return the better of two random members."""
        choices = [member for member in self.members if member is not other_than] or self.members
        return choices[int(rng.random(2).min() * len(choices))]
