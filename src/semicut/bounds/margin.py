"""Turn nearly feasible multipliers into a certificate that the verifier has accepted."""

import dataclasses
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from semicut.bounds.effort import ProofBudget
from semicut.bounds.problem import Problem
from semicut.bounds.relaxation import Dual
from semicut.certificate import DENSE_LIMIT, Certificate, Verdict, check
from semicut.certificate.definite import FAILURE_PROBABILITY, Matrix
from semicut.certificate.verifier import implied_bound, scaled_matrix
from semicut.errors import CertificateError

_EXACT_SPECTRUM_LIMIT = 300
#: The randomised check takes about this many steps times √(highest / lowest eigenvalue).
_STEPS_PER_ROOT = 4
#: Stricter than a user's check, so that one that passed here will pass there.
_PATIENCE = 1.5
_LEAST_MARGIN = 1e-10
_FIRST_REVIEW = 16
_LOCAL_SAFETY = 2.5
#: The share of the time left that the check is planned to take; it may need thrice that.
_CHECK_SHARE = 0.27


class Proof(NamedTuple):
    certificate: Certificate
    verdict: Verdict
    #: The bound in the problem's units.
    value: float


def _spectrum(
    matrix: Matrix, margin: float, budget: ProofBudget, rng: np.random.Generator
) -> tuple[float, float]:
    """Estimate both extreme eigenvalues to about `margin`, by Lanczos. This proves nothing."""
    entries, spikes = matrix.tiled(), matrix.spikes
    n = len(spikes)
    if n <= _EXACT_SPECTRUM_LIMIT:
        values = np.linalg.eigvalsh(matrix.dense())
        return float(values[0]), float(values[-1])
    current, previous = rng.standard_normal(n), np.zeros(n)
    current /= np.linalg.norm(current)
    diagonal, beside, lowest, review = list[float](), [0.0], math.inf, _FIRST_REVIEW

    def ritz_value(index: int) -> float:
        return float(eigvalsh_tridiagonal(diagonal, beside[1:-1], "i", (index, index))[0])

    for step in range(min(20 + int(5 * math.sqrt(_norm_guess(matrix) / margin)), 4 * n)):
        following = entries @ current + spikes @ (current @ spikes)
        following -= beside[-1] * previous
        diagonal.append(float(following @ current))
        following -= diagonal[-1] * current
        beside.append(float(np.linalg.norm(following)))
        if step == review:
            before, lowest, review = lowest, ritz_value(0), int(1.4 * review)
            if before - lowest < margin / 5:
                break
        if beside[-1] < 1e-12 or budget.overrun():
            break
        previous, current = current, following / beside[-1]
    return ritz_value(0), ritz_value(len(diagonal) - 1)


def _norm_guess(matrix: Matrix) -> float:
    return 1.5 + float(np.square(matrix.spikes).sum(axis=0).max())


def _dense(problem: Problem, budget: ProofBudget) -> bool:
    """Whether the check is the deterministic one, which cannot be stopped."""
    return problem.n <= DENSE_LIMIT and problem.n**3 / 120 < _CHECK_SHARE * budget.affordable()


def _margin(
    problem: Problem, dual: Dual, matrix: Matrix, mass: float, budget: ProofBudget
) -> float:
    """Choose the scaled matrix's least eigenvalue: each unit of it costs `mass` of the bound."""
    if problem.n <= _EXACT_SPECTRUM_LIMIT:
        return _LEAST_MARGIN * _norm_guess(matrix)
    # Beside a gap that is there anyway, more slack hardly shows.
    slack = budget.effort.slack * dual.estimate
    loss = max(slack, min((problem.ceiling - dual.estimate) / 20, 3 * slack))
    work_per_step = 3 * matrix.entries.nnz + 20 * problem.n + 3 * matrix.spikes.size
    if _dense(problem, budget):
        loss, work_per_step = slack / 10, work_per_step // 6
    spare = dual.estimate - (problem.ceiling - 2 * problem.negligible)
    if spare > 0:
        # The cut may be proved optimal, if the margin is small enough.
        loss = min(loss, spare / 3)

    def margin_for(work: float) -> float:
        return _norm_guess(matrix) * (_STEPS_PER_ROOT * work_per_step / work) ** 2

    # Rather exceed the preset's work, up to a point, than give up much of the bound.
    work = budget.effort.work / 4
    affordable = max(min(margin_for(work), 3 * slack / mass), margin_for(20 * work))
    return max(loss / mass, affordable, margin_for(_CHECK_SHARE * budget.affordable()))


def _locally_safe(problem: Problem, y: np.ndarray) -> np.ndarray:
    """Lower y at the few vertices that hang between the sides, whose vectors settle last.

    The matrix's diagonal must outweigh what eliminating a vertex's neighbours takes from it.
    """
    diagonal, (tails, heads) = problem.degrees - y, problem.links.T
    inverse, squares = 1 / np.maximum(diagonal, problem.degrees / 4 + 1e-300), problem.weights**2
    taken = np.bincount(tails, squares * inverse[heads], problem.n)
    taken += np.bincount(heads, squares * inverse[tails], problem.n)
    return y - np.maximum(_LOCAL_SAFETY * taken - diagonal, 0)


