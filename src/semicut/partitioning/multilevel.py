"""The multilevel driver: coarsen once, then split and refine the parts on the way back up."""

import math
from dataclasses import dataclass, replace

import numpy as np

from semicut.coarsening.clustering import NO_BLOCKS
from semicut.coarsening.levels import Step, coarsen, restricted
from semicut.graph import components
from semicut.initial.apportionment import apportion
from semicut.initial.packing import pack_components, pack_vertices
from semicut.initial.splitting import VERTICES_PER_TASK, Unfinished, list_unfinished, split_parts
from semicut.partitioning.presets import CONNECTING, HURRIED_HALVING, Recipe
from semicut.refinement.pieces import connect_parts
from semicut.refinement.refiner import Context
from semicut.runtime.arithmetic import dot
from semicut.runtime.jit import kernel_seed
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.partition import FREE, State, Task, assign, pose

#: Once the time is up, a level of this size is still coarsened, as that takes only a moment.
_HURRIED_SIZE = 1_500_000


class OutOfTimeError(Exception):
    """The time limit passed during a run that can be done without."""


def contracted(task: Task, step: Step) -> Task:
    masses = step.coarse.csr.vertex_weights.reshape(-1, 1)
    if task.masses.shape[1] > 1:
        masses = np.stack([np.bincount(step.mapping, column) for column in task.masses.T], axis=1)
    fixed = task.fixed
    if fixed.size:
        fixed = np.full(step.coarse.csr.n, FREE, np.int32)
        fixed[step.mapping[task.fixed >= 0]] = task.fixed[task.fixed >= 0]
    return pose(step.coarse, masses, task.floors, task.limits, fixed)


