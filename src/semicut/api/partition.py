"""`semicut.partition`."""

import math
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from semicut.api.methods import Method
from semicut.api.options import check_options, thread_count
from semicut.baselines.peers import PEER_MODULES
from semicut.checks import check_whole
from semicut.cuts.kway import recursive_parts
from semicut.cuts.kway_refine import refine_parts
from semicut.cuts.kway_repair import repair_parts
from semicut.cuts.presets import PRESETS
from semicut.graph import Graph, Limits, cut_weight, part_limit, part_weights
from semicut.graph.balance import check_balance_options, check_partitionable
from semicut.graph.convert import convert
from semicut.monitor import Monitor, ProgressCallback, Trace
from semicut.team import Team

# Under a time limit, a thorough run follows the quick one if this many times as long is left.
_SECOND_RUN = 3


@dataclass(frozen=True, eq=False)
class Partition:
    """Each vertex's part, the weight of the edges between parts, and each part's weight."""

    labels: np.ndarray = field(repr=False)
    value: float
    sizes: tuple[float, ...]
    trace: Trace = field(repr=False)


def _by_bisection(graph: Graph, parts: int, limit: float, method: Method) -> np.ndarray:
    def bisector(subgraph: Graph, limits: Limits) -> np.ndarray:
        share = (subgraph.m + 1) / (graph.m + 1)
        return replace(method, share=share).bisect(subgraph, limits).sides

    monitor, quick = method.monitor, method.name == "semicut" and method.preset == "fast"
    candidates = []
    if method.name == "semicut" and not quick and math.isfinite(monitor.time_limit):
        # Rationed too finely, a thorough search does worse than a quick one that finishes.
        candidates.append(_by_bisection(graph, parts, limit, replace(method, preset="fast")))
    if not candidates or monitor.remaining() > _SECOND_RUN * monitor.elapsed():
        labels = recursive_parts(graph, parts, limit, bisector, monitor, ration=not quick)
        candidates.append(repair_parts(graph, labels, parts, limit, monitor))
    return min(candidates, key=partial(cut_weight, graph))


def _many_parts(graph: Graph, parts: int, limit: float, method: Method) -> np.ndarray:
    monitor = method.monitor
    if method.name in PEER_MODULES:
        labels = repair_parts(graph, method.run_peer(graph, parts, limit), parts, limit, monitor)
    else:
        labels = _by_bisection(graph, parts, limit, method)
    monitor.values["cut_before_refinement"] = cut_weight(graph, labels)
    if method.refine or (method.refine is None and method.name == "semicut"):
        with monitor.stage("pairs"):
            rounds = PRESETS[method.preset].pair_rounds
            labels = refine_parts(graph, labels, limit, rounds, method.rng, monitor)
    return labels


def partition(
    graph: Any,
    parts: int = 2,
    *,
    imbalance: float | None = None,
    balance: float | None = None,
    method: str = "semicut",
    preset: str = "default",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
    refine: bool | None = None,
    **settings: Any,
) -> Partition:
    """Cut a graph into `parts` non-empty parts, each of at most (1 + imbalance)·⌈W / parts⌉.

    The parts come from recursive bisection and are then improved in pairs; the peers use their
    own k-way methods. The options and errors are those of `balanced_cut`.

    Examples
    --------
    >>> ring = np.roll(np.eye(12), 1, axis=1)
    >>> result = partition(ring + ring.T, parts=3)
    >>> result.value, result.sizes
    (3.0, (4, 4, 4))
    """
    check_whole("parts", parts, 1)
    check_balance_options(imbalance, balance)
    check_options(method, preset, seed, threads, time_limit, settings)
    monitor, rng, parts = Monitor(time_limit, progress), np.random.default_rng(seed), int(parts)
    with Team(thread_count(threads)) as team:
        graph = convert(graph, team=team)
        limit = part_limit(graph, parts, imbalance, balance)
        check_partitionable(graph, parts, limit)
        solver = Method(method, preset, refine, settings, rng, monitor, team)
        if parts == 1:
            labels, stage = np.zeros(graph.n, dtype=np.int64), "whole"
        elif parts == 2:
            found = solver.bisect(graph, Limits(limit, limit))
            labels, stage = found.sides.astype(np.int64), found.stage
        else:
            labels = _many_parts(graph, parts, limit, solver)
            stage = method if method in PEER_MODULES else "recursive_bisection"
    sizes = part_weights(graph, labels, parts)
    return Partition(labels, cut_weight(graph, labels), sizes, monitor.trace(stage))
