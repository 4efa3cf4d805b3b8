"""Build a lower-bound certificate for a cut, and have it verified."""

import numpy as np
from threadpoolctl import ThreadpoolController

from semicut.bounds.effort import EFFORTS, Budget
from semicut.bounds.problem import Problem, pose
from semicut.bounds.rows import RANK
from semicut.bounds.sealing import seal
from semicut.bounds.search import find_candidates
from semicut.certificate import Certificate, Instance, Verdict, check
from semicut.flow.paths import Paths
from semicut.graph import Graph, Limits
from semicut.monitor import Monitor

_BLAS = ThreadpoolController().select(user_api="blas")


def _blank(problem: Problem) -> Certificate:
    """Return the certificate of the bound 0."""
    return Certificate(
        kind=problem.kind,
        fingerprint=problem.instance.fingerprint(),
        claim=0.0,
        side_limit=problem.side_limit,
        cap=problem.cap,
        z=0.0,
        y=np.zeros(problem.n),
        path_sizes=np.empty(0, np.int32),
        path_vertices=np.empty(0, np.int32),
        path_amounts=np.empty(0),
        spectrum_low=1.0,
        spectrum_high=2.0,
    )


def _start(sides: np.ndarray, embedding: np.ndarray | None, rng: np.random.Generator) -> np.ndarray:
    """Return vectors near the cut, with enough noise to use every dimension."""
    vectors = rng.standard_normal((sides.size, RANK), np.float32) * np.float32(0.2)
    vectors[:, 0] += np.where(sides, 1, -1)
    if embedding is not None and np.all(np.abs(embedding) <= 10):
        columns = embedding[:, : RANK - 1]
        vectors[:, 1 : 1 + columns.shape[1]] += columns / 2
    return vectors


def _promising(estimate: float, proved: float, budget: Budget) -> bool:
    """Whether one more proof is worth its time, though estimates run high."""
    if budget.too_late() or (proved > 0 and budget.expired()):
        return False
    return estimate > proved * (1 + max(4 * budget.effort.slack, budget.tolerance))


def _certify(
    problem: Problem,
    vectors: np.ndarray,
    paths: Paths | None,
    preset: str,
    rng: np.random.Generator,
    monitor: Monitor,
) -> tuple[Certificate, Verdict]:
    blank = _blank(problem)
    best = blank, check(problem.instance, blank)
    budget = Budget(EFFORTS[preset], monitor, problem.n, problem.instance.tails.size)
    if problem.ceiling == 0 or budget.too_late():
        return best
    # BLAS sums in another order on more threads. A step that overflows is simply not taken.
    with _BLAS.limit(limits=1), np.errstate(all="ignore"):
        proved = 0.0
        for candidate in find_candidates(problem, vectors, paths, budget, rng):
            if not _promising(candidate.estimate, proved, budget):
                break
            dual = candidate.solve()
            if _promising(dual.estimate, proved, budget):
                sealed = seal(problem, blank, dual, budget, rng)
                if sealed is not None and sealed[1].lower_bound > best[1].lower_bound:
                    best, proved = sealed, problem.bound(sealed[0].y, sealed[0].z)
    return best


def certify_balanced(
    graph: Graph,
    limits: Limits,
    sides: np.ndarray,
    *,
    preset: str,
    rng: np.random.Generator,
    monitor: Monitor,
    embedding: np.ndarray | None = None,
    paths: Paths | None = None,
) -> tuple[Certificate, Verdict]:
    """Return a verified lower bound on every cut within `limits`.

    `sides`, the best cut known, sets the scale and says when to stop; `embedding` and `paths`
    are a start. Bad ones can weaken the bound but cannot make it false.
    """
    with monitor.stage("certificate"):
        instance = Instance(*graph.edges(), graph.vertex_weights)
        problem = pose(instance, "balanced", float(max(limits)), sides)
        return _certify(problem, _start(sides, embedding, rng), paths, preset, rng, monitor)


def certify_sparsest(
    graph: Graph, sides: np.ndarray, *, preset: str, rng: np.random.Generator, monitor: Monitor
) -> tuple[Certificate, Verdict]:
    """Return a verified lower bound on cut / (w(S)·w(V∖S)), over sides of positive weight."""
    with monitor.stage("certificate"):
        problem = pose(Instance(*graph.edges(), graph.vertex_weights), "sparsest", 0.0, sides)
        return _certify(problem, _start(sides, None, rng), None, preset, rng, monitor)
