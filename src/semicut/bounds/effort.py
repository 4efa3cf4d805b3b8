"""How much work a bound may take. Work is counted, so that a seed fixes the result."""

from typing import NamedTuple

from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL, ThreadPool

#: A unit of work is roughly a nanosecond. This much is done whatever the clock says.
SMALL_WORK = 2e7
#: With fewer edges, closing the last of the gap costs too little to matter.
_SMALL_GRAPH = 2000
_WORK_PER_SECOND = 8e8
#: A check that is under way may overrun a time limit by this share of it.
_GRACE = 0.08
_WORK_PER_ARC = 3


class ProofEffort(NamedTuple):
    #: Rounds of routing and relaxing, and the shortest-path trees in each.
    rounds: int
    trees: int
    #: The most work for those rounds.
    work: float
    #: A bound within this share of the cut ends the search.
    tolerance: float
    #: The share of the bound that is given up to make its proof quick.
    slack: float


EFFORTS = {
    "fast": ProofEffort(rounds=20, trees=12, work=2e9, tolerance=0.10, slack=0.01),
    "default": ProofEffort(rounds=60, trees=30, work=1.4e10, tolerance=0.03, slack=0.005),
    "strong": ProofEffort(rounds=200, trees=50, work=1.5e11, tolerance=0.002, slack=0.0005),
}


class ProofBudget:
    """Counts work, and deals out a time limit so that the proof's check fits into it."""

    def __init__(
        self, effort: ProofEffort, monitor: Monitor, n: int, m: int, pool: ThreadPool = SERIAL
    ) -> None:
        self.effort, self.monitor, self.pool, self.spent = effort, monitor, pool, 0.0
        #: The summed chances that the randomised checks so far have taken.
        self.risked = 0.0
        #: Changes below this share of the cut are not worth another pass.
        self.precision = min(effort.slack / 5 * max(1, m / 1e6), 2 * effort.slack, n * 1e-7)
        self.tolerance = effort.tolerance * min(1.0, m / _SMALL_GRAPH)
        #: Whether the clock has cut a step short.
        self.hurried = False
        self._grace = _GRACE * self._left() + SMALL_WORK / _WORK_PER_SECOND
        self.allow(1.0)

    def _left(self) -> float:
        return min(max(self.monitor.remaining(), 0.0), 1e9)

    def allow(self, share: float) -> None:
        """Begin a step that expires after this share of the time that is left."""
        self._began = self._left()
        self._reserve = self._began * (1 - share)

    def used(self) -> float:
        """Return the share of its time that the step has taken; 0 without a limit."""
        return (self._began - self._left()) / max(self._began - self._reserve, 1e-9)

    def affordable(self) -> float:
        """Return the work that there is time for."""
        return max(self._left() * _WORK_PER_SECOND, SMALL_WORK)

    def spend(self, work: float) -> None:
        self.spent += work
        self.monitor.visit(int(work / _WORK_PER_ARC))

    def overrun(self) -> bool:
        return self.spent > SMALL_WORK and self.monitor.remaining() < -self._grace

    def expired(self) -> bool:
        late = self.spent > SMALL_WORK and self.monitor.remaining() <= self._reserve
        self.hurried |= late
        return late
