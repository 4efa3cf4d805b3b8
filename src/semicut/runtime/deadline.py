"""The clock, as a value."""

import math
import time
from typing import NamedTuple


class Deadline(NamedTuple):
    #: On the clock `time.perf_counter`.
    moment: float = math.inf

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        return cls(math.inf if seconds is None else time.perf_counter() + seconds)

    def remaining(self) -> float:
        return self.moment - time.perf_counter()

    def after_share(self, share: float) -> "Deadline":
        """Return the moment at which `share` of the remaining time is gone."""
        return min(self, Deadline.after(share * self.remaining())) if self.limited else self

    @property
    def limited(self) -> bool:
        return self.moment < math.inf
