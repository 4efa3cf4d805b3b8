"""Cut a contraction of the graph, then improve the cut on every finer level."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from semicut.coarsening.levels import NO_BLOCKS, Merging, Step, coarsen
from semicut.graph import Limits
from semicut.partitioning.presets import Recipe
from semicut.refinement.fm import FmRefiner
from semicut.runtime.monitor import Monitor
from semicut.state.bisection import Level, Split, loosened, split_of

#: Improves a cut of one level in place, and scores it.
Refiner = Callable[[Level, Split, Limits, np.random.Generator, Monitor], Split]


class OutOfTimeError(Exception):
    """The time limit passed before a run that can be done without had any cut."""


@dataclass(frozen=True)
class Multilevel:
    limits: Limits
    recipe: Recipe
    refine: Refiner
    rng: np.random.Generator
    monitor: Monitor
    #: Whether a cut is known already, so that this run may raise `OutOfTimeError`.
    optional: bool = False

    def fresh(self, level: Level) -> Split:
        """Find a cut from nothing."""
        return self._solve(level, self.limits, level.csr.size)

    def v_cycle(self, level: Level, blocks: np.ndarray, limits: Limits | None = None) -> Split:
        """Improve the cut in the lowest bit of `blocks`, moving whole clusters within a block."""
        if (step := self._coarser(level, blocks)) is None:
            split = split_of(level, blocks & 1, self.monitor)
        else:
            split = self.v_cycle(step.coarse, step.restrict(blocks), self._limits(step.coarse))
            split, step = self._project(level, split, step.mapping), None
        return self.refine(level, split, limits or self.limits, self.rng, self.monitor)

    def _limits(self, coarse: Level) -> Limits:
        return loosened(self.limits, coarse, self.recipe.coarse_room)

    def _coarser(self, level: Level, blocks: np.ndarray) -> Step | None:
        step = None
        if level.csr.n > self.recipe.coarsest and not self.monitor.expired():
            lighter_side = max(level.total - max(self.limits), level.total / 8)
            recipe = self.recipe
            heaviest = recipe.largest * lighter_side
            merging = Merging(heaviest, recipe.clustering, recipe.growth, recipe.rounds)
            step = coarsen(level, blocks, merging, self.rng, self.monitor)
        if self.optional and self.monitor.expired():
            raise OutOfTimeError
        return step

    def _solve(self, level: Level, limits: Limits, branched_at: int) -> Split:
        if (step := self._coarser(level, NO_BLOCKS)) is None:
            return self._grow(level, limits)
        split = self._best_branch(step.coarse, branched_at)
        # The coarse level is released before the moves allocate their scratch space.
        split, step = self._project(level, split, step.mapping), None
        return self.refine(level, split, limits, self.rng, self.monitor)

    def _best_branch(self, level: Level, branched_at: int) -> Split:
        tries, recipe = 1, self.recipe
        if (
            level.csr.size * recipe.branch_shrinkage <= branched_at
            and level.csr.n > recipe.smallest_branch
        ):
            tries, branched_at = recipe.branches, level.csr.size
        branches = (
            self._solve(level, self._limits(level), branched_at)
            for attempt in range(tries)
            if attempt == 0 or not self.monitor.expired()
        )
        return min(branches, key=lambda split: split.rank)

    def _project(self, level: Level, coarse: Split, mapping: np.ndarray) -> Split:
        boundary = (coarse.external > 0).take(mapping)
        return split_of(level, coarse.sides.take(mapping), self.monitor, boundary=boundary)

    def _grow(self, level: Level, limits: Limits) -> Split:
        """Return the best of a few regions, each grown from one vertex by the balance repair."""
        fm, n = FmRefiner(level, limits, self.monitor), level.csr.n
        best = None
        for attempt in range(1 if self.monitor.expired() else self.recipe.regions):
            sides = np.full(n, attempt & 1, dtype=np.uint8)
            sides[int(self.rng.random() * n)] ^= 1
            split = fm.improve(split_of(level, sides, self.monitor), self.rng, 3, 12)
            best = split if best is None or split.rank < best.rank else best
        assert best is not None
        return best
