"""The evolutionary search: multilevel runs from several kinds of start, and their recombination."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, cycle

import numpy as np

from semicut.initial.embedding import is_decided, relax
from semicut.initial.fixed import renumbered
from semicut.initial.low_rank import Relaxation
from semicut.initial.probe import expands
from semicut.partitioning import presets
from semicut.partitioning.multilevel import Multilevel, OutOfTimeError
from semicut.partitioning.presets import Phase, Start, Step
from semicut.partitioning.problem import Problem, Scored
from semicut.partitioning.rounding import relaxation_gap, rounded
from semicut.refinement.refiner import Context
from semicut.runtime.monitor import Meter, Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.partition import NONE_FIXED, State, assign


def overlay(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Number the cells in which two partitions meet."""
    cells = first * np.int64(second.max() + 1) + second
    return cells if cells.max() < 2**31 else np.unique(cells, return_inverse=True)[1]


@dataclass
class Evolution:
    problem: Problem
    #: The phase under way.
    phase: Phase
    rng: np.random.Generator
    monitor: Monitor
    pool: ThreadPool
    #: The best partitions so far, best first, and the stage that found the first.
    kept: list[Scored] = field(default_factory=list)
    stage: str = ""
    #: The last embedding, and the least cut over the value of a decided one.
    relaxation: Relaxation | None = None
    _gap: float = np.inf
    _first_work: int = 0
    _meter: Meter = field(default_factory=Meter)
    best_by_step: dict[Step, float] = field(default_factory=dict)

    @cached_property
    def expander(self) -> bool:
        return expands(self.problem.task.level.csr, self.rng)

    @property
    def done(self) -> bool:
        return bool(self.kept) and (self.monitor.expired() or not any(self.kept[0].rank))

    @property
    def settled(self) -> bool:
        """Whether an embedding has shown that little is left to gain."""
        return self._gap <= self.phase.embedding.settled

    @property
    def _spent(self) -> int:
        return self._meter.arcs + presets.CALL_OVERHEAD * self._meter.calls

    def context(self, rng: np.random.Generator, monitor: Monitor) -> Context:
        return Context.on(self.problem.task, True, rng, monitor, self.pool)

    def run(self, phase: Phase) -> None:
        """Take the opening's rounds of steps, and then the repeated ones, while the work lasts."""
        self.phase, task = phase, self.problem.task
        budget = phase.work.of(task.level.csr.size, task.parts) + phase.effort * self._first_work
        for turn, steps in enumerate(chain(phase.opening, cycle(phase.repeated))):
            left = (min(budget, phase.settled_work) if self.settled else budget) - self._spent
            if self.done or (turn >= len(phase.opening) and left < presets.STEP_OVERHEAD):
                break
            if steps := tuple(step for step in steps if self._applies(step, left)):
                self.play(steps)
        self._first_work = self._first_work or self._spent

    def _applies(self, step: Step, left: float) -> bool:
        too_few_cells = self.problem.task.parts > self.phase.embedding.cells[1]
        if step.start is Start.LOW_RANK and too_few_cells and not step.required:
            return False
        affordable = step.overhead <= left or (step.required and not self.settled)
        return affordable and (step.expanders is None or step.expanders == self.expander)

    def play(self, steps: Sequence[Step]) -> None:
        """Take steps at once. They see only what was kept before, so threads change nothing."""
        steps, monitor = [*map(self._promising, steps)], self.monitor.metered(self._meter)
        streams = self.rng.spawn(len(steps)) if len(steps) > 1 else [self.rng]
        with monitor.stage(steps[0].stage):
            found = self.pool.map(
                lambda at: self._take(steps[at], streams[at], monitor), range(len(steps))
            )
        self._meter.arcs += presets.STEP_OVERHEAD * len(steps)
        for step, scored in zip(steps, found, strict=True):
            if scored is not None:
                before = self.best_by_step.get(step, np.inf)
                self.best_by_step[step] = min(before, scored.rank.objective)
                self.keep(scored, step.stage)

    def keep(self, scored: Scored, stage: str) -> None:
        if not self.kept or scored.rank < self.kept[0].rank:
            self.stage = stage
            if scored.rank.fault == 0:
                self.monitor.record("best_cut", scored.rank.objective)
                self.monitor.report(stage, scored.rank.objective)
        if all(scored.rank != other.rank for other in self.kept):
            ranked = sorted([*self.kept, scored], key=lambda each: each.rank)
            self.kept = ranked[: self.phase.population]

    def _promising(self, step: Step) -> Step:
        """Return the step, or a recombination if it has only done much worse than the best."""
        shown = self.best_by_step.get(step, 0.0)
        hopeless = shown and shown > presets.HOPELESS * self.kept[0].rank.objective
        if hopeless and step.start is not Start.PARENTS:
            return Step("recombination", Start.PARENTS, step.recipe)
        return step

    def _take(self, step: Step, rng: np.random.Generator, monitor: Monitor) -> Scored | None:
        problem, valid = self.problem, bool(self.kept) and self.kept[0].rank.fault == 0
        traits = problem.guarded, valid, bool(step.expanders)
        run = Multilevel(problem.task, step.recipe, rng, monitor, self.pool, *traits)
        try:
            state = (
                run.v_cycle(*self._parents(rng))
                if step.start is Start.PARENTS
                else self._start(run, step)
            )
        except OutOfTimeError:
            return None
        if state is None:
            return None
        # Costly repairs are spent on the bounds that are only aimed at while those seem in reach.
        persistent = not valid or self.kept[0].rank.strain == 0
        scored = problem.finish(state, self.context(rng, monitor), persistent)
        if (
            step.start is Start.LOW_RANK
            and self.relaxation
            and self.expander
            and not any(scored.rank[:2])
        ):
            rules, cut = self.phase.embedding, scored.rank.objective
            self._gap = min(self._gap, relaxation_gap(self.relaxation, run.task.parts, cut, rules))
        return scored

    def _start(self, run: Multilevel, step: Step) -> State | None:
        """Find parts from nothing; None if they were to come from vectors that say nothing."""
        task, rules = run.task, self.phase.embedding
        # Parts are found as if nothing were fixed, and numbered to agree with what is.
        free = replace(run, task=task._replace(fixed=NONE_FIXED)) if task.fixed.size else run
        if step.start is Start.FRESH:
            state = free.fresh()
        else:
            self.relaxation = relax(task, self.expander, rules, run.rng, run.monitor, self.pool)
            promising = rules.persistent or is_decided(self.relaxation, task.parts, rules)
            if not step.required and (run.monitor.expired() or not promising):
                return None
            state = rounded(free, self.relaxation, rules)
        return (
            run.v_cycle(labels := renumbered(task, state.labels), labels)
            if task.fixed.size
            else state
        )

    def _parents(self, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Return the better of two good partitions, and their overlay."""
        count, cells = len(self.kept), self.problem.cells
        first = 0 if count < presets.TOURNAMENT_FROM else int(rng.random(3).min() * (count - 1))
        second = min(first + 1 + int(rng.random(2).min() * (count - 1 - first)), count - 1)
        blocks = overlay(self.kept[first].labels, self.kept[second].labels)
        return self.kept[first].labels, blocks if cells is None else overlay(blocks, cells)

    def cycle(self, labels: np.ndarray, stage: str, recipe: presets.Recipe) -> None:
        """Keep what a V-cycle makes of labels of the graph, however they rank now."""
        problem, labels = self.problem, self.problem.posed(labels.astype(np.int32))
        run = Multilevel(
            problem.task, recipe, self.rng, self.monitor, self.pool, problem.guarded, True
        )
        with suppress(OutOfTimeError):
            state = run.v_cycle(
                labels, labels if problem.cells is None else overlay(labels, problem.cells)
            )
            self.keep(problem.finish(state, self.context(self.rng, self.monitor), False), stage)

    def offer(self, labels: np.ndarray, stage: str, recipe: presets.Recipe | None = None) -> None:
        """Keep labels of the graph as they are; or, given a recipe, refined by it and repaired."""
        problem, fixed = self.problem, self.problem.wanted.fixed
        labels = (np.where(fixed >= 0, fixed, labels) if fixed.size else labels).astype(np.int32)
        context = self.context(self.rng, self.monitor)
        if recipe is None:
            return self.keep(problem.score(assign(problem.aimed, labels), context), stage)
        state = Multilevel(problem.task, recipe, self.rng, self.monitor, self.pool).flat(
            problem.posed(labels)
        )
        self.keep(problem.finish(state, context, True), stage)
