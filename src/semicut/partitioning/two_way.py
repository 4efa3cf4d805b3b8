"""The method `semicut`: the low-rank start, multilevel runs, and a search among their cuts."""

from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np

from semicut.flow.paths import Paths
from semicut.graph import Graph, Limits, crossing_weight
from semicut.initial import exhaustive
from semicut.initial.components import island_cut
from semicut.initial.embedding import is_decided, projections, relax_coarse_to_fine, relax_directly
from semicut.initial.low_rank import Relaxation
from semicut.initial.sweep import sweep_sides
from semicut.partitioning.evolution import Evolution
from semicut.partitioning.multilevel import Multilevel, OutOfTimeError, Refiner
from semicut.partitioning.population import Population
from semicut.partitioning.presets import EXPANDER, MESH, Plan
from semicut.partitioning.probe import expands
from semicut.refinement.balancer import rebalance
from semicut.refinement.polish import polish, repair
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL, ThreadPool
from semicut.state.bisection import Split, prepare, split_of


class Found(NamedTuple):
    sides: np.ndarray
    value: float
    stage: str
    #: Makes the embedding, which is large and seldom wanted.
    embed: Callable[[], np.ndarray | None] | None = None
    paths: Paths | None = None

    @property
    def embedding(self) -> np.ndarray | None:
        return None if self.embed is None else self.embed()


class _Pipeline:
    def __init__(
        self,
        graph: Graph,
        limits: Limits,
        plan: Plan,
        refine: Refiner,
        rng: np.random.Generator,
        monitor: Monitor,
        pool: ThreadPool,
    ) -> None:
        self.graph, self.limits, self.plan = graph, limits, plan
        self.rng, self.monitor, self.pool = rng, monitor, pool
        self.level = prepare(graph.csr)
        self.population = Population(graph.csr, plan.population, monitor)
        self.expander = expands(graph.csr, rng)
        strategy = EXPANDER if self.expander else MESH
        self.evolution = Evolution(self.level, limits, strategy, refine, self.population, monitor)
        self.refine, self.multilevel, self.budget = refine, plan.multilevel and plan.refine, 0
        self.relaxation: Relaxation | None = None
        self.paths: Paths | None = None
        self.unrefined, self.finished = np.inf, False

    def run(self, plan: Plan) -> None:
        if plan.begins_with is not None:
            self.run(plan.begins_with)
        search = plan.expander_search if self.expander else plan.mesh_search
        self.plan, self.budget, self.finished = plan, search.for_arcs(self.level.csr.arcs), False
        self.population.size = plan.population
        # Whatever suits the graph goes first, in case the time runs out.
        starts = (self._embed, self._coarsen) if self.expander else (self._coarsen, self._embed)
        for phase in (*starts, self._deal_components, self._paper_loop, self._evolve):
            if self._going_on():
                phase()

    def _embed(self) -> None:
        plan = self.plan
        # On a mesh the embedding seldom finds the best cut, so it is tried only where it is cheap.
        cheap = self.budget and self.level.csr.arcs < plan.settled_arcs
        needed = self.expander or plan.paper_loop or not self.multilevel
        if plan.low_rank_start and (needed or cheap) and not self._settled():
            with self.monitor.stage("low_rank"):
                self._round_relaxation()
        if self._settled():
            if self.level.csr.arcs >= plan.settled_arcs or not (self.budget or plan.paper_loop):
                self.finished = True
            self.budget = int(self.budget * plan.settled_share)

    def _coarsen(self) -> None:
        if not self.multilevel:
            return
        recipe, optional = self.evolution.strategy.first, bool(self.population.members)
        run = Multilevel(self.limits, recipe, self.refine, self.rng, self.monitor, optional)
        with self.monitor.stage("multilevel"), suppress(OutOfTimeError):
            split = run.fresh(self.level)
            split = self.evolution.with_flows(split, self.rng) if self.budget else split
            self._keep(split, "multilevel")

    def _deal_components(self) -> None:
        if (sides := island_cut(self.graph.csr, self.limits)) is not None:
            self._offer(sides, "components")

    def _evolve(self) -> None:
        if self.multilevel and self.budget:
            with self.monitor.stage("search"):
                self.evolution.run(self.budget, self.rng, self.pool)

    def _going_on(self) -> bool:
        over = self.finished or self.monitor.expired() or self.population.solved
        return not (self.population.members and over)

    def _settled(self) -> bool:
        """Whether the cut is so near the relaxed value that little can be left to gain."""
        if self.relaxation is None or not self.expander or self.population.best.overload > 0:
            return False
        near = self.population.best.value <= self.plan.settled * self.relaxation.value
        return near and is_decided(self.relaxation)

    def _keep(self, split: Split, stage: str) -> None:
        self.unrefined = min(self.unrefined, np.inf if split.unrefined is None else split.unrefined)
        self.population.add(split, stage)

    def _offer(self, sides: np.ndarray, stage: str) -> None:
        split = split_of(self.level, sides, self.monitor, self.pool)
        split = self.refine(self.level, split, self.limits, self.rng, self.monitor)
        if self.multilevel and self.budget and not self.expander:
            with suppress(OutOfTimeError):
                split = self.evolution.recombine(split, split, self.rng)
        self._keep(split, stage)

    def _round_relaxation(self) -> None:
        task, run = (self.level, self.limits, self.plan.passes), (self.rng, self.monitor)
        if self.expander:
            self.relaxation = relax_directly(*task, self.plan.tolerance, *run, self.pool)
        else:
            self.relaxation = relax_coarse_to_fine(*task, *run)
        if self.multilevel and self.relaxation.value == np.inf:
            # The time ran out before one pass, and a grown region beats random vectors.
            self.relaxation = None
            return
        for scores in islice(projections(self.relaxation, self.rng), self.plan.directions):
            self._offer(sweep_sides(self.level.csr, scores, self.limits), "low_rank")
            if self._settled() or not self._going_on():
                break

    def _paper_loop(self) -> None:
        if not self.plan.paper_loop:
            return
        from semicut.partitioning.warm_loop import run_warm_loop

        with self.monitor.stage("paper_loop"):
            self.paths = run_warm_loop(
                self.graph,
                self.level,
                self.limits,
                self.plan,
                self.population.best.sides if self.population.members else None,
                self.relaxation,
                lambda sides: self._offer(sides, "paper_loop"),
                self.rng,
                self.monitor,
            )