def _firmly_balanced(problem: Problem, dual: Dual, budget: ProofBudget) -> Dual:
    """Raise z, which a short search leaves a little low. Mending that by y costs far more."""
    cost = problem.bound(dual.y, 0.0) - problem.bound(dual.y, dual.z)
    share = min(1.0, budget.effort.slack * dual.estimate / max(cost, 1e-300))
    return dual._replace(z=dual.z * (1 + share), estimate=dual.estimate - share * cost)


def _attempts(
    problem: Problem, draft: Certificate, dual: Dual, budget: ProofBudget, rng: np.random.Generator
) -> Iterator[tuple[np.ndarray, float, float]]:
    """Yield ever more cautious y, each with the spectrum that it is expected to give."""
    if problem.huge and problem.balanced and not dual.bundle.size:
        # Spending the tolerance blindly saves building the matrix twice.
        y = _locally_safe(problem, dual.y)
        spare = dual.estimate + (y - dual.y).sum() - (1 - 0.9 * budget.tolerance) * problem.ceiling
        if spare > 0.4 * budget.tolerance * problem.ceiling:
            margin = spare / problem.degrees.sum()
            yield (y - margin * problem.degrees)[problem.ranks], margin / 4, 4.0
    matrix, scales = scaled_matrix(problem.instance, draft)
    mass = float(scales.sum())
    margin = _margin(problem, dual, matrix, mass, budget)
    if margin * mass >= dual.estimate:
        return
    if problem.balanced:
        lowest, highest = _spectrum(matrix, margin, budget, rng)
        del matrix
        while margin * mass < dual.estimate:
            yield draft.y + (lowest - margin) * scales, 0.7 * margin, highest - lowest + margin
            margin *= 4
        return
    # Here y must stay proportional to w, so each try needs its own estimate.
    share = max(margin * mass / dual.estimate, 1e-6)
    while share < 1:
        y = draft.y * (1 - share)
        matrix = scaled_matrix(problem.instance, dataclasses.replace(draft, y=y))[0]
        lowest, highest = _spectrum(matrix, share * dual.estimate / mass, budget, rng)
        if lowest > 0:
            yield y, 0.7 * lowest, highest
        share = min(3 * share, share + 0.2)


def _draft(problem: Problem, blank: Certificate, dual: Dual) -> Certificate:
    """Write the multipliers under the instance's numbers for the vertices."""
    order, held = problem.order.astype(np.int32), np.flatnonzero(dual.pairs)
    return dataclasses.replace(
        blank,
        y=dual.y[problem.ranks],
        z=float(dual.z),
        path_sizes=(dual.bundle.sizes + 1).astype(np.int32),
        path_vertices=order[dual.bundle.vertices(problem.links)],
        path_amounts=dual.amounts,
        axes=dual.axes[problem.ranks].ravel() if dual.axes.size else blank.axes,
        pair_vertices=order[problem.links[held].ravel()],
        pair_amounts=dual.pairs[held],
    )


def make_provable(
    problem: Problem, blank: Certificate, dual: Dual, budget: ProofBudget, rng: np.random.Generator
) -> Proof | None:
    """Lower y until the verifier accepts; return None if that leaves no positive bound."""
    if not dual.estimate > 0:
        return None
    if problem.huge and problem.balanced:
        dual = _firmly_balanced(problem, dual, budget)
    draft = _draft(problem, blank, dual)

    def in_time(task: Callable, items: Any) -> list[np.ndarray]:
        if budget.overrun():
            raise CertificateError("there is no time left")
        return budget.pool.map(task, items)

    for y, low, high in _attempts(problem, draft, dual, budget, rng):
        hints = {"spectrum_low": low, "spectrum_high": max(1.03 * high, 2 * low)}
        certificate = dataclasses.replace(draft, y=y, **hints)  # type: ignore[arg-type]
        claim = implied_bound(problem.instance, certificate)
        if claim == 0 or budget.overrun():
            break
        certificate = dataclasses.replace(certificate, claim=claim)
        # Each check may take half of the chance that is left, so all together stay within it.
        risk = (FAILURE_PROBABILITY - budget.risked) / 2
        dense = _dense(problem, budget)
        budget.risked += risk * (not dense)
        try:
            verdict = check(
                problem.instance,
                certificate,
                dense_limit=DENSE_LIMIT * dense,
                patience=_PATIENCE,
                risk=risk,
                mapper=in_time,
            )
            return Proof(certificate, verdict, dual.estimate + y.sum() - draft.y.sum())
        except CertificateError:
            budget.monitor.count("certificates_refused")
    return None
