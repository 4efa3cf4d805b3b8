"""Cut a contraction of the graph, then improve the cut on every finer level."""

from dataclasses import dataclass

import numpy as np

from semicut.cuts.coarsen import NO_BLOCKS, Merging, coarsen, restrict
from semicut.cuts.level import Level, Split, loosened, prepare, split_of
from semicut.cuts.moves import Mover
from semicut.cuts.refine import polish
from semicut.cuts.repair import rebalance
from semicut.graph import Csr, Limits
from semicut.monitor import Monitor

_COARSEST = 60
_STALLED = 0.95
# A level with this many times fewer arcs is cheap enough to be solved several times.
_BRANCH_SHRINKAGE = 10
_SMALLEST_BRANCH = 150
# Above this many arcs, levels shrink in large steps, to bound their memory.
_LARGE_ARCS = 1_500_000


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
    #: Regions grown on the coarsest level.
    seeds: int = 4
    effort: float = 1.0


@dataclass(frozen=True)
class Multilevel:
    limits: Limits
    recipe: Recipe
    rng: np.random.Generator
    monitor: Monitor

    def fresh(self, level: Level, blocks: np.ndarray = NO_BLOCKS) -> Split:
        """Find a cut from nothing. The first contractions keep `blocks` apart."""
        return self._solve(level, self.limits, level.csr.arcs, blocks)

    def cycle(self, level: Level, blocks: np.ndarray, limits: Limits | None = None) -> Split:
        """Improve the cut in the lowest bit of `blocks`, moving whole clusters within a block."""
        limits = limits or self.limits
        if (step := self._coarser(level, blocks)) is None:
            split = split_of(level, blocks & 1, self.monitor)
        else:
            coarse, mapping = step
            found = self.cycle(coarse, restrict(blocks, mapping, coarse), self._limits(coarse))
            del step, coarse
            split = self._project(level, found, mapping)
        return polish(level, split, limits, self.rng, self.monitor, self.recipe.effort)

    def _limits(self, coarse: Level) -> Limits:
        return loosened(self.limits, coarse, 0.5)

    def _coarser(self, level: Level, blocks: np.ndarray) -> tuple[Level, np.ndarray] | None:
        csr, growth = level.csr, self.recipe.growth
        if csr.n <= _COARSEST or self.monitor.expired():
            return None
        if csr.arcs > _LARGE_ARCS:
            growth = max(growth, 6.0, 2 * csr.arcs / csr.n)
        lighter_side = max(level.total - max(self.limits), level.total / 8)
        heaviest = min(self.recipe.largest * lighter_side, (growth or 4) * level.total / csr.n)
        merging = Merging(heaviest, self.recipe.rounds if growth else 0)
        coarse, mapping = coarsen(level, blocks, merging, self.rng, self.monitor)
        return (coarse, mapping) if 2 <= coarse.csr.n < _STALLED * csr.n else None

    def _solve(self, level: Level, limits: Limits, branched_at: int, blocks: np.ndarray) -> Split:
        if (step := self._coarser(level, blocks)) is None:
            return self._grow(level, limits)
        coarse, mapping = step
        tries = 1
        if coarse.csr.arcs * _BRANCH_SHRINKAGE <= branched_at and coarse.csr.n > _SMALLEST_BRANCH:
            tries, branched_at = self.recipe.branches, coarse.csr.arcs
        blocks = restrict(blocks, mapping, coarse)
        found = self._solve(coarse, self._limits(coarse), branched_at, blocks)
        for _ in range(tries - 1):
            if not self.monitor.expired():
                other = self._solve(coarse, self._limits(coarse), branched_at, blocks)
                found = min(found, other, key=lambda split: split.rank)
        del step, coarse
        split = self._project(level, found, mapping)
        return polish(level, split, limits, self.rng, self.monitor, self.recipe.effort)

    def _project(self, level: Level, coarse: Split, mapping: np.ndarray) -> Split:
        boundary = (coarse.external > 0).take(mapping)
        return split_of(level, coarse.sides.take(mapping), self.monitor, boundary=boundary)

    def _grow(self, level: Level, limits: Limits) -> Split:
        """Return the best of a few regions, each grown from one vertex by the balance repair."""
        mover, n = Mover(level, limits, self.monitor), level.csr.n
        best = None
        for attempt in range(1 if self.monitor.expired() else self.recipe.seeds):
            sides = np.full(n, attempt & 1, dtype=np.uint8)
            sides[int(self.rng.random() * n)] ^= 1
            split = mover.improve(split_of(level, sides, self.monitor), self.rng, 3, 12)
            best = split if best is None or split.rank < best.rank else best
        assert best is not None
        return best


def multilevel_cut(
    csr: Csr, limits: Limits, rng: np.random.Generator, monitor: Monitor
) -> np.ndarray:
    """Return the sides of one quick multilevel run."""
    split = Multilevel(limits, Recipe(), rng, monitor).fresh(prepare(csr))
    return rebalance(csr, split.sides, limits)
