"""What a stage is handed: its deadline, its meter of work, and the run's recorder."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from semicut.errors import InputError
from semicut.runtime.deadline import Deadline
from semicut.runtime.trace import Progress, ProgressCallback, Recorder, Trace


class OutOfTimeError(Exception):
    """Unwinds a loop from wherever it is; its best answer so far stands."""


@dataclass
class Meter:
    """The arcs that one task has visited, and in how many calls, to hold against its budget."""

    arcs: int = 0
    calls: int = 0


@dataclass(frozen=True)
class Monitor:
    """Never changed: a caller derives a narrower one for its callees, on any thread."""

    deadline: Deadline = field(default_factory=Deadline)
    recorder: Recorder = field(default_factory=Recorder)
    progress: ProgressCallback | None = None
    meters: tuple[Meter, ...] = ()
    #: Whether values belong to the user's graph, and not to a subproblem.
    whole: bool = True

    @classmethod
    def start(
        cls, time_limit: float | None = None, progress: ProgressCallback | None = None
    ) -> "Monitor":
        if progress is not None and not callable(progress):
            raise InputError(f"progress must be a function of one argument, not {progress!r}")
        return cls(Deadline.after(time_limit), progress=progress)

    def within(self, share: float) -> "Monitor":
        """Return a monitor that expires after `share` of the remaining time."""
        return replace(self, deadline=self.deadline.after_share(share))

    def without_deadline(self) -> "Monitor":
        """Return a monitor without a deadline, for work that no answer can do without."""
        return replace(self, deadline=Deadline()) if self.deadline.limited else self

    def metered(self, meter: Meter) -> "Monitor":
        return Monitor(
            self.deadline, self.recorder, self.progress, (*self.meters, meter), self.whole
        )

    def on_subgraph(self) -> "Monitor":
        """Return a monitor that keeps a subproblem's values out of the trace and the reports."""
        return replace(self, recorder=replace(self.recorder, series={}, values={}), whole=False)

    def aside(self, traced: bool = False) -> "Monitor":
        """Return a monitor for work inside a stage that is timed as one.

        It only counts, unless `traced` keeps its series and values too.
        """
        recorder = Recorder(counts=self.recorder.counts, lock=self.recorder.lock)
        if traced:
            recorder.series, recorder.values = self.recorder.series, self.recorder.values
        return Monitor(self.deadline, recorder, meters=self.meters)

    def elapsed(self) -> float:
        return time.perf_counter() - self.recorder.began

    def remaining(self) -> float:
        return self.deadline.remaining()

    def expired(self) -> bool:
        return self.deadline.remaining() <= 0

    def count(self, name: str, amount: int = 1) -> None:
        with self.recorder.lock:
            self.recorder.counts[name] += int(amount)

    def visit(self, arcs: int) -> None:
        """Count work in the unit that every stage shares."""
        with self.recorder.lock:
            self.recorder.counts["arcs_visited"] += int(arcs)
            for meter in self.meters:
                meter.arcs += int(arcs)
                meter.calls += 1

    def spend(self, arcs: int) -> None:
        """Count work, and raise `OutOfTimeError` past the deadline."""
        self.visit(arcs)
        if self.expired():
            raise OutOfTimeError

    def record_round(self, stage: str, best: float) -> None:
        """Note the best cut after a round, with the flows and the work so far, and report it."""
        self.record("best_cut", best)
        self.record("flows", self.recorder.counts["flows"])
        self.record("arcs_visited", self.recorder.counts["arcs_visited"])
        self.report(stage, best)

    def record(self, series: str, value: float) -> None:
        self.recorder.series.setdefault(series, []).append(float(value))

    def report(self, stage: str, best: float | None = None) -> None:
        if self.progress is not None:
            self.progress(Progress(stage, self.elapsed(), best if self.whole else None))

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Announce a stage and time it."""
        self.report(name)
        began = time.perf_counter()
        try:
            yield
        finally:
            with self.recorder.lock:
                self.recorder.seconds[name] += time.perf_counter() - began

    def trace(self, stage: str = "") -> Trace:
        return self.recorder.trace(stage)
