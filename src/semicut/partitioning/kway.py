"""The method `semicut` for any number of parts: several kinds of start, then recombination."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from semicut.initial.cycles import reinforced_weights
from semicut.initial.fixed import seated
from semicut.partitioning.deep import DeepMultilevel, PartsRefiner
from semicut.partitioning.kway_presets import Attempt, PartsPlan
from semicut.partitioning.multilevel import OutOfTimeError
from semicut.runtime.monitor import Meter, Monitor
from semicut.runtime.threads import SERIAL, ThreadPool
from semicut.state.assignment import NONE_FIXED, Assignment, Task
from semicut.state.bisection import prepare

#: Returns the parts scored, and valid if it can make them so.
Finisher = Callable[[Assignment, np.random.Generator, Monitor], Assignment]
# A smaller graph's attempts run side by side; a larger one's in turn, each on all threads.
_SMALL_ARCS = 600_000
#: What the interpreter adds to an attempt, in arcs: less on a graph too tiny to have levels.
_ATTEMPT_OVERHEAD, _TINY_OVERHEAD, _TINY_ARCS = 1_000_000, 125_000, 400


def overlay(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Number the cells in which two partitions meet."""
    cells = first * np.int64(second.max() + 1) + second
    return cells if cells.max() < cells.size else np.unique(cells, return_inverse=True)[1]


def _start(run: DeepMultilevel) -> Assignment:
    task = run.task
    if task.fixed.size == 0:
        return run.fresh()
    # Parts are found as if nothing were fixed, and numbered to agree with what is.
    free = replace(run, task=task._replace(fixed=NONE_FIXED), recipe=run.recipe.scaled(0.3))
    labels = seated(task, free.fresh().labels)
    return run.v_cycle(labels, labels)


def _favouring_cycles(run: DeepMultilevel) -> DeepMultilevel:
    csr = run.task.level.csr
    if (weights := reinforced_weights(csr, run.monitor, run.pool)) is None:
        return run
    return replace(run, task=run.task._replace(level=prepare(csr._replace(weights=weights))))


@dataclass
class PartsSearch:
    task: Task
    plan: PartsPlan
    refine: PartsRefiner
    finish: Finisher
    monitor: Monitor
    pool: ThreadPool
    #: Vertices are merged only within these cells, if there are any.
    cells: np.ndarray | None = None
    #: The best partitions so far, best first, and the stage that found the first.
    kept: list[Assignment] = field(default_factory=list)
    stage: str = ""
    _best_by_stage: dict[str, float] = field(default_factory=dict)

    def run(self, rng: np.random.Generator) -> Assignment:
        meter = Meter()
        overhead = _TINY_OVERHEAD if self.task.level.csr.arcs <= _TINY_ARCS else _ATTEMPT_OVERHEAD
        monitor = self.monitor.metered(meter)
        for attempts in self.plan.rounds:
            self._play(attempts, rng, monitor)
            meter.arcs += overhead * len(attempts)
        for allowance, attempts in self.plan.repeated:
            while meter.arcs < allowance.for_arcs(self.task.level.csr.arcs) and not self._done():
                self._play(attempts, rng, monitor)
                meter.arcs += overhead * len(attempts)
        return self.kept[0]

    def improve_once(self, rng: np.random.Generator, fresh: bool) -> None:
        """Make one V-cycle from a given start, whatever the clock says if it is invalid."""
        if fresh or self.kept[0].overload > 0:
            attempt = Attempt("refinement", self.plan.repair, recombines=True)
            state = self._attempt(attempt, rng, self.monitor.without_deadline(), self.pool)
            assert state is not None
            self.keep(state, attempt.stage)

    def retry(self, rng: np.random.Generator) -> None:
        """Start afresh a few more times, while no partition is valid."""
        for _ in range(self.plan.retries):
            if self.kept[0].overload > 0:
                self._play([Attempt("retry", self.plan.repair)], rng, self.monitor)

    def keep(self, state: Assignment, stage: str) -> None:
        if state.overload == 0:
            self._best_by_stage[stage] = min(self._best_by_stage.get(stage, np.inf), state.value)
        if not self.kept or state.rank < self.kept[0].rank:
            self.stage = stage
            if state.overload == 0:
                self.monitor.record("best_cut", state.value)
                self.monitor.report(stage, state.value)
        if all(state.rank != other.rank for other in self.kept):
            self.kept = sorted([*self.kept, state], key=lambda each: each.rank)[
                : self.plan.population
            ]

    def _done(self) -> bool:
        return bool(self.kept) and (self.monitor.expired() or self.kept[0].rank <= (0, 0))

    def _play(
        self, attempts: Sequence[Attempt], rng: np.random.Generator, monitor: Monitor
    ) -> None:
        attempts = [attempt for attempt in attempts if self._applies(attempt)]
        if self._done() or not attempts:
            return
        attempts = [self._promising(attempt) for attempt in attempts]
        together = len(attempts) > 1 and self.task.level.csr.arcs <= _SMALL_ARCS
        outer, inner = (self.pool, SERIAL) if together else (SERIAL, self.pool)
        jobs = list(zip(attempts, rng.spawn(len(attempts)), strict=True))
        with monitor.stage(attempts[0].stage):
            found = outer.map(lambda job: self._attempt(*job, monitor, inner), jobs)
        for attempt, state in zip(attempts, found, strict=True):
            if state is not None:
                self.keep(state, attempt.stage)

    def _applies(self, attempt: Attempt) -> bool:
        level = self.task.level
        if attempt.least_cut and 2 * self.kept[0].value < attempt.least_cut * level.degrees.sum():
            return False
        if attempt.clustered and not self._is_clustered():
            return False
        return (
            level.csr.n >= attempt.least_part * self.task.parts
            and level.csr.arcs <= attempt.most_arcs
        )

    def _is_clustered(self) -> bool:
        plain, *by_communities = (
            self._best_by_stage.get(stage, np.inf)
            for stage in ("multilevel", "communities", "low_rank")
        )
        return min(by_communities) < self.plan.close * plain

    def _promising(self, attempt: Attempt) -> Attempt:
        shown = self._best_by_stage.get(attempt.stage, 0.0)
        if attempt.recombines or not shown or shown <= self.plan.hopeless * self.kept[0].value:
            return attempt
        return Attempt("recombination", replace(attempt.recipe, agglomerate=False), recombines=True)

    def _attempt(
        self, attempt: Attempt, rng: np.random.Generator, monitor: Monitor, pool: ThreadPool
    ) -> Assignment | None:
        small = self.task.level.csr.arcs <= _SMALL_ARCS
        recipe = attempt.lean if small and attempt.lean else attempt.recipe
        run = DeepMultilevel(self.task, recipe, self.refine, rng, monitor, pool, bool(self.kept))
        try:
            if attempt.recombines:
                state = run.v_cycle(*self._parents(rng))
            elif attempt.after_cycles:
                labels = _start(_favouring_cycles(run)).labels
                state = replace(run, recipe=attempt.after_cycles).v_cycle(labels, labels)
            else:
                state = _start(run)
        except OutOfTimeError:
            return None
        return self.finish(state, rng, monitor)

    def _parents(self, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Return the better of two good partitions, and their overlay."""
        count = len(self.kept)
        first = 0 if count < 6 else int(rng.random(3).min() * (count - 1))
        second = min(first + 1 + int(rng.random(2).min() * (count - 1 - first)), count - 1)
        blocks = overlay(self.kept[first].labels, self.kept[second].labels)
        return self.kept[first].labels, blocks if self.cells is None else overlay(
            blocks, self.cells
        )
