from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse, stats

from semicut.certificate import definite
from semicut.certificate.definite import Matrix, passes_cholesky, passes_descent


def with_least_eigenvalue(seed, least, n=60):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.standard_normal((n, n)) * (rng.random((n, n)) < 0.1))
    entries, spike = upper + upper.T, rng.standard_normal((n, 1 + seed % 3)) / 3
    values = np.linalg.eigvalsh(entries + spike @ spike.T)
    shifted = sparse.csr_array(entries + (least - values[0]) * np.eye(n))
    return Matrix(shifted, spike)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("least", [-1, -1e-3, -1e-12, 1e-2, 1])
def test_both_proofs_agree_with_dense_eigenvalues(seed, least):
    matrix = with_least_eigenvalue(seed, least)
    assert passes_cholesky(matrix) == (least > 0)
    assert passes_descent(matrix, 500, 1e-9) == (least > 0)


@pytest.mark.parametrize("least", [-1e-13, -1e-6, 1e-4])
def test_a_tiled_matrix_shows_one_negative_eigenvalue_among_many(least, monkeypatch):
    monkeypatch.setattr(definite, "_TILE_BITS", 8)
    n = 2500
    cycle = sparse.eye_array(n, k=1) + sparse.eye_array(n, k=n - 1)
    entries = sparse.csr_array((2 + least) * sparse.eye_array(n) - cycle - cycle.T)
    # The spike leaves the constant vector, whose eigenvalue is `least`, alone.
    spikes = np.where(np.arange(n) % 2, 0.01, -0.01)[:, None]
    assert passes_descent(Matrix(entries, spikes), 10_000, 1e-9) == (least > 0)


def test_cholesky_refuses_matrices_that_are_indefinite_by_less_than_rounding():
    rng, fooled = np.random.default_rng(0), 0
    for a, b in rng.uniform(1, 2, (300, 2)):
        c = b * b / a
        if Fraction(a) * Fraction(c) < Fraction(b) ** 2:
            fooled += c - (b / np.sqrt(a)) ** 2 > 0
            assert not passes_cholesky(Matrix(sparse.csr_array([[a, b], [b, c]]), np.zeros((2, 1))))
    assert fooled > 0


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_a_matrix_that_is_not_finite_is_refused(value):
    matrix = Matrix(sparse.csr_array([[1.0, value], [value, 1.0]]), np.zeros((2, 1)))
    with np.errstate(all="ignore"):
        assert not passes_cholesky(matrix)
        assert not passes_descent(matrix, 100, 1e-9)


def test_the_stated_failure_probability_covers_the_threshold():
    threshold = (definite.FAILURE_PROBABILITY / definite._SMALL_BALL) ** (1 / 3)
    chance = stats.chi(definite._PROBES).cdf(1.004 * threshold)
    assert chance <= definite.FAILURE_PROBABILITY <= 1e-9


def test_false_acceptances_are_no_more_frequent_than_the_threshold_predicts(monkeypatch):
    seeded = np.random.default_rng(0)
    monkeypatch.setattr(np.random, "default_rng", lambda: seeded)
    matrix = Matrix(sparse.csr_array(np.diag([-1e-9, 1.0, 1.0])), np.zeros((3, 1)))
    rate = np.mean([passes_descent(matrix, 50, 0.27) for _ in range(1500)])
    assert 0.1 < rate < stats.chi(3).cdf(1) + 0.03
