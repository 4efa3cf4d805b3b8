"""How one level of the recursion is split: several candidates, and the sparsest for each part."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.sparsest.batch import Batch, BestSplits
from semicut.sparsest.multilevel import multilevel_split
from semicut.sparsest.ratio_fm import climb, descend
from semicut.sparsest.sweep import peeling_split, smooth_split
from semicut.state.level import weighted_degrees
from semicut.trees.effort import Effort

#: Each side of a split gets at least this share, which bounds the recursion's depth.
_SHARE = 0.1
#: Rebuilds draw each part's share from this range.
_VARIED_SHARES = (0.02, 0.4)
#: Slower methods go to the parts of at least this size and this share of the whole graph.
_LARGE_SIZE, _LARGE_SHARE = 5000, 0.15
#: A part is mesh-like if its best ratio is below this share of its degree sum.
_MESH_RATIO = 0.02
#: Where those methods found nothing better, they wait until the part has shrunk to this share.
#: A power law is peeled a tenth at a time, which leaves its balanced cuts much as they were.
_SHRUNK = 0.65

_Candidate = Callable[[Batch, np.ndarray, np.random.Generator], np.ndarray]


def _halves(batch: Batch) -> np.ndarray:
    steps = np.zeros(batch.csr.n + 1, np.int8)
    steps[batch.starts + batch.sizes // 2], steps[batch.ends] = 1, -1
    return np.cumsum(steps[:-1], dtype=np.int8).view(np.uint8)


def _places_in_parts(batch: Batch) -> np.ndarray:
    starts = np.append(0, batch.starts)
    return np.arange(batch.csr.n) - np.repeat(starts, np.diff(starts, append=batch.csr.n))


def _peeled(batch: Batch, shares: np.ndarray, _rng: np.random.Generator) -> np.ndarray:
    return descend(batch, shares, peeling_split(batch, shares))


@dataclass
class SparseSplitter:
    #: The vertices of the whole graph.
    n: int
    effort: Effort
    rng: np.random.Generator
    monitor: Monitor
    pool: ThreadPool
    #: Draw the balances at random, so that a tree differs from the one before.
    varied: bool = False
    #: The size of the largest part when the slower methods last ran in vain.
    vain_size: float = np.inf

    def __call__(self, batch: Batch) -> np.ndarray:
        """Return two sides for each part. Once time is up, those are its breadth-first halves."""
        self.monitor.report("dividing")
        if self.monitor.expired():
            return _halves(batch)
        parts = batch.starts.size
        shares = self.rng.uniform(*_VARIED_SHARES, parts) if self.varied else np.full(parts, _SHARE)

        def attempt(task: tuple[_Candidate, np.random.Generator]) -> np.ndarray:
            return _halves(batch) if self.monitor.expired() else task[0](batch, shares, task[1])

        candidates = [self._smoothed, _peeled, *[multilevel_split] * self.effort.multilevel_runs]
        tasks = list(zip(candidates, self.rng.spawn(len(candidates)), strict=True))
        best = BestSplits(batch, shares)
        for sides in self.pool.map(attempt, tasks):
            best.offer(sides)
        if np.isinf(best.ratios).any():
            best.offer(_halves(batch))
        large = np.flatnonzero(batch.sizes >= max(_LARGE_SIZE, _LARGE_SHARE * self.n))
        if large.size and not (self.varied or self.monitor.expired()):
            self._offer_slower_cuts(best, large)
        return best.sides

    def _smoothed(self, batch: Batch, shares: np.ndarray, _rng: np.random.Generator) -> np.ndarray:
        # Parts are numbered breadth first, which on a mesh is already a smooth score.
        scores = _places_in_parts(batch).astype(np.float32)
        sides = smooth_split(batch, shares, scores, self.effort.smoothing_passes)
        descend(batch, shares, sides)
        return climb(batch, shares, sides) if self.effort.multilevel_runs else sides

    def _offer_slower_cuts(self, best: BestSplits, large: np.ndarray) -> None:
        largest, before = best.batch.sizes.max(), best.ratios.copy()
        if largest > _SHRUNK * self.vain_size:
            return
        if self.effort.multilevel_runs == 0:
            self._offer_mesh_cuts(best, large)
        for balance in self.effort.engine[1]:
            self._offer_engine_cuts(best, large, balance)
        self.vain_size = np.inf if (best.ratios < before).any() else largest

    def _offer_mesh_cuts(self, best: BestSplits, large: np.ndarray) -> None:
        """Contract the parts that are too wide for a few smoothing passes to cross."""
        batch, degrees = best.batch, weighted_degrees(best.batch.csr)
        volumes = [degrees[batch.starts[part] : batch.ends[part]].sum() for part in large]
        meshes = large[best.ratios[large] < _MESH_RATIO * np.array(volumes)]
        if meshes.size:
            best.offer(multilevel_split(batch.only(meshes), best.shares[meshes], self.rng))

    def _offer_engine_cuts(self, best: BestSplits, large: np.ndarray, balance: float) -> None:
        from semicut.sparsest.engine import engine_split

        batch, sides, preset = best.batch, best.sides.copy(), self.effort.engine[0]
        for part in large:
            if not self.monitor.expired():
                sides[batch.starts[part] : batch.ends[part]] = engine_split(
                    batch.part(part), balance, preset, self.rng, self.monitor, self.pool
                )
        best.offer(climb(batch.only(large), best.shares[large], sides))
