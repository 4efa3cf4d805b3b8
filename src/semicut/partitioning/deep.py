"""Deep multilevel partitioning: coarsen once, and split the parts on the way back up."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from semicut.coarsening.levels import NO_BLOCKS, Merging, Step, coarsen
from semicut.initial.guidance import rate_edges
from semicut.initial.packing import pack_vertices
from semicut.initial.splitting import split_parts
from semicut.partitioning.kway_presets import DeepRecipe
from semicut.partitioning.multilevel import OutOfTimeError
from semicut.refinement.penalty import Schedule
from semicut.runtime.jit import kernel_seed
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL, ThreadPool
from semicut.state.assignment import FREE, Assignment, Task, assign, score

#: Improves all parts of one level in place.
PartsRefiner = Callable[
    [Task, Assignment, Schedule, np.random.Generator, Monitor, ThreadPool], None
]


class _Unfinished(NamedTuple):
    state: Assignment
    #: Part p still stands for the final parts p to p + spans[p]; 0 if it is not yet split off.
    spans: np.ndarray


def _contracted(task: Task, step: Step) -> Task:
    masses = step.coarse.csr.vertex_weights[:, None]
    if task.masses.shape[1] > 1:
        masses = np.stack([np.bincount(step.mapping, column) for column in task.masses.T], axis=1)
    fixed = task.fixed
    if fixed.size:
        fixed = np.full(step.coarse.csr.n, FREE, np.int32)
        fixed[step.mapping[task.fixed >= 0]] = task.fixed[task.fixed >= 0]
    return Task(step.coarse, masses, task.limits, fixed)


def _projected(coarse: Assignment, mapping: np.ndarray) -> Assignment:
    labels = coarse.labels.take(mapping)
    sizes = np.bincount(labels, minlength=coarse.sizes.size)
    return Assignment(labels, coarse.loads, sizes, coarse.boundary.take(mapping))


@dataclass(frozen=True)
class DeepMultilevel:
    task: Task
    recipe: DeepRecipe
    refine: PartsRefiner
    rng: np.random.Generator
    monitor: Monitor
    pool: ThreadPool
    #: Whether parts are known already, so that this run may raise `OutOfTimeError`.
    optional: bool = False

    def fresh(self) -> Assignment:
        """Find parts from nothing. They may be slightly overloaded."""
        return self._solve(self.task, self.task.level.csr.size).state

    def v_cycle(
        self, labels: np.ndarray, blocks: np.ndarray, task: Task | None = None
    ) -> Assignment:
        """Improve `labels`, moving whole clusters of one block. Blocks lie within parts."""
        task = task or self.task
        step = self._coarser(task, blocks, self.recipe.cycle_vertices * task.parts)
        if step is None:
            state = assign(task, labels.copy())
        else:
            coarse = self.v_cycle(
                step.restrict(labels), step.restrict(blocks), _contracted(task, step)
            )
            state, step = _projected(coarse, step.mapping), None
        self._refine(task, state)
        return state

    def _coarser(self, task: Task, blocks: np.ndarray, smallest: int) -> Step | None:
        level, recipe = task.level, self.recipe
        heaviest, enough = recipe.heaviest * level.total / smallest, 2 * smallest
        if recipe.agglomerate and blocks.size == 0:
            heaviest, enough = recipe.heaviest * level.total / task.parts, task.parts
        if level.csr.n <= enough:
            return None
        run = (
            self.rng,
            self.monitor if self.optional else self.monitor.without_deadline(),
            self.pool,
        )
        merging = Merging(heaviest, growth=recipe.growth, rounds=recipe.rounds)
        if recipe.guide_passes:
            merging = merging._replace(rate=lambda csr: rate_edges(csr, recipe.guide_passes, *run))
        if recipe.resolution and level.total:
            density = self.task.level.degrees.sum() / level.total / level.total
            merging = merging._replace(density=float(recipe.resolution * density))
        step = coarsen(level, blocks, merging, *run)
        if self.optional and self.monitor.expired():
            raise OutOfTimeError
        return step

    def _solve(self, task: Task, branched_at: int) -> _Unfinished:
        if (step := self._coarser(task, NO_BLOCKS, self.recipe.part_vertices)) is None:
            spans = np.zeros(task.parts, np.int64)
            spans[0] = task.parts
            state = assign(task, np.zeros(task.level.csr.n, np.int32))
            if self.recipe.agglomerate:
                state, spans[:] = assign(task, pack_vertices(task)), 1
        else:
            coarse, spans = self._best_branch(_contracted(task, step), branched_at)
            # The coarse level is released before the refiner allocates its scratch space.
            state, step = _projected(coarse, step.mapping), None
        finest, n = task.level is self.task.level, task.level.csr.n
        while spans.max() > 1 and (
            finest
            or spans[0] == task.parts
            or n >= self.recipe.part_vertices * np.count_nonzero(spans)
        ):
            if (labels := self._split(task, state, spans)) is None:
                break
            state = assign(task, labels)
        self._refine(self._merged(task, spans), state)
        return _Unfinished(state, spans)

    def _best_branch(self, task: Task, branched_at: int) -> _Unfinished:
        """Solve a much smaller level several times."""
        recipe, csr = self.recipe, task.level.csr
        small = csr.size * recipe.branch_shrinkage <= branched_at
        if not (small and recipe.branches > 1 and csr.n >= recipe.smallest_branch):
            return self._solve(task, branched_at)

        def branch(rng: np.random.Generator) -> _Unfinished:
            recipe = self.recipe.scaled(1 / self.recipe.branches)
            found = replace(self, recipe=recipe, rng=rng, pool=SERIAL)._solve(task, csr.size)
            score(task, found.state)
            return found

        found = self.pool.map(
            branch, self.rng.spawn(1 if self.monitor.expired() else recipe.branches)
        )
        # Only branches that were split equally far can be compared.
        return min(found, key=lambda each: (-np.count_nonzero(each.spans), each.state.value))

    def _merged(self, task: Task, spans: np.ndarray) -> Task:
        """Return the task whose parts are the unfinished ones, with some of their spare room."""
        if spans.max() == 1:
            return task
        sums = np.concatenate([np.zeros_like(task.limits[:1]), task.limits.cumsum(axis=0)])
        limits = sums[np.arange(task.parts) + spans] - sums[:-1]
        fullness = task.masses.sum(axis=0) / np.maximum(sums[-1], 1e-300)
        limits[spans > 1] *= fullness + self.recipe.early_room * (1 - fullness)
        return task._replace(limits=limits)

    def _split(self, task: Task, state: Assignment, spans: np.ndarray) -> np.ndarray | None:
        """Return labels with each unfinished part halved, and update `spans`."""
        level, labels, recipe = task.level, state.labels, self.recipe
        old = np.flatnonzero((spans > 1) & (state.sizes > 1))
        if old.size == 0:
            return None
        ends, new = np.cumsum(state.sizes)[old], old + (spans[old] + 1) // 2
        sums, after = (
            np.append(0, task.limits[:, 0].cumsum()) + 1e-300 * np.arange(task.parts + 1),
            old + spans[old],
        )
        shares = (sums[after] - sums[new]) / (sums[after] - sums[old])
        jobs, split = np.column_stack([ends - state.sizes[old], ends, new]), labels.copy()
        tries = 1 if self.monitor.expired() else recipe.regions
        halve = partial(split_parts, level.csr, labels, np.argsort(labels, kind="stable"))
        rest = (
            recipe.split_slack,
            level.grain,
            tries,
            kernel_seed(self.rng),
            np.empty(labels.size, np.uint32),
            split,
        )
        batches = np.array_split(np.arange(old.size), 1 + labels.size // 2000)
        self.monitor.visit(
            sum(self.pool.map(lambda batch: halve(jobs[batch], shares[batch], *rest), batches))
        )
        spans[new], spans[old] = after - new, new - old
        return split

    def _refine(self, task: Task, state: Assignment) -> None:
        recipe, finest = self.recipe, self.task.level
        shrinkage = task.level.csr.n / finest.csr.n
        parts = task.parts * min(1.0, task.parts / recipe.many_parts)
        sweeps = recipe.sweeps / shrinkage**recipe.sweep_growth
        work = (
            recipe.work * finest.csr.arcs + recipe.part_work * parts
        ) * shrinkage**recipe.work_decay
        stiffest = recipe.final_stiffness if task.level is finest else recipe.stiffness[1]
        sweeps = 1 if self.monitor.expired() else sweeps
        schedule = Schedule(float(sweeps), work + 1.0, *recipe.heat, recipe.stiffness[0], stiffest)
        self.refine(task, state, schedule, self.rng, self.monitor, self.pool)
