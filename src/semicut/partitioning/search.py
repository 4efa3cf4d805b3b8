"""The method `semicut`: which starts are made, and what is tried when none gives valid parts."""

from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from semicut.errors import InfeasibleError
from semicut.flow.paths import Paths
from semicut.graph import Graph, cut_weight
from semicut.graph.core import NO_WEIGHTS
from semicut.initial.exhaustive import every_partition, lone_vertices
from semicut.initial.fixed import nearest_fixed
from semicut.initial.low_rank import Relaxation
from semicut.initial.previous import best_renumbering, completed
from semicut.paper.additions.settings import Additions
from semicut.paper.settings import PaperSettings
from semicut.partitioning import presets
from semicut.partitioning.evolution import Evolution
from semicut.partitioning.presets import PRESETS, Phase, Start, Step
from semicut.partitioning.problem import Problem
from semicut.runtime.arithmetic import dot
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL, ThreadPool
from semicut.state.constraints import Constraints

_PAPER_DEFAULTS = PaperSettings()
_ALL_ADDITIONS = Additions()


@dataclass(frozen=True)
class Plan:
    """A preset, and the caller's switches."""

    preset: str
    low_rank_start: bool = True
    multilevel: bool = True
    #: No preset runs the paper's loop, which did not pay for its time.
    paper_loop: bool = False
    refine: bool = True
    paper: PaperSettings = _PAPER_DEFAULTS
    additions: Additions = _ALL_ADDITIONS


class Found(NamedTuple):
    labels: np.ndarray
    value: float
    stage: str
    #: The vectors behind it, if there were any, and the paper's routed paths.
    embedding: Relaxation | np.ndarray | None = None
    paths: Paths | None = None


def _low_rank_alone(plan: Plan) -> Step:
    recipe = presets.POLISH if plan.refine else presets.UNREFINED
    return Step("low_rank", Start.LOW_RANK, recipe, required=True)


def _phases(plan: Plan, given: bool) -> tuple[Phase, ...]:
    """Return the preset's phases, less what is switched off. A given start gets only V-cycles."""
    phases = PRESETS[plan.preset]
    if not (plan.multilevel and plan.refine):
        opening = ((_low_rank_alone(plan),),) * (plan.low_rank_start and not given)
        enumerated = phases[-1].enumerated * plan.refine
        return (replace(phases[-1], opening=opening, repeated=(), enumerated=enumerated),)
    if plan.low_rank_start and not given:
        return phases

    def adapted(steps: tuple[Step, ...]) -> tuple[Step, ...]:
        kept = (each for each in steps if each.start is not Start.LOW_RANK)
        if not given:
            return tuple(kept)
        cycles = (each for each in kept if not each.recipe.packs)
        return tuple(each._replace(stage="refinement", start=Start.PARENTS) for each in cycles)

    return tuple(
        replace(
            each, opening=(*map(adapted, each.opening),), repeated=(*map(adapted, each.repeated),)
        )
        for each in phases
    )


def _enumerable(problem: Problem, most: int) -> bool:
    return problem.graph.n < most.bit_length() and problem.task.parts**problem.graph.n <= most


def _volumes(graph: Graph, rows: np.ndarray, parts: int) -> np.ndarray:
    inside = rows[:, None, :] == np.arange(parts)[:, None]
    beside = (inside @ (graph.adjacency().toarray() > 0)) & ~inside
    return dot(beside.sum(axis=1), graph.vertex_sizes)


def _enumerate(search: Evolution) -> None:
    """Offer assignments by rising strain and objective, until none can beat the best."""
    problem, aimed, wanted = search.problem, search.problem.aimed, search.problem.wanted
    fault, strain, value = search.kept[0].rank
    bound = np.inf if fault or strain or wanted.volume else value
    rows, loads, values = every_partition(problem.required, bound)
    values = _volumes(problem.graph, rows, aimed.parts) if wanted.volume else values
    if wanted.move_costs.size:
        values = values + dot(rows != wanted.initial, wanted.move_costs)
    strains = dot(abs(loads - loads.clip(aimed.floors, aimed.limits)), aimed.scales).sum(axis=1)
    for at in np.lexsort((values, strains.round(9))):
        fault, strain, value = search.kept[0].rank
        if not fault and (round(strains[at], 9), values[at]) >= (round(strain, 9), value):
            return
        search.offer(rows[at], "exhaustive")


