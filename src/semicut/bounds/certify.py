"""Build a lower-bound certificate for a cut, and have it verified."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from threadpoolctl import ThreadpoolController

from semicut.bounds.effort import EFFORTS, ProofBudget
from semicut.bounds.margin import Proof, make_provable
from semicut.bounds.problem import Problem, pose
from semicut.bounds.rows import RANK
from semicut.bounds.search import find_candidates
from semicut.bounds.spectral import spectral_dual
from semicut.certificate import Certificate, Instance, Verdict, check
from semicut.certificate.verifier import connectivity_bound
from semicut.flow.paths import Paths
from semicut.graph import Graph
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL, ThreadPool

_BLAS = ThreadpoolController().select(user_api="blas")
#: An embedding has this many columns beyond the parts, within both limits.
_SPARE_COLUMNS, _MOST_COLUMNS, _MOST_ENTRIES = 7, 80, 3e7
#: The work for each vertex and edge of a proof's and a search's first step, which cannot be
#: stopped, and of the spectral bound.
_LEAST_WORK, _STARTING_WORK, _SPECTRAL_WORK = 300, 900, 4000


def _blank(problem: Problem) -> Certificate:
    """Return the certificate of the bound 0."""
    return Certificate(
        kind=problem.kind,
        fingerprint=problem.instance.fingerprint(),
        claim=0.0,
        side_limit=max(problem.limits),
        cap=problem.cap,
        z=0.0,
        y=np.zeros(problem.n),
        path_sizes=np.empty(0, np.int32),
        path_vertices=np.empty(0, np.int32),
        path_amounts=np.empty(0),
        spectrum_low=1.0,
        spectrum_high=2.0,
        limits=np.array(problem.limits if problem.parts > 2 else ()),
    )


def _start(
    problem: Problem, labels: np.ndarray, embedding: np.ndarray | None, rng: np.random.Generator
) -> np.ndarray:
    """Return vectors near the cut, with enough noise to use every dimension."""
    parts = problem.parts
    wanted = min(parts + _SPARE_COLUMNS + RANK - 1, _MOST_COLUMNS, _MOST_ENTRIES / problem.n)
    width = RANK * max(int(wanted) // RANK, 1)
    corners = np.eye(parts, width) if parts <= width else rng.standard_normal((parts, width))
    corners -= corners.mean(axis=0)
    corners /= np.linalg.norm(corners, axis=1, keepdims=True)
    vectors = rng.standard_normal((problem.n, width), np.float32) * np.float32(0.8 / width**0.5)
    vectors += corners.astype(np.float32)[labels[problem.order]]
    if embedding is not None and np.all(np.abs(embedding) <= 10):
        columns = embedding[problem.order, : RANK - 2]
        vectors[:, 2 : 2 + columns.shape[1]] += columns / 2
    return vectors


def _without_search(problem: Problem, blank: Certificate) -> Proof:
    """Prove what connectivity alone shows."""
    claim = connectivity_bound(problem.instance, problem.parts) if problem.balanced else 0.0
    if claim:
        blank = replace(blank, claim=claim, limits=np.array(problem.limits))
    value = problem.ceiling * claim / (problem.cap / 2) if claim else 0.0
    return Proof(blank, check(problem.instance, blank), value)


def _in_time(problem: Problem, work_each: int, budget: ProofBudget) -> bool:
    return budget.affordable() > work_each * (problem.n + len(problem.links))


def _promising(problem: Problem, estimate: float, proved: float, budget: ProofBudget) -> bool:
    """Whether one more proof is worth its time, though estimates run high."""
    worthwhile = proved * (1 + max(8 * budget.effort.slack, budget.tolerance))
    return estimate > worthwhile and _in_time(problem, _LEAST_WORK, budget)


def _searched(
    problem: Problem,
    blank: Certificate,
    vectors: np.ndarray,
    paths: Paths | None,
    budget: ProofBudget,
    rng: np.random.Generator,
) -> list[Proof]:
    proofs: list[Proof] = []
    proved = 0.0
    for candidate in find_candidates(problem, vectors, paths, budget, rng):
        if not _promising(problem, candidate.estimate, proved, budget):
            break
        dual = candidate.solve()
        if dual.estimate > proved and (proof := make_provable(problem, blank, dual, budget, rng)):
            proofs.append(proof)
            proved = max(proved, proof.value)
    if (budget.hurried or not proofs) and _in_time(problem, _SPECTRAL_WORK, budget):
        spectral = spectral_dual(problem, rng)
        if spectral and spectral.estimate > max(proved, problem.negligible):
            proofs += filter(None, [make_provable(problem, blank, spectral, budget, rng)])
    return proofs


def _certify(
    problem: Problem,
    labels: np.ndarray,
    preset: str,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool,
    embedding: np.ndarray | None = None,
    paths: Paths | None = None,
) -> tuple[Certificate, Verdict]:
    blank, weights = _blank(problem), problem.instance.weights
    budget = ProofBudget(EFFORTS[preset], monitor, problem.n, weights.size, pool)
    # Connectivity can show no more than this, and costs a pass over the graph.
    most = (problem.parts - 1) * weights.max(initial=0)
    may_suffice = problem.cap / 2 <= most
    proofs = [_without_search(problem, blank)] if may_suffice else []
    settled = proofs and proofs[0].value >= problem.ceiling * (1 - 1e-9)
    if problem.ceiling > 0 and not settled and _in_time(problem, _STARTING_WORK, budget):
        # BLAS sums in another order on more threads. A step that overflows is simply not taken.
        with _BLAS.limit(limits=1), np.errstate(all="ignore"):
            vectors = _start(problem, labels, embedding, rng)
            proofs += _searched(problem, blank, vectors, paths, budget, rng)
    if not may_suffice and all(proof.verdict.lower_bound < most for proof in proofs):
        proofs.append(_without_search(problem, blank))
    certificate, verdict, _ = max(proofs, key=lambda proof: proof.verdict.lower_bound)
    risk = budget.risked if verdict.failure_probability else 0.0
    return certificate, replace(verdict, failure_probability=risk)


def certify_balanced(
    graph: Graph,
    limits: Sequence[float],
    labels: np.ndarray,
    *,
    preset: str,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool = SERIAL,
    embedding: np.ndarray | None = None,
    paths: Paths | None = None,
) -> tuple[Certificate, Verdict]:
    """Return a verified lower bound on every cut into parts within `limits`, one for each.

    `labels`, the best cut known, sets the scale and says when to stop; `embedding` and `paths`
    are a start. Bad ones can weaken the bound but cannot make it false.
    """
    with monitor.stage("certificate"):
        instance = Instance(*graph.edges(), graph.vertex_weights)
        sizes = (float(max(limits)),) * 2 if len(limits) == 2 else tuple(map(float, limits))
        problem = pose(instance, "balanced", sizes, labels)
        return _certify(problem, labels, preset, rng, monitor, pool, embedding, paths)


def certify_sparsest(
    graph: Graph,
    sides: np.ndarray,
    *,
    preset: str,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool = SERIAL,
) -> tuple[Certificate, Verdict]:
    """Return a verified lower bound on cut / (w(S)·w(V∖S)), over sides of positive weight."""
    with monitor.stage("certificate"):
        instance = Instance(*graph.edges(), graph.vertex_weights)
        return _certify(
            pose(instance, "sparsest", (0.0, 0.0), sides), sides, preset, rng, monitor, pool
        )
