"""Threads that share fixed tasks, so that results never depend on timing."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Self, TypeVar

import numpy as np

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

# Below this many arcs, waking a thread costs more than it saves.
_ARCS_PER_TASK = 200_000
_MOST_TASKS = 64


def even_ranges(indptr: np.ndarray, count: int) -> list[tuple[int, int]]:
    """Split the vertices into `count` ranges with about equally many arcs."""
    n, arcs = indptr.size - 1, int(indptr[-1])
    if count < 2:
        return [(0, n)]
    shares = (np.arange(1, count, dtype=np.int64) * arcs // count).astype(indptr.dtype)
    inner = np.searchsorted(indptr, shares).tolist()
    return list(zip([0, *inner], [*inner, n], strict=True))


def row_blocks(indptr: np.ndarray) -> list[tuple[int, int]]:
    """Split the vertices into tasks. They depend on the graph alone, and so do sums over them."""
    return even_ranges(indptr, min(_MOST_TASKS, int(indptr[-1]) // _ARCS_PER_TASK))


def _take(waiting: deque[Task]) -> Task | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


class ThreadPool:
    """`size` threads, the caller's among them. Kernels release the GIL, so they overlap."""

    def __init__(self, size: int = 1) -> None:
        self.size = size
        self._executor: ThreadPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._executor is not None:
            self._executor.shutdown(wait=False, cancel_futures=True)

    def map(self, function: Callable[[Task], Outcome], tasks: Sequence[Task]) -> list[Outcome]:
        """Apply `function` to each task, and return the outcomes in the tasks' order."""
        if self.size < 2 or len(tasks) < 2:
            return [function(task) for task in tasks]
        # Made when first needed, which is before any other thread runs.
        self._executor = self._executor or ThreadPoolExecutor(self.size - 1)
        outcomes: list[Any] = [None] * len(tasks)
        waiting = deque(enumerate(tasks))

        def work() -> None:
            # Whoever is free takes the next task, as cores are seldom equally fast.
            try:
                while (entry := _take(waiting)) is not None:
                    outcomes[entry[0]] = function(entry[1])
            finally:
                waiting.clear()

        helpers = [self._executor.submit(work) for _ in range(min(self.size, len(tasks)) - 1)]
        work()
        for helper in helpers:
            # A task may call `map` too, so a helper that never began must not be waited for.
            if not helper.cancel():
                helper.result()
        return outcomes


SERIAL = ThreadPool()
