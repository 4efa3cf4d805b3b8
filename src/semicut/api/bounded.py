"""What a verified lower bound says about a result."""

from semicut.graph.metrics import optimality_gap


class Bounded:
    value: float
    lower_bound: float | None

    @property
    def gap(self) -> float | None:
        """value / lower_bound - 1: at most this share above the optimum. None without a bound."""
        return None if self.lower_bound is None else optimality_gap(self.value, self.lower_bound)

    @property
    def optimal(self) -> bool:
        """Whether the verified bound proves that no cut within the same limits is smaller."""
        return self.gap == 0
