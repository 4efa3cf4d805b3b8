from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse, stats

from semicut.certificate import definite
from semicut.certificate.definite import Matrix, passes_chebyshev, passes_cholesky


def with_least_eigenvalue(seed, least, n=60):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.standard_normal((n, n)) * (rng.random((n, n)) < 0.1))
    entries, spike = upper + upper.T, rng.standard_normal(n) / 3
    values = np.linalg.eigvalsh(entries + np.outer(spike, spike))
    shifted = sparse.csr_array(entries + (least - values[0]) * np.eye(n))
    return Matrix(shifted, spike), values[-1] - values[0] + least


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("least", [-1, -1e-3, -1e-12, 1e-2, 1])
def test_both_proofs_agree_with_dense_eigenvalues(seed, least):
    matrix, highest = with_least_eigenvalue(seed, least)
    assert passes_cholesky(matrix) == (least > 0)
    assert passes_chebyshev(matrix, 0.01, highest + 0.01, 1.0) == (least > 0)


@pytest.mark.parametrize(
    ("low", "high"), [(5, 30), (0.1, 1), (1e-30, 30), (1e20, 1e30), (1e-30, 1e-29)]
)
def test_misleading_hints_never_prove_an_indefinite_matrix(low, high):
    assert not passes_chebyshev(with_least_eigenvalue(0, -1e-9)[0], low, high, 4.0)


def test_cholesky_refuses_matrices_that_are_indefinite_by_less_than_rounding():
    rng, fooled = np.random.default_rng(0), 0
    for a, b in rng.uniform(1, 2, (300, 2)):
        c = b * b / a
        if Fraction(a) * Fraction(c) < Fraction(b) ** 2:
            fooled += c - (b / np.sqrt(a)) ** 2 > 0
            assert not passes_cholesky(Matrix(sparse.csr_array([[a, b], [b, c]]), np.zeros(2)))
    assert fooled > 0


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_a_matrix_that_is_not_finite_is_refused(value):
    matrix = Matrix(sparse.csr_array([[1.0, value], [value, 1.0]]), np.zeros(2))
    with np.errstate(all="ignore"):
        assert not passes_cholesky(matrix)
        assert not passes_chebyshev(matrix, 0.1, 2.0, 4.0)


def test_the_stated_failure_probability_covers_the_threshold():
    chance = stats.chi(definite._PROBES).cdf(1.01 * definite._UNLUCKY_NORM)
    assert chance <= definite.FAILURE_PROBABILITY <= 1e-9


def test_false_acceptances_are_no_more_frequent_than_the_threshold_predicts(monkeypatch):
    seeded = np.random.default_rng(0)
    monkeypatch.setattr(np.random, "default_rng", lambda: seeded)
    monkeypatch.setattr(definite, "_UNLUCKY_NORM", 1.5)
    matrix = Matrix(sparse.csr_array(np.diag([-1e-9, 1.0, 2.0])), np.zeros(3))
    rate = np.mean([passes_chebyshev(matrix, 0.9, 2.1, 4.0) for _ in range(600)])
    assert rate == pytest.approx(stats.chi(3).cdf(1.5), abs=0.06)
