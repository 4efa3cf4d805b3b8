"""The method `semicut`: the low-rank start, the paper's loop, rounding and refinement."""

from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np

from semicut.cuts import exhaustive
from semicut.cuts.islands import island_cut
from semicut.cuts.level import Split, prepare, split_of
from semicut.cuts.moves import Mover
from semicut.cuts.multilevel import Multilevel, OutOfTimeError, Recipe
from semicut.cuts.pool import Pool
from semicut.cuts.presets import Plan
from semicut.cuts.probe import expands
from semicut.cuts.refine import PASSES, polish
from semicut.cuts.repair import rebalance
from semicut.cuts.rounding import sweep_sides
from semicut.cuts.search import Search
from semicut.cuts.start import is_decided, projections, relax_coarse_to_fine, relax_directly
from semicut.flow.paths import Paths
from semicut.graph import Graph, Limits, crossing_weight
from semicut.monitor import Monitor
from semicut.sdp.lowrank import Relaxation
from semicut.team import SOLO, Team

# Below this many arcs the later stages are cheap, and run even after a convincing start.
_LARGE_ARCS = 1_000_000
_SETTLED_SAVING = 8
_MESH_RECIPE = Recipe(growth=12, branches=3)
_RUGGED_RECIPE = Recipe(growth=24, branches=3)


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
        rng: np.random.Generator,
        monitor: Monitor,
        team: Team,
    ) -> None:
        self.graph, self.limits, self.plan = graph, limits, plan
        self.rng, self.monitor, self.team = rng, monitor, team
        self.level = prepare(graph.csr)
        self.pool = Pool(graph.csr, plan.population, monitor)
        self.search = Search(self.level, limits, expands(graph.csr, rng), self.pool, monitor)
        self.relaxation: Relaxation | None = None
        self.paths: Paths | None = None
        self.unrefined = np.inf

    def run(self) -> None:
        plan, rugged, arcs = self.plan, self.search.rugged, self.level.csr.arcs
        multilevel = plan.multilevel and plan.refine
        budget = (plan.rugged_search if rugged else plan.mesh_search).for_arcs(arcs)
        # Whatever suits the graph goes first, in case the time runs out.
        if multilevel and not rugged:
            self._multilevel(with_flows=budget > 0)
        # On a mesh the embedding seldom finds the best cut, but the paper's loop starts from it.
        wanted = plan.low_rank_start and (rugged or plan.paper_loop or not multilevel)
        if wanted and self._going_on():
            with self.monitor.stage("low_rank"):
                self._start(optional=multilevel)
        if self._settled():
            if arcs >= _LARGE_ARCS or not (budget or plan.paper_loop):
                self.monitor.count("stopped_early")
                return
            budget //= _SETTLED_SAVING
        if multilevel and rugged and self._going_on():
            self._multilevel(with_flows=False)
        if self._going_on() and (sides := island_cut(self.graph.csr, self.limits)) is not None:
            self._offer(sides, "components")
        if plan.paper_loop and self._going_on():
            with self.monitor.stage("paper_loop"):
                self._paper_loop()
        if multilevel and budget:
            with self.monitor.stage("search"):
                self.search.run(budget, self.rng, self.team)

    def _multilevel(self, with_flows: bool) -> None:
        recipe = _RUGGED_RECIPE if self.search.rugged else _MESH_RECIPE
        run = Multilevel(self.limits, recipe, self.rng, self.monitor, bool(self.pool.members))
        with self.monitor.stage("multilevel"), suppress(OutOfTimeError):
            split = run.fresh(self.level)
            self._keep(
                self.search.with_flows(split, self.rng) if with_flows else split, "multilevel"
            )

    def _going_on(self) -> bool:
        return not self.pool.members or not (self.monitor.expired() or self.pool.solved)

    def _settled(self) -> bool:
        """Whether the cut is so near the relaxed value that little can be left to gain."""
        if self.relaxation is None or not self.search.rugged or self.pool.best.overload > 0:
            return False
        near = self.pool.best.value <= self.plan.settled * self.relaxation.value
        return near and is_decided(self.relaxation)

    def _keep(self, split: Split, stage: str) -> None:
        self.unrefined = min(self.unrefined, np.inf if split.unrefined is None else split.unrefined)
        self.pool.add(split, stage)

    def _offer(self, sides: np.ndarray, stage: str) -> None:
        """Take any two sides: repair them, refine them unless that is off, and keep them."""
        split = split_of(self.level, sides, self.monitor, self.team)
        if self.plan.refine:
            polish(self.level, split, self.limits, self.rng, self.monitor)
        else:
            Mover(self.level, self.limits, self.monitor).improve(split, self.rng, PASSES, 0)
        self._keep(split, stage)

    def _start(self, optional: bool) -> None:
        task, run = (self.level, self.limits, self.plan.passes), (self.rng, self.monitor)
        if self.search.rugged:
            self.relaxation = relax_directly(*task, self.plan.tolerance, *run, self.team)
        else:
            self.relaxation = relax_coarse_to_fine(*task, *run)
        if optional and self.relaxation.value == np.inf:
            # The time ran out before one pass, and a grown region beats random vectors.
            self.relaxation = None
            return
        for scores in islice(projections(self.relaxation, self.rng), self.plan.directions):
            self._offer(sweep_sides(self.level.csr, scores, self.limits), "low_rank")
            if self._settled() or not self._going_on():
                break

    def _paper_loop(self) -> None:
        from semicut.cuts.warm_loop import run_warm_loop

        self.paths = run_warm_loop(
            self.graph,
            self.level,
            self.limits,
            self.plan,
            self.pool.best.sides if self.pool.members else None,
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
    team: Team = SOLO,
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
    pipeline = _Pipeline(graph, limits, plan, rng, monitor, team)
    pipeline.run()
    best = pipeline.pool.best
    sides = rebalance(csr, best.sides, limits)
    if best.overload > 0 and plan.refine:
        repaired = polish(
            pipeline.level, split_of(pipeline.level, sides, monitor), limits, rng, monitor
        )
        sides = rebalance(csr, repaired.sides, limits)
    value = crossing_weight(csr, sides, team)
    if pipeline.unrefined < np.inf:
        monitor.values["cut_before_refinement"] = max(value, pipeline.unrefined)
    embed = None if pipeline.relaxation is None else pipeline.relaxation.vectors
    return Found(sides, value, pipeline.pool.stage, embed, pipeline.paths)
