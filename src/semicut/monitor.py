"""What a long computation reports, counts and may still spend."""

import math
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from semicut.errors import InputError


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


class Monitor:
    """The clock, counters and progress callback of one run. Threads may share it."""

    def __init__(
        self, time_limit: float | None = None, progress: ProgressCallback | None = None
    ) -> None:
        if progress is not None and not callable(progress):
            raise InputError(f"progress must be a function of one argument, not {progress!r}")
        self._began = time.perf_counter()
        self._lock = threading.Lock()
        self._progress = progress
        self._whole = True
        #: Seconds from the start; a caller may lower it to keep time for later stages.
        self.time_limit = math.inf if time_limit is None else time_limit
        self.counts: Counter[str] = Counter()
        self.values: dict[str, float] = {}
        self._series: defaultdict[str, list[float]] = defaultdict(list)
        self._seconds: defaultdict[str, float] = defaultdict(float)

    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    def remaining(self) -> float:
        return self.time_limit - self.elapsed()

    def expired(self) -> bool:
        return self.remaining() <= 0

    def count(self, name: str, amount: int = 1) -> None:
        with self._lock:
            self.counts[name] += int(amount)

    def visit(self, arcs: int) -> None:
        """Count work in the unit that every stage shares."""
        self.count("arcs_visited", arcs)

    def record(self, series: str, value: float) -> None:
        if self._whole:
            self._series[series].append(float(value))

    def report(self, stage: str, best: float | None = None) -> None:
        if self._progress is not None:
            self._progress(Progress(stage, self.elapsed(), best if self._whole else None))

    @contextmanager
    def on_subgraph(self) -> Iterator[None]:
        """Keep the values of a subproblem out of the series and the reports."""
        whole, self._whole = self._whole, False
        try:
            yield
        finally:
            self._whole = whole

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Announce a stage and time it."""
        self.report(name)
        began = time.perf_counter()
        try:
            yield
        finally:
            with self._lock:
                self._seconds[name] += time.perf_counter() - began

    def trace(self, stage: str = "") -> Trace:
        series = {name: tuple(values) for name, values in self._series.items()}
        return Trace(stage, dict(self.counts), series, dict(self.values), dict(self._seconds))