@dataclass(frozen=True)
class Multilevel:
    task: Task
    recipe: Recipe
    rng: np.random.Generator
    monitor: Monitor
    pool: ThreadPool
    connected: bool = False
    #: Whether parts are known already, so that this run may raise `OutOfTimeError`.
    optional: bool = False
    #: Whether the graph's levels keep most of its edges, which makes coarsening slow.
    expander: bool = False

    def fresh(self) -> State:
        """Find parts from nothing. They may be slightly out of balance."""
        recipe, parts, size = self.recipe, self.task.parts, self.task.level.csr.size
        if recipe.packs:
            levels, task = self._descend(NO_BLOCKS, parts, recipe.heaviest / parts)
            return self._ascend(levels, task, pack_vertices(task), np.ones(parts, np.int64))
        fewest = 2 * recipe.part_vertices
        heaviest, small = 2 * recipe.heaviest / fewest, recipe.small.of(size)
        if self.connected and (found := components(self.task.level.csr))[0] > 1:
            return self._by_component(found[1], fewest, heaviest, small)
        levels, task = self._descend(NO_BLOCKS, fewest, heaviest, small)
        packed = (
            None
            if self.connected
            else pack_components(self.task, task.level.csr, self.rng, self.monitor)
        )
        if packed is not None:
            return assign(self.task, packed)
        spans, labels = np.zeros(parts, np.int64), np.zeros(task.level.csr.n, np.int32)
        spans[0] = parts
        # Splits of the graph itself are refined already, and a tiny graph repays no further call.
        refine = bool(levels) or self.connected or recipe.work.of(size, parts) >= recipe.least_work
        return self._ascend(levels, task, labels, spans, refine)

    def _may_stream(self, task: Task) -> bool:
        """Whether one greedy pass can stand in for the rest of the run, if the time runs out."""
        repairable = task.scales.size == 1 and not self.connected
        return self.expander and repairable and task.level.csr.size > _HURRIED_SIZE

    def _by_component(
        self, blocks: np.ndarray, fewest: int, heaviest: float, small: float
    ) -> State:
        """Begin with each component as an unfinished part, in a range of numbers of its own."""
        whole, owners = self.task, apportion(self.task, blocks)
        order, counts = np.argsort(owners, kind="stable").astype(np.int32), np.bincount(owners)
        run = replace(
            self, task=whole._replace(floors=whole.floors[order], limits=whole.limits[order])
        )
        firsts, spans = (counts.cumsum() - counts).astype(np.int32), np.zeros(whole.parts, np.int64)
        spans[firsts] = counts
        levels, task = run._descend(labels := firsts[blocks], fewest, heaviest, small)
        for _, mapping in levels:
            labels = restricted(labels, mapping)
        return assign(whole, order[run._ascend(levels, task, labels, spans).labels])

    def v_cycle(self, labels: np.ndarray, blocks: np.ndarray) -> State:
        """Improve `labels`, moving whole clusters of one block. Blocks lie within parts."""
        fewest = self.recipe.cycle_vertices * self.task.parts
        levels, task = self._descend(blocks, 2 * fewest, self.recipe.heaviest / fewest)
        for _, mapping in levels:
            labels = restricted(labels, mapping)
        return self._ascend(levels, task, labels.copy(), np.ones(task.parts, np.int64))

    def flat(self, labels: np.ndarray) -> State:
        """Improve `labels` in place, on the graph itself."""
        return self._ascend([], self.task, labels, np.ones(self.task.parts, np.int64))

    def _descend(
        self, blocks: np.ndarray, fewest: int, heaviest: float, smallest: float = 0
    ) -> tuple[list[tuple[Task, np.ndarray]], Task]:
        """Coarsen to `fewest` vertices or `smallest` size. `heaviest` is a share of all weight."""
        task, recipe, levels = self.task, self.recipe, []
        total, merging = task.level.total or 1.0, recipe.merging
        density = float(task.level.degrees.sum()) / total / total if merging.resolution else 0.0
        while task.level.csr.n > fewest and task.level.csr.size > smallest:
            may_stop = self.optional or self._may_stream(task)
            monitor = self.monitor if may_stop else self.monitor.without_deadline()
            step = coarsen(
                task.level, blocks, merging, heaviest * total, self.rng, monitor, self.pool, density
            )
            self._check_time()
            if step is None:
                break
            levels.append((task, step.mapping))
            task, blocks = contracted(task, step), restricted(blocks, step.mapping)
        return levels, task

    def _check_time(self) -> None:
        if self.optional and self.monitor.expired():
            raise OutOfTimeError

    def _ascend(
        self,
        levels: list[tuple[Task, np.ndarray]],
        task: Task,
        labels: np.ndarray,
        spans: np.ndarray,
        refine: bool = True,
    ) -> State:
        """Part p stands for the final parts p to p + spans[p]; a span of 0 is not yet split off."""
        state, unfinished = assign(task, labels), spans.max() > 1
        while True:
            while unfinished and self._split(task, state, spans, finest=not levels):
                state, unfinished = assign(task, state.labels), spans.max() > 1
            if refine and not self.monitor.expired():
                state = self._refine(
                    self._merged(task, spans) if unfinished else task, state, not levels
                )
            if not levels:
                return state
            self._check_time()
            # The coarse level is released before the refiners allocate their scratch space.
            task, mapping = levels.pop()
            state = assign(task, state.labels.take(mapping), state.boundary.take(mapping))

    def _split(self, task: Task, state: State, spans: np.ndarray, finest: bool) -> bool:
        """Halve the unfinished parts that have enough vertices on this level, if there are any."""
        recipe, labels, csr = self.recipe, state.labels, task.level.csr
        if self._may_stream(task) and self.monitor.expired():
            even = task.limits * (task.level.total / task.limits.sum())
            labels[:], spans[:] = pack_vertices(task._replace(limits=even)), 1
            return True
        smallest = 2 if finest else min(recipe.part_vertices, csr.n)
        members, bounds, jobs = list_unfinished(task, state, spans, smallest)
        if jobs.size == 0:
            return False
        work = recipe.split_work.of(self.task.level.csr.size, task.parts) / math.log2(task.parts)
        tries, seed = float(min(work / csr.size, recipe.most_tries)), kernel_seed(self.rng)
        unfinished = Unfinished(labels, spans, members, np.empty_like(members), bounds)

        def halve(batch: np.ndarray) -> int:
            rules = (HURRIED_HALVING, 1.0) if self.monitor.expired() else (recipe.halving, tries)
            return int(split_parts(task.level, unfinished, *rules, smallest, seed, batch))

        count = min(1 + csr.n // VERTICES_PER_TASK, len(jobs))
        batches = np.array_split(jobs, count) if count > 1 else [jobs]
        self.monitor.visit(sum(self.pool.map(halve, batches)))
        return True

    def _merged(self, task: Task, spans: np.ndarray) -> Task:
        """Return the task whose parts are the unfinished ones, with some of their room."""
        firsts, floors, limits = np.flatnonzero(spans), *np.zeros((2, *task.limits.shape))
        floors[firsts], limits[firsts] = (
            np.add.reduceat(each, firsts) for each in (task.floors, task.limits)
        )
        even = limits * (task.masses.sum(axis=0) / np.maximum(limits.sum(axis=0), 1e-300))
        room = np.where(spans > 1, self.recipe.halving.early_room, 1.0)[:, None]
        return task._replace(
            floors=even - room * (even - floors), limits=even + room * (limits - even)
        )

    def _refine(self, task: Task, state: State, finest: bool) -> State:
        recipe, csr, whole = self.recipe, task.level.csr, self.task.level.csr
        work = recipe.work.of(whole.size, task.parts) * (csr.n / whole.n) ** recipe.work_decay
        context = Context.on(task, finest, self.rng, self.monitor, self.pool)
        before = state.labels.copy() if self.connected else state.labels
        for refiner in recipe.refiners:
            refiner(task, state, refiner.share * work, context)
        if not self.connected:
            return state
        # Free moves stand if the parts stay nearly whole. Otherwise the level is done under guard.
        connect_parts(csr, labels := state.labels.copy(), task.fixed)
        if (astray := dot(csr.vertex_weights, labels != state.labels)) == 0:
            return state
        if astray > recipe.tolerated_strays * task.level.total / np.count_nonzero(state.sizes):
            connect_parts(csr, labels := before, task.fixed)
        CONNECTING(task, state := assign(task, labels), CONNECTING.share * work, context)
        return state
