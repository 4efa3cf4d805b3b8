"""Turn nearly feasible multipliers into a certificate that the verifier has accepted."""

import dataclasses
import math
from collections.abc import Iterator

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from semicut.bounds.effort import SMALL_WORK, Budget
from semicut.bounds.problem import Problem
from semicut.bounds.relaxation import Dual
from semicut.certificate import DENSE_LIMIT, Certificate, Verdict, check
from semicut.certificate.definite import Matrix
from semicut.certificate.verifier import implied_bound, scaled_matrix
from semicut.errors import CertificateError

_EXACT_SPECTRUM_LIMIT = 300
#: The randomised check takes about this many steps times √(highest / lowest eigenvalue).
_STEPS_PER_ROOT = 8
#: Stricter than a user's check, so that one that passed here will pass there.
_PATIENCE = 1.5
_LEAST_MARGIN = 1e-10


def _spectrum(matrix: Matrix, margin: float, rng: np.random.Generator) -> tuple[float, float]:
    """Estimate both extreme eigenvalues to about `margin`. This proves nothing."""
    n = matrix.spike.size
    if n <= _EXACT_SPECTRUM_LIMIT:
        values = np.linalg.eigvalsh(matrix.dense())
        return float(values[0]), float(values[-1])
    steps = min(20 + int(5 * math.sqrt(_norm_guess(matrix) / margin)), 4 * n)
    current, previous = rng.standard_normal(n), np.zeros(n)
    current /= np.linalg.norm(current)
    diagonal, beside = [], [0.0]
    for _ in range(steps):
        following = matrix.entries @ current + (matrix.spike @ current) * matrix.spike
        following -= beside[-1] * previous
        diagonal.append(float(following @ current))
        following -= diagonal[-1] * current
        beside.append(float(np.linalg.norm(following)))
        if beside[-1] < 1e-12:
            break
        previous, current = current, following / beside[-1]
    lowest, highest = (
        eigvalsh_tridiagonal(diagonal, beside[1:-1], "i", (index, index))[0]
        for index in (0, len(diagonal) - 1)
    )
    return float(lowest), float(highest)


def _norm_guess(matrix: Matrix) -> float:
    return 1.5 + float(matrix.spike @ matrix.spike)


def _margin(problem: Problem, dual: Dual, matrix: Matrix, mass: float, budget: Budget) -> float:
    """Choose the scaled matrix's least eigenvalue: each unit of it costs `mass` of the bound."""
    if problem.n <= _EXACT_SPECTRUM_LIMIT:
        return _LEAST_MARGIN * _norm_guess(matrix)
    # Beside a gap that is there anyway, more slack hardly shows, within the tolerance.
    gap = problem.ceiling - dual.estimate
    slack = budget.effort.slack * dual.estimate
    loss = max(slack, min(gap / 2, budget.tolerance * problem.ceiling - gap))
    work_per_step = 3 * matrix.entries.nnz + 20 * problem.n
    if problem.n <= DENSE_LIMIT:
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
    timely = margin_for(max(min(budget.monitor.remaining(), 1e9) * 8e8, SMALL_WORK))
    return max(loss / mass, affordable, timely)


def _attempts(
    problem: Problem, draft: Certificate, dual: Dual, budget: Budget, rng: np.random.Generator
) -> Iterator[tuple[np.ndarray, float, float]]:
    """Yield ever more cautious y, each with the spectrum that it is expected to give."""
    matrix, scales = scaled_matrix(problem.instance, draft)
    mass = float(scales.sum())
    margin = _margin(problem, dual, matrix, mass, budget)
    if margin * mass >= dual.estimate:
        return
    if problem.balanced:
        lowest, highest = _spectrum(matrix, margin, rng)
        del matrix
        while margin * mass < dual.estimate:
            yield dual.y + (lowest - margin) * scales, 0.7 * margin, highest - lowest + margin
            margin *= 4
        return
    # Here y must stay proportional to w, so each try needs its own estimate.
    share = max(margin * mass / dual.estimate, 1e-6)
    while share < 1:
        y = dual.y * (1 - share)
        matrix = scaled_matrix(problem.instance, dataclasses.replace(draft, y=y))[0]
        lowest, highest = _spectrum(matrix, share * dual.estimate / mass, rng)
        if lowest > 0:
            yield y, 0.7 * lowest, highest
        share = min(3 * share, share + 0.2)


def seal(
    problem: Problem, blank: Certificate, dual: Dual, budget: Budget, rng: np.random.Generator
) -> tuple[Certificate, Verdict] | None:
    """Lower y until the verifier accepts; return None if that leaves no positive bound."""
    if not dual.estimate > 0:
        return None
    draft = dataclasses.replace(
        blank,
        y=dual.y,
        z=float(dual.z),
        path_sizes=(dual.bundle.sizes + 1).astype(np.int32),
        path_vertices=dual.bundle.vertices(problem.links).astype(np.int32),
        path_amounts=dual.amounts,
    )
    for y, low, high in _attempts(problem, draft, dual, budget, rng):
        hints = {"spectrum_low": low, "spectrum_high": max(1.03 * high, 2 * low)}
        certificate = dataclasses.replace(draft, y=y, **hints)  # type: ignore[arg-type]
        claim = implied_bound(problem.instance, certificate)
        if claim == 0:
            break
        certificate = dataclasses.replace(certificate, claim=claim)
        try:
            return certificate, check(problem.instance, certificate, patience=_PATIENCE)
        except CertificateError:
            budget.monitor.count("certificates_refused")
    return None
