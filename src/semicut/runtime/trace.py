"""What a run reports while it goes, and the account that it leaves."""

import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Progress:
    """One report to a `progress` callback."""

    stage: str
    seconds: float
    #: The best value so far, once there is one.
    best: float | None = None


ProgressCallback = Callable[[Progress], None]


@dataclass(frozen=True)
class Trace:
    """How a result came about."""

    #: The stage that found the returned answer.
    stage: str = ""
    #: Events and work, such as `flows` and `arcs_visited`.
    counts: Mapping[str, int] = field(default_factory=dict)
    #: Values by round, such as `best_cut`.
    series: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    #: Single measurements, such as `cut_before_refinement`.
    values: Mapping[str, float] = field(default_factory=dict)
    #: Time by stage.
    seconds: Mapping[str, float] = field(default_factory=dict)


@dataclass
class Recorder:
    """A trace in the making. Threads share it."""

    began: float = field(default_factory=time.perf_counter)
    counts: Counter[str] = field(default_factory=Counter)
    seconds: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    lock: threading.Lock = field(default_factory=threading.Lock)
    series: dict[str, list[float]] = field(default_factory=dict)
    values: dict[str, float] = field(default_factory=dict)

    def trace(self, stage: str) -> Trace:
        series = {name: tuple(values) for name, values in self.series.items()}
        return Trace(stage, dict(self.counts), series, dict(self.values), dict(self.seconds))
