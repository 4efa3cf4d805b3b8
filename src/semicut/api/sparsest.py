"""Sparsest cut."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from semicut.api.cut import balanced_cut
from semicut.api.options import check_options, thread_count
from semicut.api.partition import SEARCH_SHARE
from semicut.errors import InfeasibleError
from semicut.graph import Graph, as_graph, cut_weight, part_weights
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.runtime.trace import ProgressCallback, Trace
from semicut.sparsest.batch import Batch, BestSplits
from semicut.sparsest.pockets import best_vertex, plain_sparsest
from semicut.sparsest.search import find_sparsest

if TYPE_CHECKING:
    from semicut.certificate import Certificate


@dataclass(frozen=True, eq=False)
class SparsestCut:
    #: 1 on the lighter side, 0 on the other.
    labels: np.ndarray = field(repr=False)
    #: The weight of the edges between the sides.
    value: float
    #: Each side's vertex weight: by default its vertices, and with `conductance` its degrees.
    sizes: tuple[float, ...]
    #: value / (sizes[0]·sizes[1]).
    sparsity: float
    #: The value over the smaller of the sides' degree sums; 0 if no edge is cut.
    conductance: float
    trace: Trace = field(repr=False)
    certificate: "Certificate | None" = field(default=None, repr=False)
    #: No cut has a lower sparsity than this.
    lower_bound: float | None = None
    #: The chance that the bound is false; 0 where its check used no randomness.
    failure_probability: float | None = None


def _over_balances(graph: Graph, monitor: Monitor, **options: Any) -> np.ndarray:
    """Return the sparsest of a balanced-cut method's answers at balances that halve."""
    best = BestSplits(Batch.whole(graph.csr), np.zeros(1))
    balance, values = 0.4, monitor.recorder.values
    while True:
        time_limit = max(monitor.remaining(), 1e-9)
        monitor.report(f"balance {balance:g}")
        with suppress(InfeasibleError):
            cut = balanced_cut(graph, balance=balance, time_limit=time_limit, **options)
            best.offer(cut.labels.astype(np.uint8))
            monitor.recorder.counts.update(cut.trace.counts)
            if seconds := cut.trace.values.get("peer_seconds"):
                values["peer_seconds"] = values.get("peer_seconds", 0.0) + seconds
        if balance * graph.n <= 1 or monitor.expired():
            break
        balance /= 2
    if np.isinf(best.ratios[0]):
        best.offer(best_vertex(graph.csr))
    return best.sides


def sparsest_cut(
    graph: Any,
    *,
    conductance: bool = False,
    method: str = "semicut",
    preset: str = "default",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    certify: bool = False,
    progress: ProgressCallback | None = None,
    **settings: Any,
) -> SparsestCut:
    """Find a cut S of low sparsity cut(S) / (|S|·|V∖S|), searching over all balances.

    |S| is the side's vertex weight, and must be positive. The answer of the method `semicut` is
    optimal for disconnected graphs and up to 16 vertices; otherwise only `certify` proves
    anything. Other methods of `balanced_cut` run at the balances 0.4, 0.2, 0.1 and so on.

    Parameters
    ----------
    conductance : bool
        Take degrees as vertex weights. The sparsest cut then has at most twice the least
        conductance.
    certify : bool
        Also prove a lower bound on the sparsity.

    The other options are those of `balanced_cut`.

    Examples
    --------
    >>> path = np.eye(4, k=1)
    >>> cut = sparsest_cut(path + path.T)
    >>> cut.value, cut.sizes, cut.sparsity
    (1.0, (2, 2), 0.25)
    """
    check_options(method, preset, seed, threads, time_limit, settings)
    monitor, rng = Monitor.start(time_limit, progress), np.random.default_rng(seed)
    searching = monitor.within(SEARCH_SHARE) if certify else monitor
    graph = as_graph(graph)
    if conductance:
        graph = graph.with_vertex_weights(graph.degrees)
    if np.count_nonzero(graph.vertex_weights) < 2:
        need = "an edge" if conductance else "two vertices of positive weight"
        raise InfeasibleError(f"no cut has a sparsity: that needs {need}")

    with monitor.stage("search"), ThreadPool(thread_count(threads)) as pool:
        if (sides := plain_sparsest(graph)) is not None:
            stage = "components"
        elif method == "semicut":
            sides, stage = find_sparsest(graph, preset, rng, searching, pool)
        else:
            given = {"method": method, "preset": preset, "seed": seed, "threads": threads}
            sides, stage = _over_balances(graph, searching, **given, **settings), method
    sizes = part_weights(graph, sides)
    if sizes[0] < sizes[1]:
        sides, sizes = 1 - sides, sizes[::-1]

    proof: tuple[Any, ...] = ()
    if certify:
        from semicut.bounds.certify import certify_sparsest

        with ThreadPool(thread_count(threads)) as pool:
            certificate, verdict = certify_sparsest(
                graph, sides, preset=preset, rng=rng, monitor=monitor, pool=pool
            )
        proof = certificate, verdict.lower_bound, verdict.failure_probability
    value = cut_weight(graph, sides)
    volume = float(np.bincount(sides, graph.degrees).min())
    scores = value / (sizes[0] * sizes[1]), value / volume if value else 0.0
    labels = sides.astype(np.int64)
    return SparsestCut(labels, value, sizes, *scores, monitor.trace(stage), *proof)
