"""`semicut.partition`."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from semicut.api.bounded import Bounded
from semicut.api.cut import SEARCH_SHARE
from semicut.api.evaluate import part_sizes
from semicut.api.methods import Method
from semicut.api.options import check_options, parts_plan_for, thread_count
from semicut.baselines.peers import PEER_MODULES
from semicut.checks import check_whole
from semicut.errors import InputError
from semicut.graph import Graph, Limits, cut_weight
from semicut.graph.balance import check_balance_options
from semicut.graph.convert import convert
from semicut.partitioning.constrained import ConstrainedSearch
from semicut.partitioning.recursive import recursive_parts
from semicut.refinement.bin_packing import repair_parts
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.runtime.trace import ProgressCallback, Trace
from semicut.state.constraints import Constraints, checked_constraints

if TYPE_CHECKING:
    from semicut.certificate import Certificate


@dataclass(frozen=True, eq=False)
class Partition(Bounded):
    """Each vertex's part, the weight of the edges between parts, and each part's weight."""

    labels: np.ndarray = field(repr=False)
    value: float
    #: A tuple for each part where vertices have several weights.
    sizes: tuple[Any, ...]
    trace: Trace = field(repr=False)
    #: With `certify`: no parts within the same limits cut less than `lower_bound`.
    certificate: "Certificate | None" = field(default=None, repr=False)
    lower_bound: float | None = None
    failure_probability: float | None = field(default=None, repr=False)


def _proof(
    graph: Graph, wanted: Constraints, labels: np.ndarray, method: Method, monitor: Monitor
) -> tuple["Certificate", float, float]:
    """Bound the cut under the first weight's limits alone, which holds under the rest too."""
    from semicut.bounds.certify import certify_balanced

    certificate, verdict = certify_balanced(
        graph.with_vertex_weights(graph.weight_table[0]),
        wanted.limits[:, 0].tolist(),
        labels,
        preset=method.preset,
        rng=method.rng,
        monitor=monitor,
        pool=method.pool,
    )
    return certificate, verdict.lower_bound, verdict.failure_probability


def _by_bisection(graph: Graph, parts: int, limit: float, method: Method) -> np.ndarray:
    def bisector(subgraph: Graph, limits: Limits, monitor: Monitor) -> np.ndarray:
        share = (subgraph.m + 1) / (graph.m + 1)
        return replace(method, share=share, monitor=monitor).bisect(subgraph, limits).sides

    return recursive_parts(graph, parts, limit, bisector, method.monitor)


def _many_parts(graph: Graph, wanted: Constraints, method: Method) -> tuple[np.ndarray, float, str]:
    monitor, parts, limit = method.monitor, len(wanted.limits), float(wanted.limits[0, 0])
    plan = parts_plan_for(method.name, method.preset, method.refine, method.settings)
    bisects = not plan.rounds or plan.rounds[0][0].recombines
    if bisects and not wanted.plain:
        raise InputError(
            "shares, several weights, fixed, connected, objective and initial need the method "
            "semicut, with multilevel and refine on and without the paper's loop"
        )
    plan = plan if wanted.initial is None else plan.for_given_start()
    search = ConstrainedSearch(graph, wanted, plan, monitor, method.pool)
    if bisects:
        peer = method.name in PEER_MODULES
        labels = (
            method.run_peer(graph, parts, limit)
            if peer
            else _by_bisection(graph, parts, limit, method)
        )
        labels = repair_parts(graph, labels, parts, limit, monitor)
        monitor.recorder.values["cut_before_refinement"] = cut_weight(graph, labels)
        search.offer(labels, method.name if peer else "recursive_bisection")
    return search.run(method.rng)


def partition(
    graph: Any,
    parts: int = 2,
    *,
    imbalance: float | None = None,
    balance: float | None = None,
    shares: ArrayLike | None = None,
    fixed: ArrayLike | None = None,
    connected: bool = False,
    objective: str = "cut",
    initial: ArrayLike | None = None,
    move_cost: float = 0,
    method: str = "semicut",
    preset: str = "default",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    certify: bool = False,
    progress: ProgressCallback | None = None,
    refine: bool | None = None,
    **settings: Any,
) -> Partition:
    """Cut a graph into `parts` non-empty parts, each of at most (1 + imbalance)·⌈W / parts⌉.

    Where vertices have several weights, that holds for each. `semicut` and the peers find all
    parts at once, and the other methods bisect recursively.

    Parameters
    ----------
    shares : one positive number for each part
        Scaled to sum to 1; part i weighs at most (1 + imbalance)·⌈shares[i]·W⌉.
    fixed : a part for each vertex, or -1 where it is free
    connected : bool
        Whether every part must be connected.
    objective : {"cut", "volume"}
        The volume sums, over the vertices, the other parts that hold a neighbour. The result's
        `value` is the cut in either case.
    initial : a part for each vertex
        Improve these parts and keep their numbers. If they are valid, the objective never rises.
    move_cost : float
        What each vertex that leaves its `initial` part adds to the objective.
    certify : bool
        Also prove a lower bound on the cut. It uses only the limits of the first vertex weight,
        so other constraints may keep the optimum well above it.

    The other options are those of `balanced_cut`.

    Raises
    ------
    InfeasibleError
        If no parts were found that meet every constraint; it names one that was missed.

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
    monitor, rng, parts = (
        Monitor.start(time_limit, progress),
        np.random.default_rng(seed),
        int(parts),
    )
    with ThreadPool(thread_count(threads)) as pool:
        graph = convert(graph, pool=pool)
        asked = shares, fixed, connected, objective, initial, move_cost
        wanted = checked_constraints(graph, parts, imbalance, balance, *asked)
        searching = monitor.within(SEARCH_SHARE) if certify else monitor
        solver = Method(method, preset, refine, settings, rng, searching, pool)
        if parts == 1:
            labels, value, stage = np.zeros(graph.n), 0.0, "whole"
        elif parts == 2 and wanted.plain:
            labels, value, stage, *_ = solver.bisect(graph, Limits(*wanted.limits[:, 0].tolist()))
        else:
            labels, value, stage = _many_parts(graph, wanted, solver)
        labels = labels.astype(np.int64)
        proof: tuple[Any, ...] = ()
        if certify:
            # One part cuts nothing, which needs no certificate.
            proof = (
                _proof(graph, wanted, labels, solver, monitor) if parts > 1 else (None, 0.0, 0.0)
            )
    monitor.recorder.values.setdefault("cut_before_refinement", value)
    return Partition(labels, value, part_sizes(graph, labels, parts), monitor.trace(stage), *proof)
