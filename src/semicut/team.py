"""Threads that share work in a fixed way, so that results never depend on timing."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Self, TypeVar

import numpy as np

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

# Below this many arcs, waking a thread costs more than it saves.
_ARCS_PER_THREAD = 200_000


class Team:
    """`size` threads, the caller's among them. Kernels release the GIL, so they overlap."""

    def __init__(self, size: int = 1) -> None:
        self.size = size
        self._pool = ThreadPoolExecutor(size - 1) if size > 1 else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._pool is not None:
            self._pool.shutdown(wait=False, cancel_futures=True)

    def map(self, function: Callable[[Task], Outcome], tasks: Sequence[Task]) -> list[Outcome]:
        """Apply `function` to each task, and return the outcomes in the tasks' order."""
        if self._pool is None or len(tasks) < 2:
            return [function(task) for task in tasks]
        others = [self._pool.submit(function, task) for task in tasks[1:]]
        return [function(tasks[0]), *(future.result() for future in others)]

    def blocks(self, indptr: np.ndarray, least: int = _ARCS_PER_THREAD) -> list[tuple[int, int]]:
        """Split the vertices into at most `size` ranges of equal arcs, `least` or more."""
        n, arcs = indptr.size - 1, int(indptr[-1])
        count = min(self.size, arcs // least)
        if count < 2:
            return [(0, n)]
        shares = (np.arange(1, count) * arcs // count).astype(indptr.dtype)
        inner = np.searchsorted(indptr, shares).tolist()
        return list(zip([0, *inner], [*inner, n], strict=True))


SOLO = Team()
