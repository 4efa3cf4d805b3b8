"""How the temperature, and the price of a part's strain, change during annealing."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from semicut.runtime.arithmetic import elementwise
from semicut.runtime.jit import inline
from semicut.runtime.monitor import Monitor

#: One call returns after about this many arcs, so that the clock and Ctrl-C are heard.
_WORK_PER_CALL = 10_000_000
#: A move is made if it costs less than the temperature times one of these exponential deviates.
NOISE = np.random.default_rng(0).permutation(-elementwise(math.log, (np.arange(4096) + 0.5) / 4096))


class Schedule(NamedTuple):
    """A run ends after `sweeps` sweeps or when its work is spent, whichever comes first."""

    sweeps: float
    #: In units of a typical vertex's edge weight across the cut.
    hottest: float
    coldest: float
    #: The price of a strain of one typical vertex, in the same units.
    softest: float
    stiffest: float
    #: Whether to end as soon as no part is strained.
    balancing: bool = False

    def pieces(
        self, work: float, least: float, monitor: Monitor
    ) -> Iterator[tuple["Schedule", float]]:
        """Yield consecutive pieces with their work; once the time is up, only a short last one."""
        count = 1 + int(work // max(_WORK_PER_CALL, least))
        heat, price = self.coldest - self.hottest, self.stiffest / self.softest
        for index in range(count):
            if monitor.expired():
                yield Schedule(1.0, 0.0, 0.0, self.stiffest, self.stiffest, self.balancing), 1.0
                return
            ends = index / count, (index + 1) / count
            hot, cold = (self.hottest + heat * end for end in ends)
            soft, stiff = (self.softest * price**end for end in ends)
            yield (
                Schedule(self.sweeps / count, hot, cold, soft, stiff, self.balancing),
                work / count + 1,
            )


@inline
def temperature_and_price(schedule: Schedule, progress: float, unit: float) -> tuple[float, float]:
    """Return both as edge weights, at a `progress` from 0 to 1."""
    heat = unit * (schedule.hottest + (schedule.coldest - schedule.hottest) * progress + 1e-9)
    return heat, unit * schedule.softest * (schedule.stiffest / schedule.softest) ** progress
