"""The work and time that the paper's loop may still spend."""

import math

from semicut.runtime.monitor import Monitor

#: What the interpreter's share of one round costs, in arcs. It matters on tiny graphs only.
ROUND_OVERHEAD = 10_000


class BudgetSpentError(Exception):
    """Unwinds the loop from wherever it is; its best cut so far stands."""


class Budget:
    """Counts arcs visited, on the monitor too."""

    def __init__(self, monitor: Monitor, work_limit: int | None = None) -> None:
        self.monitor = monitor
        self.left = math.inf if work_limit is None else work_limit

    def charge(self, arcs: int) -> None:
        """Count work whose result must not be lost."""
        self.monitor.visit(arcs)
        self.left -= arcs

    def end_round(self) -> None:
        self.left -= ROUND_OVERHEAD
        self.spend(0)

    def spend(self, arcs: int) -> None:
        """Count work, and raise `BudgetSpentError` if there may be no more."""
        self.charge(arcs)
        if self.left <= 0:
            raise BudgetSpentError
        self.check_clock()

    def check_clock(self) -> None:
        """Raise `BudgetSpentError` past the deadline; for use between steps that count no work."""
        if self.monitor.expired():
            raise BudgetSpentError