def find_cut(
    graph: Graph,
    limits: Limits,
    plan: Plan,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool = SERIAL,
) -> Found:
    """Return a small cut within `limits`. It is a heuristic; only a certificate proves anything.

    Raises
    ------
    InfeasibleError
        If no cut within the limits was found.
    """
    csr = graph.csr
    if graph.n <= exhaustive.LARGEST and plan.refine:
        sides = rebalance(csr, exhaustive.exhaustive_cut(csr, limits), limits)
        return Found(sides, crossing_weight(csr, sides), "exhaustive")
    pipeline = _Pipeline(graph, limits, plan, polish if plan.refine else repair, rng, monitor, pool)
    pipeline.run(plan)
    if pipeline.finished:
        monitor.count("stopped_early")
    best = pipeline.population.best
    sides = rebalance(csr, best.sides, limits)
    if best.overload > 0 and plan.refine:
        repaired = polish(
            pipeline.level, split_of(pipeline.level, sides, monitor), limits, rng, monitor
        )
        sides = rebalance(csr, repaired.sides, limits)
    value = crossing_weight(csr, sides, pool)
    if pipeline.unrefined < np.inf:
        monitor.recorder.values["cut_before_refinement"] = max(value, pipeline.unrefined)
    embed = None if pipeline.relaxation is None else pipeline.relaxation.vectors
    return Found(sides, value, pipeline.population.stage, embed, pipeline.paths)
