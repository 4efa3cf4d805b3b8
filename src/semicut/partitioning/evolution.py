"""Spending a budget on better cuts: new starts, recombination, flows and annealing."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from semicut.graph import Limits
from semicut.partitioning.multilevel import Multilevel, OutOfTimeError, Refiner
from semicut.partitioning.population import Population
from semicut.partitioning.presets import Strategy
from semicut.refinement.annealing import anneal
from semicut.refinement.flows import band_cut
from semicut.runtime.monitor import Meter, Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.bisection import Level, Split, split_of

_Task = Callable[[np.random.Generator], Split]

#: What the interpreter adds to a step, in arcs; on a small graph that is most of its time.
_STEP_OVERHEAD = 100_000
# A band of more vertices than this is kept to a smaller share, to bound its memory.
_LARGE_BAND, _LARGE_BAND_SHARE = 100_000, 0.16


@dataclass(frozen=True)
class Evolution:
    level: Level
    limits: Limits
    strategy: Strategy
    refine: Refiner
    population: Population
    monitor: Monitor

    def run(self, budget: int, rng: np.random.Generator, pool: ThreadPool) -> None:
        """Take a fixed number of steps at a time, so that the threads do not change the result."""
        # More steps at once would all start from the same few cuts, and overspend the budget.
        batch = max(self.population.size // 3, 2)
        meter, steps = Meter(), 0
        metered = replace(self, monitor=self.monitor.metered(meter))
        while not (self.monitor.expired() or self.population.solved):
            spent = meter.arcs + steps * _STEP_OVERHEAD
            if spent >= budget:
                break
            steps += batch
            chosen = [metered._choose(spent / budget, budget, rng) for _ in range(batch)]
            tasks = list(zip(chosen, rng.spawn(batch), strict=True))
            try:
                found = pool.map(lambda task: task[0][1](task[1]), tasks)
            except OutOfTimeError:
                return
            for stage, _ in chosen:
                self.population.add(found.pop(0), stage)
                self.monitor.count(f"steps_{stage}")

    def _choose(self, progress: float, budget: int, rng: np.random.Generator) -> tuple[str, _Task]:
        draw, population, strategy = rng.random(), self.population, self.strategy
        if draw < (strategy.early_starts if progress < strategy.opening else strategy.late_starts):
            return "multilevel", self._start
        parent = population.pick(rng)
        if draw > 1 - strategy.annealing:
            work_per_sweep = 2 * self.level.csr.n + self.level.csr.arcs / 8
            sweeps = int(
                np.clip(strategy.annealing_share * budget / work_per_sweep, *strategy.sweeps)
            )
            return "annealing", partial(self._anneal, parent, sweeps)
        return "recombination", partial(self.recombine, parent, population.pick(rng, parent))

    def _multilevel(self, rng: np.random.Generator) -> Multilevel:
        recipes = self.strategy.recipes
        recipe = recipes[int(rng.random() * len(recipes))]
        return Multilevel(self.limits, recipe, self.refine, rng, self.monitor, optional=True)

    def _start(self, rng: np.random.Generator) -> Split:
        return self.with_flows(self._multilevel(rng).fresh(self.level), rng)

    def recombine(self, first: Split, second: Split, rng: np.random.Generator) -> Split:
        """Start from the better cut, and let the regions where they differ move as wholes."""
        better, worse = sorted((first, second), key=lambda split: split.rank)
        child = self._multilevel(rng).v_cycle(self.level, better.sides + 2 * worse.sides)
        child.unrefined = better.unrefined
        return self.with_flows(child, rng)

    def _anneal(self, parent: Split, sweeps: int, rng: np.random.Generator) -> Split:
        mean_degree = self.level.csr.arcs / self.level.csr.n
        heat = rng.uniform(0.2, 1.0) * mean_degree**0.5
        start = split_of(self.level, parent.sides, self.monitor)
        return anneal(self.level, start, self.limits, heat, sweeps, rng, self.monitor)

    def with_flows(self, split: Split, rng: np.random.Generator) -> Split:
        """Improve a promising cut by flows in a band, for as long as that helps."""
        population, strategy = self.population, self.strategy
        hopeless = population.members and split.value > strategy.promising * population.best.value
        if hopeless or split.overload > 0:
            return split
        for _ in range(strategy.flow_rounds):
            share = strategy.band_shares[int(rng.random() * len(strategy.band_shares))]
            share = min(share, max(_LARGE_BAND_SHARE, _LARGE_BAND / self.level.csr.n))
            found = band_cut(self.level, split, self.limits, share, rng, self.monitor)
            self.monitor.count("band_flows")
            if found is None or found.value >= split.value:
                break
            found.unrefined, split = split.unrefined, found
        return split
