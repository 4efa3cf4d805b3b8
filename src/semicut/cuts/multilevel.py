"""Cut a contraction of the graph, then improve the cut on every finer level."""

from dataclasses import dataclass

import numpy as np

from semicut.cuts.coarsen import NO_BLOCKS, Merging, Step, coarsen
from semicut.cuts.level import Level, Split, loosened, split_of
from semicut.cuts.moves import Mover
from semicut.cuts.refine import polish
from semicut.graph import Limits
from semicut.monitor import Monitor

_COARSEST = 60
_REGIONS = 4
# A coarse level may miss the balance by this many of its heaviest vertices.
_COARSE_ROOM = 0.5
# A level with this many times fewer arcs is cheap enough to be solved several times.
_BRANCH_SHRINKAGE = 10
_SMALLEST_BRANCH = 150


class OutOfTimeError(Exception):
    """The time limit passed before a run that can be done without had any cut."""


@dataclass(frozen=True)
class Recipe:
    """The choices of one multilevel run."""

    #: A cluster may outweigh the level's mean vertex by this factor; 0 matches pairs.
    growth: float = 0.0
    #: No cluster outweighs this share of the lighter side.
    largest: float = 0.1
    #: Rounds of label propagation.
    rounds: int = 2
    #: How often each much smaller level is solved.
    branches: int = 2


@dataclass(frozen=True)
class Multilevel:
    limits: Limits
    recipe: Recipe
    rng: np.random.Generator
    monitor: Monitor
    #: Whether a cut is known already, so that this run may raise `OutOfTimeError`.
    optional: bool = False

    def fresh(self, level: Level) -> Split:
        """Find a cut from nothing."""
        return self._solve(level, self.limits, level.csr.arcs)

    def cycle(self, level: Level, blocks: np.ndarray, limits: Limits | None = None) -> Split:
        """Improve the cut in the lowest bit of `blocks`, moving whole clusters within a block."""
        if (step := self._coarser(level, blocks)) is None:
            split = split_of(level, blocks & 1, self.monitor)
        else:
            split = self.cycle(step.coarse, step.restrict(blocks), self._limits(step.coarse))
            split, step = self._project(level, split, step.mapping), None
        return polish(level, split, limits or self.limits, self.rng, self.monitor)

    def _limits(self, coarse: Level) -> Limits:
        return loosened(self.limits, coarse, _COARSE_ROOM)

    def _coarser(self, level: Level, blocks: np.ndarray) -> Step | None:
        step = None
        if level.csr.n > _COARSEST and not self.monitor.expired():
            lighter_side = max(level.total - max(self.limits), level.total / 8)
            merging = Merging(
                self.recipe.growth, self.recipe.rounds, self.recipe.largest * lighter_side
            )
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
        return polish(level, split, limits, self.rng, self.monitor)

    def _best_branch(self, level: Level, branched_at: int) -> Split:
        tries = 1
        if level.csr.arcs * _BRANCH_SHRINKAGE <= branched_at and level.csr.n > _SMALLEST_BRANCH:
            tries, branched_at = self.recipe.branches, level.csr.arcs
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
        mover, n = Mover(level, limits, self.monitor), level.csr.n
        best = None
        for attempt in range(1 if self.monitor.expired() else _REGIONS):
            sides = np.full(n, attempt & 1, dtype=np.uint8)
            sides[int(self.rng.random() * n)] ^= 1
            split = mover.improve(split_of(level, sides, self.monitor), self.rng, 3, 12)
            best = split if best is None or split.rank < best.rank else best
        assert best is not None
        return best
