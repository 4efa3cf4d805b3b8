"""Timing that leaves out the compilation and loading of kernels."""

import sys
import threading
import time
import tracemalloc
from collections.abc import Callable
from typing import Any, TypeVar

from numba.core import event

Answer = TypeVar("Answer")
#: Below this, imports and cold caches would show in a first call's time, so it is repeated.
_SECONDS_WORTH_REPEATING = 2.0


class Stopwatch(event.Listener):
    """Counts the time that numba holds its compiler lock, and tells a supervisor of it.

    `signal` hears "start" when a timed step begins, and "pause" and "resume" around compilation.
    """

    def __init__(self, signal: Callable[[str], None]) -> None:
        self.signal = signal
        self._lock = threading.Lock()
        self._depth = 0
        self._paused_at = 0.0
        self._paused_for = 0.0

    def on_start(self, _event: Any) -> None:
        with self._lock:
            self._depth += 1
            if self._depth == 1:
                self._paused_at = time.perf_counter()
                self.signal("pause")

    def on_end(self, _event: Any) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._paused_for += time.perf_counter() - self._paused_at
                self.signal("resume")

    def once(self, step: Callable[[], Answer]) -> tuple[Answer, float]:
        """Return a step's answer and its seconds, less compilation."""
        self.signal("start")
        self._paused_for = 0.0
        with event.install_listener("numba:compiler_lock", self):
            began = time.perf_counter()
            answer = step()
            return answer, time.perf_counter() - began - self._paused_for

    def warm(self, step: Callable[[], Answer], has_deadline: bool) -> tuple[Answer, float]:
        """Like `once`, but repeat a step that loaded code, if it is short or races a deadline."""
        modules = len(sys.modules)
        answer, seconds = self.once(step)
        was_cold = self._paused_for > 0 or len(sys.modules) > modules
        if was_cold and (has_deadline or seconds < _SECONDS_WORTH_REPEATING):
            return self.once(step)
        return answer, seconds

    def best(self, step: Callable[[], object]) -> float:
        """Return the least seconds of three calls."""
        return min(self.once(step)[1] for _ in range(3))

    def traced(self, step: Callable[[], Answer]) -> tuple[Answer, float, int]:
        """Return a step's answer, its seconds, and the most bytes that it had allocated at once."""

        def with_peak() -> tuple[Answer, int]:
            tracemalloc.start()
            try:
                return step(), tracemalloc.get_traced_memory()[1]
            finally:
                tracemalloc.stop()

        # The compiler's memory cannot be subtracted, so a cold step is always repeated.
        (answer, peak), seconds = self.warm(with_peak, has_deadline=True)
        return answer, seconds, peak
