"""Spending a budget on better cuts: new starts, recombination, flows and annealing."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from semicut.cuts.anneal import anneal
from semicut.cuts.band import band_cut
from semicut.cuts.level import Level, Split, split_of
from semicut.cuts.multilevel import Multilevel, OutOfTimeError, Recipe
from semicut.cuts.pool import Pool
from semicut.graph import Limits
from semicut.monitor import Monitor
from semicut.team import Team

Step = Callable[[np.random.Generator], Split]

_MESH_RECIPES = (Recipe(), Recipe(growth=8), Recipe(growth=24, rounds=3))
# Long propagation without a cap on growth finds whole communities, which then move as one.
_RUGGED_RECIPES = (
    *_MESH_RECIPES,
    Recipe(growth=1e9, largest=0.03, rounds=8),
    Recipe(growth=1e9, largest=0.3, rounds=10),
)
#: The share of the budget that goes to new starts before any is recombined.
_OPENING = 0.35
#: One annealing run takes this share of the budget, within these numbers of sweeps.
_ANNEALING_SHARE = 0.025
_SWEEPS = (10, 100)
#: What the interpreter adds to a step, in arcs; on a small graph that is most of its time.
_STEP_OVERHEAD = 100_000
_BAND_SHARES = (0.08, 0.16, 0.3)
_BAND_ROUNDS = 4
# A band of more vertices than this is kept to a smaller share, to bound its memory.
_LARGE_BAND, _LARGE_BAND_SHARE = 100_000, 0.16
# Flows are tried only on cuts this close to the best.
_PROMISING = 1.25


@dataclass(frozen=True)
class Search:
    level: Level
    limits: Limits
    #: An expander gains from annealing, and a mesh from flows.
    rugged: bool
    pool: Pool
    monitor: Monitor

    def run(self, budget: int, rng: np.random.Generator, team: Team) -> None:
        """Take one step on each thread at a time, so that the seed still fixes the result."""
        # More steps at once would all start from the same few cuts, and overspend the budget.
        batch = min(team.size, self.pool.size)
        began, steps = self.monitor.counts["arcs_visited"], 0
        while not (self.monitor.expired() or self.pool.solved):
            spent = self.monitor.counts["arcs_visited"] - began + steps * _STEP_OVERHEAD
            if spent >= budget:
                break
            steps += batch
            chosen = [self._choose(spent / budget, budget, rng) for _ in range(batch)]
            tasks = list(zip(chosen, rng.spawn(batch), strict=True))
            try:
                found = team.map(lambda task: task[0][1](task[1]), tasks)
            except OutOfTimeError:
                return
            for stage, _ in chosen:
                self.pool.add(found.pop(0), stage)
                self.monitor.count(f"steps_{stage}")

    def _choose(self, progress: float, budget: int, rng: np.random.Generator) -> tuple[str, Step]:
        draw, pool = rng.random(), self.pool
        if draw < (0.9 if progress < _OPENING else 0.2):
            return "multilevel", self._start
        parent = pool.pick(rng)
        if self.rugged and draw > 0.7:
            work_per_sweep = 2 * self.level.csr.n + self.level.csr.arcs / 8
            sweeps = int(np.clip(_ANNEALING_SHARE * budget / work_per_sweep, *_SWEEPS))
            return "annealing", partial(self._anneal, parent, sweeps)
        return "recombination", partial(self._recombine, parent, pool.pick(rng, parent))

    def _multilevel(self, rng: np.random.Generator) -> Multilevel:
        recipes = _RUGGED_RECIPES if self.rugged else _MESH_RECIPES
        recipe = recipes[int(rng.random() * len(recipes))]
        return Multilevel(self.limits, recipe, rng, self.monitor, optional=True)

    def _start(self, rng: np.random.Generator) -> Split:
        return self.with_flows(self._multilevel(rng).fresh(self.level), rng)

    def _recombine(self, first: Split, second: Split, rng: np.random.Generator) -> Split:
        """Start from the better cut, and let the regions where they differ move as wholes."""
        better, worse = sorted((first, second), key=lambda split: split.rank)
        child = self._multilevel(rng).cycle(self.level, better.sides + 2 * worse.sides)
        return self.with_flows(child, rng)

    def _anneal(self, parent: Split, sweeps: int, rng: np.random.Generator) -> Split:
        mean_degree = self.level.csr.arcs / self.level.csr.n
        heat = rng.uniform(0.2, 1.0) * mean_degree**0.5
        start = split_of(self.level, parent.sides, self.monitor)
        return anneal(self.level, start, self.limits, heat, sweeps, rng, self.monitor)

    def with_flows(self, split: Split, rng: np.random.Generator) -> Split:
        """Improve a promising cut by flows in a band, for as long as that helps."""
        hopeless = self.pool.members and split.value > _PROMISING * self.pool.best.value
        if self.rugged or hopeless or split.overload > 0:
            return split
        for _ in range(_BAND_ROUNDS):
            share = _BAND_SHARES[int(rng.random() * len(_BAND_SHARES))]
            share = min(share, max(_LARGE_BAND_SHARE, _LARGE_BAND / self.level.csr.n))
            found = band_cut(self.level, split, self.limits, share, rng, self.monitor)
            self.monitor.count("band_flows")
            if found is None or found.value >= split.value:
                break
            found.unrefined, split = split.unrefined, found
        return split
