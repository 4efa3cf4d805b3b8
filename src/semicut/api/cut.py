"""`semicut.balanced_cut`."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from semicut.api.bounded import Bounded
from semicut.api.methods import Method
from semicut.api.options import check_options, thread_count
from semicut.graph import part_weights, side_limits
from semicut.graph.balance import check_balance_options
from semicut.graph.convert import convert
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.runtime.trace import ProgressCallback, Trace

if TYPE_CHECKING:
    from semicut.certificate import Certificate

# With a certificate to follow, the search gets this share of a time limit.
SEARCH_SHARE = 0.4
# Beyond this many vertices a result does not carry its embedding, which would dwarf it.
_EMBEDDED_VERTICES = 200_000


@dataclass(frozen=True, eq=False)
class Cut(Bounded):
    """A balanced cut.

    Attributes
    ----------
    labels : ndarray of 0 and 1, one entry per vertex
    value : float
        The weight of the edges between the sides.
    sizes : tuple
        Each side's vertex weight, which by default is its number of vertices.
    trace : Trace
        The stage that found the cut, and what the run counted.
    certificate, lower_bound, failure_probability
        None unless a certificate was asked for. No cut this balanced is below `lower_bound`;
        the verifier confirmed that, erring with at most `failure_probability`.
    embedding : ndarray or None
        One vector per vertex, where the method made them and the graph is not very large.
    """

    labels: np.ndarray = field(repr=False)
    value: float
    sizes: tuple[float, ...]
    trace: Trace = field(repr=False)
    certificate: "Certificate | None" = field(default=None, repr=False)
    lower_bound: float | None = None
    failure_probability: float | None = field(default=None, repr=False)
    embedding: np.ndarray | None = field(default=None, repr=False)


def balanced_cut(
    graph: Any,
    *,
    imbalance: float | None = None,
    balance: float | None = None,
    method: str = "semicut",
    preset: str = "default",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    certify: bool = False,
    progress: ProgressCallback | None = None,
    refine: bool | None = None,
    **settings: Any,
) -> Cut:
    """Cut a graph into two balanced sides, across as little edge weight as can be found.

    Parameters
    ----------
    graph : Graph, SciPy sparse array or matrix, NumPy matrix, igraph or NetworkX graph
    imbalance : float, default 0.03
        Each side weighs at most (1 + imbalance)·⌈W / 2⌉, where W is the total vertex weight.
    balance : float
        In place of `imbalance`: the lighter side weighs at least min(⌈balance·W⌉, ⌊W / 2⌋).
    method : {"semicut", "paper", "sherman", "mmv", "spectral", "random", "metis", "kahip", \
"kaminpar", "mtkahypar"}
    preset : {"fast", "default", "strong"}
        The effort spent on the cut and on the certificate.
    seed, threads : int
        A seed gives the same cut on any number of threads, unless the time limit intervenes.
        By default every core is used, up to eight.
    time_limit : float
        Seconds after which the best cut so far is returned. The peers cannot be stopped.
    certify : bool
        Also prove a lower bound on every cut of this balance.
    progress : callable
        Called now and then with an object that has `stage`, `seconds` and `best`.
    refine : bool
        Whether to improve the cut by local moves; by default only `semicut` does.
    **settings
        The paper's knobs (`kappa`, `d`, `p`, `T`, `epsilon`, `delta`, `alpha`, ...), the
        pipeline's switches (`low_rank_start`, `multilevel`, `paper_loop`), or a peer's `mode`.

    Raises
    ------
    InputError
        If the graph or an option cannot be used.
    InfeasibleError
        If no cut that meets the balance was found.

    Examples
    --------
    >>> triangles = np.kron(np.eye(2), np.ones((3, 3))) - np.eye(6)
    >>> triangles[2, 3] = triangles[3, 2] = 1
    >>> cut = balanced_cut(triangles)
    >>> cut.value, cut.sizes
    (1.0, (3, 3))
    """
    check_balance_options(imbalance, balance)
    check_options(method, preset, seed, threads, time_limit, settings)
    monitor, rng = Monitor.start(time_limit, progress), np.random.default_rng(seed)
    searching = monitor.within(SEARCH_SHARE) if certify else monitor
    with ThreadPool(thread_count(threads)) as pool:
        graph = convert(graph, pool=pool)
        limits = side_limits(graph, imbalance, balance)
        solver = Method(method, preset, refine, settings, rng, searching, pool)
        found = solver.bisect(graph, limits, keep_paths=certify)
    monitor.recorder.values.setdefault("cut_before_refinement", found.value)
    embedding = found.embedding if graph.n <= _EMBEDDED_VERTICES else None
    proof: dict[str, Any] = {}
    if certify:
        from semicut.bounds.certify import certify_balanced

        with ThreadPool(thread_count(threads)) as pool:
            certificate, verdict = certify_balanced(
                graph,
                limits,
                found.sides,
                preset=preset,
                rng=rng,
                monitor=monitor,
                pool=pool,
                embedding=embedding,
                paths=found.paths,
            )
        proof = {
            "certificate": certificate,
            "lower_bound": verdict.lower_bound,
            "failure_probability": verdict.failure_probability,
        }
    # Signed and wide, so that users' arithmetic on labels does not wrap around.
    labels = found.sides.astype(np.int64)
    sizes, trace = part_weights(graph, labels), monitor.trace(found.stage)
    return Cut(labels, found.value, sizes, trace, embedding=embedding, **proof)