def _run_paper_loop(search: Evolution, plan: Plan) -> Paths | None:
    from semicut.partitioning.warm_loop import run_warm_loop

    step = _low_rank_alone(plan)
    if plan.low_rank_start and search.relaxation is None:
        search.play([step])
    offer = partial(search.offer, stage="paper_loop", recipe=step.recipe)
    with search.monitor.stage("paper_loop"):
        budget = presets.PAPER_WORK[plan.preset]
        return run_warm_loop(search, plan.paper, plan.additions, budget, offer)


def _begin(search: Evolution, start: tuple[np.ndarray, str] | None) -> None:
    """Keep what the caller brings: another method's parts, initial ones, or fixed vertices."""
    problem, monitor = search.problem, search.monitor
    if start is not None:
        search.offer(*start, presets.UNREFINED)
        monitor.count("vertices_repaired", int(np.sum(search.kept[0].labels != start[0])))
        monitor.recorder.values["cut_before_refinement"] = search.kept[0].rank.objective
    elif problem.wanted.initial is not None:
        search.offer(completed(problem.aimed, problem.wanted.initial, search.rng), "initial")
    elif problem.wanted.fixed.size:
        search.offer(nearest_fixed(problem.aimed, search.rng), "fixed")
    # However little time there is, a start that is out of balance must be repaired once.
    if start is None and search.kept and (any(search.kept[0].rank[:2]) or search.stage == "fixed"):
        search.play([Step("refinement", Start.PARENTS, presets.QUICK)])


def _try_fresh_parts(search: Evolution, plan: Plan, rng: np.random.Generator) -> None:
    """Offer what the same call finds without initial parts, numbered to move least."""
    problem, homes, costs = (
        search.problem,
        search.problem.wanted.initial,
        search.problem.wanted.move_costs,
    )
    assert homes is not None
    wanted = replace(problem.wanted, initial=None, move_costs=NO_WEIGHTS)
    with suppress(InfeasibleError), search.monitor.stage("fresh"):
        fresh = find_parts(problem.graph, wanted, plan, rng, search.monitor.aside(), search.pool)
        labels = best_renumbering(
            problem.aimed, fresh.labels, homes, costs if costs.size else np.ones(homes.size)
        )
        search.offer(labels, "fresh")
        search.offer(labels, "fresh", presets.POLISH)
        search.cycle(labels, "fresh", presets.PLAIN)


def _try_harder(search: Evolution) -> None:
    if _enumerable(search.problem, presets.DEFAULT.enumerated):
        return _enumerate(search)
    for _ in range(0 if search.problem.wanted.plain else presets.RETRIES):
        if search.kept[0].rank.fault and not search.monitor.expired():
            search.play([Step("retry", Start.FRESH, presets.PLAIN)])


def find_parts(
    graph: Graph,
    wanted: Constraints,
    plan: Plan,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool = SERIAL,
    start: tuple[np.ndarray, str] | None = None,
) -> Found:
    """Return valid parts with a small cut. It is a heuristic; only a certificate proves anything.

    `start`, the labels and the name of another method, is repaired, and refined if `plan` says so.

    Raises
    ------
    InfeasibleError
        If no parts were found that meet every constraint.
    """
    problem, paths = Problem(graph, wanted, plan.refine), None
    phases = _phases(plan, given := start is not None or wanted.initial is not None)
    search, fresh_rng = Evolution(problem, phases[0], rng, monitor, pool), None
    if wanted.initial is not None:
        search.monitor, fresh_rng = monitor.within(presets.INITIAL_SHARE), deepcopy(rng)
    _begin(search, start)
    for phase in phases:
        # Enumeration settles a cut sooner than repeated steps.
        exact = start is None and _enumerable(problem, phase.enumerated)
        search.run(replace(phase, repeated=()) if exact else phase)
        if plan.paper_loop and phase is phases[0] and not given and not search.done:
            paths = _run_paper_loop(search, plan)
        if exact:
            _enumerate(search)
    if phases[-1].repeated and not given and (labels := lone_vertices(problem.aimed)) is not None:
        search.offer(labels, "lone_vertices")
    search.monitor = monitor
    if fresh_rng and (search.kept[0].rank.fault or not search.done):
        _try_fresh_parts(search, plan, fresh_rng)
    if search.kept[0].rank.fault:
        _try_harder(search)
    (fault, _, value), labels = search.kept[0]
    if fault:
        raise problem.failure(labels[: graph.n], monitor.expired())
    if search.settled and len(search.best_by_step) == 1:
        monitor.count("stopped_early")
    if wanted.volume or wanted.move_costs.size:
        value = cut_weight(graph, labels[: graph.n])
    return Found(labels[: graph.n], float(value), search.stage, search.relaxation, paths)
