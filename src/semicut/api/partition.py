"""`semicut.partition`."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from semicut.api.evaluate import part_sizes
from semicut.api.methods import Method
from semicut.api.options import check_options, thread_count
from semicut.checks import check_whole
from semicut.graph import Graph
from semicut.graph.balance import check_balance_options
from semicut.graph.convert import convert
from semicut.graph.metrics import optimality_gap
from semicut.graph.parts import volume
from semicut.initial.low_rank import Relaxation
from semicut.partitioning.search import Found
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.runtime.trace import ProgressCallback, Trace
from semicut.state.constraints import checked_constraints, describe_miss, implied_parts

if TYPE_CHECKING:
    from semicut.certificate import Certificate

# With a certificate to follow, the search gets this share of a time limit.
SEARCH_SHARE = 0.4
# Beyond this many vertices a result does not carry its embedding, which would dwarf it.
_EMBEDDED_VERTICES = 200_000


@dataclass(frozen=True, eq=False)
class Partition:
    """Balanced parts of a graph.

    Attributes
    ----------
    labels : ndarray
        Each vertex's part, from 0.
    value : float
        The weight of the edges between parts.
    sizes : tuple
        Each part's vertex weight, by default its number of vertices; a tuple of them where
        vertices have several weights.
    trace : Trace
        The stage that found the parts, and what the run counted.
    certificate, lower_bound, failure_probability
        None unless a certificate was asked for. No parts within the same limits cut less than
        `lower_bound`; the verifier confirmed that, erring with at most `failure_probability`.
    embedding : ndarray or None
        One vector per vertex, where the method made them and the graph is not very large.
    volume : float or None
        The volume, where that was the objective.
    """

    labels: np.ndarray = field(repr=False)
    value: float
    sizes: tuple[Any, ...]
    trace: Trace = field(repr=False)
    certificate: "Certificate | None" = field(default=None, repr=False)
    lower_bound: float | None = None
    failure_probability: float | None = field(default=None, repr=False)
    embedding: np.ndarray | None = field(default=None, repr=False)
    volume: float | None = None

    @property
    def gap(self) -> float | None:
        """value / lower_bound - 1: at most this share above the optimum.

        None without a bound, and where the objective is the volume, of which nothing is proven.
        """
        if self.lower_bound is None or self.volume is not None:
            return None
        return optimality_gap(self.value, self.lower_bound)

    @property
    def optimal(self) -> bool:
        """Whether the gap is 0: no cut within the same limits is smaller."""
        return self.gap == 0


def _embedding(found: Found) -> np.ndarray | None:
    if found.labels.size > _EMBEDDED_VERTICES:
        return None
    return found.embedding.vectors() if isinstance(found.embedding, Relaxation) else found.embedding


def _proof(
    graph: Graph, limits: np.ndarray, found: Found, method: Method, monitor: Monitor
) -> tuple["Certificate | None", float, float]:
    """Bound the cut under the first weight's limits alone, which holds under the rest too."""
    from semicut.bounds.certify import certify_balanced

    if len(limits) == 1:
        # One part cuts nothing, which needs no certificate.
        return None, 0.0, 0.0
    certificate, verdict = certify_balanced(
        graph if graph.constraints == 1 else graph.with_vertex_weights(graph.weight_table[0]),
        limits[:, 0].tolist(),
        found.labels.astype(np.int64),
        preset=method.preset,
        rng=method.rng,
        monitor=monitor,
        pool=method.pool,
        embedding=_embedding(found) if len(limits) == 2 else None,
        paths=found.paths,
    )
    return certificate, verdict.lower_bound, verdict.failure_probability


def partition(
    graph: Any,
    parts: int | None = None,
    *,
    imbalance: float | Sequence[float] | None = None,
    balance: float | None = None,
    shortfall: float | None = None,
    shares: ArrayLike | None = None,
    fixed: ArrayLike | None = None,
    connected: bool = False,
    objective: str = "cut",
    initial: ArrayLike | None = None,
    move_cost: ArrayLike = 0,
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
    """Cut a graph into `parts` non-empty parts, each within `imbalance` of W / parts.

    Where vertices have several weights, that holds for each. `semicut` and the peers find all
    parts at once, and the other methods bisect recursively.

    Parameters
    ----------
    parts : int, optional
        By default as many as there are `shares`, or as `initial` numbers; or else two.
    imbalance : float, or one for each kind of vertex weight
    shortfall : float, default `imbalance`
        No part weighs less than ⌊(1 - shortfall)·⌊W / parts⌋⌋; 1 leaves only the upper limit. The
        default floor is approached as nearly as can be, with a note, where it cannot be met.
    shares : one positive number for each part, or a row of one for each kind of weight
        Scaled to sum to 1; part i has the target shares[i]·W in place of W / parts.
    fixed : a part for each vertex, or -1 where it is free
    connected : bool
        Whether every part must be connected.
    objective : {"cut", "volume"}
        The volume sums, over the vertices, their size times the other parts that hold a
        neighbour. The result's `value` is the cut in either case.
    initial : a part for each vertex
        Improve these parts and keep their numbers. If they are valid, the objective never rises,
        and it is never above that of fresh parts. -1, and any label of `parts` or more, marks a
        vertex that joins any part at no cost.
    move_cost : float, or one for each vertex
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
    if parts is not None:
        check_whole("parts", parts, 1)
    check_balance_options(imbalance, balance, shortfall)
    check_options(method, preset, seed, threads, time_limit, settings)
    monitor, rng = Monitor.start(time_limit, progress), np.random.default_rng(seed)
    with ThreadPool(thread_count(threads)) as pool:
        graph = convert(graph, pool=pool)
        parts = implied_parts(graph.n, shares, initial) if parts is None else int(parts)
        check_whole("parts", parts, 1)
        asked = shortfall, shares, fixed, connected, objective, initial, move_cost
        wanted = checked_constraints(graph, parts, imbalance, balance, *asked)
        searching = monitor.within(SEARCH_SHARE) if certify else monitor
        solver = Method(method, preset, refine, settings, rng, searching, pool)
        found = (
            solver.solve(graph, wanted, certify)
            if parts > 1
            else Found(np.zeros(graph.n), 0.0, "whole")
        )
        # Signed and wide, so that users' arithmetic on labels does not wrap around.
        labels = found.labels.astype(np.int64)
        loads = np.array(sizes := part_sizes(graph, labels, parts), float).reshape(parts, -1)
        if miss := describe_miss(loads, wanted.floors, wanted.limits):
            logging.getLogger("semicut").warning(
                "note: found no way to make the parts more even: %s", miss
            )
        limits = wanted.limits if not miss or np.all(loads <= wanted.limits) else wanted.most
        proof: tuple[Any, Any, Any] = (
            _proof(graph, limits, found, solver, monitor) if certify else (None, None, None)
        )
    monitor.recorder.values.setdefault("cut_before_refinement", found.value)
    extras = _embedding(found), volume(graph, labels) if wanted.volume else None
    return Partition(labels, found.value, sizes, monitor.trace(found.stage), *proof, *extras)
