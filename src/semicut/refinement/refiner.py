"""What every refiner is given, and what it promises."""

from typing import NamedTuple, Protocol

import numpy as np

from semicut.refinement.ties import survey_marked
from semicut.runtime.jit import kernel_seed
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.partition import State, Task

#: A group of parts is a task for a thread. It has at least this much work and so many parts.
_WORK_PER_GROUP, _PARTS_PER_GROUP, _MOST_GROUPS = 150_000, 3, 16


class Context(NamedTuple):
    """One level's scratch space, and the run that it belongs to."""

    #: Four floats for each vertex. No refiner relies on what another left there.
    ties: np.ndarray
    #: Whether the level is the graph itself, whose balance no later one can mend.
    finest: bool
    rng: np.random.Generator
    monitor: Monitor
    pool: ThreadPool

    @classmethod
    def on(
        cls, task: Task, finest: bool, rng: np.random.Generator, monitor: Monitor, pool: ThreadPool
    ) -> "Context":
        return cls(np.empty((len(task.masses), 4)), finest, rng, monitor, pool)

    def survey(self, task: Task, state: State, marks: np.ndarray | None = None) -> np.ndarray:
        """Return the ties, filled for the boundary or else for `marks`, which are cleared."""
        marks = state.boundary.copy() if marks is None else marks
        survey_marked(task, state, marks, self.ties, kernel_seed(self.rng), self.monitor, self.pool)
        return self.ties


class Refiner(Protocol):
    """Changes a state in place, for about `work` arcs. It keeps true loads and boundary marks,
    empties no part and moves no fixed vertex."""

    @property
    def share(self) -> float:
        """Its share of a level's work."""

    def __call__(self, task: Task, state: State, work: float, context: Context) -> None: ...


def group_count(task: Task, work: float) -> int:
    """Return into how many ranges the parts are divided: a power of two, whatever the threads."""
    # The seam between groups is refined alone, and grows with the root of their number.
    most = min(work // _WORK_PER_GROUP, (task.parts / _PARTS_PER_GROUP) ** 0.4 + 0.7, _MOST_GROUPS)
    return 1 << max(int(most), 1).bit_length() - 1
