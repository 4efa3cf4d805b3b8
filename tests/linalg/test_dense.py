import numpy as np
import pytest
import scipy.linalg
from support import grid, laplacian

from semicut.linalg.dense import eigenpairs, inverse_power, pivot_rows


def symmetric(n):
    matrix = np.random.default_rng(n).standard_normal((n, n))
    return matrix + matrix.T


MATRICES = {
    "one entry": symmetric(1),
    "two rows": symmetric(2),
    "random": symmetric(40),
    "huge": 1e200 * symmetric(9),
    "tiny": 1e-200 * symmetric(9),
    "zero": np.zeros((5, 5)),
    "diagonal": np.diag([3.0, 1.0, 1.0, 2.0]),
    "rank one": np.ones((60, 60)),
    "repeated eigenvalues": laplacian(grid(6, 6)),
    "blocks": np.kron(np.eye(3), symmetric(4)),
}


@pytest.mark.parametrize("name", MATRICES)
def test_eigenpairs_diagonalise_the_matrix(name):
    matrix = MATRICES[name]
    error = 1e-11 * np.abs(matrix).max()

    values, vectors = eigenpairs(matrix)

    assert np.abs(values - np.linalg.eigvalsh(matrix)).max() <= error
    assert np.abs(matrix @ vectors - vectors * values).max() <= error
    assert vectors.T @ vectors == pytest.approx(np.eye(len(matrix)), abs=1e-11)


@pytest.mark.parametrize("failing", [None, "stemr"])
def test_a_range_of_eigenpairs_is_found_by_either_solver(failing, monkeypatch):
    solve = scipy.linalg.eigh_tridiagonal

    def unreliable(*bands, lapack_driver, **options):
        if lapack_driver == failing:
            raise np.linalg.LinAlgError
        return solve(*bands, lapack_driver=lapack_driver, **options)

    monkeypatch.setattr(scipy.linalg, "eigh_tridiagonal", unreliable)
    matrix = symmetric(12)

    values, vectors = eigenpairs(matrix, range(3, 7))

    assert values == pytest.approx(np.linalg.eigvalsh(matrix)[3:7])
    assert matrix @ vectors == pytest.approx(vectors * values)


def test_inverse_powers_of_a_singular_matrix():
    matrix = laplacian(grid(4, 5))
    inverse = np.linalg.pinv(matrix, 1e-12)

    root = inverse_power(matrix, 0.5)

    assert inverse_power(matrix, 1) == pytest.approx(inverse)
    assert root @ root == pytest.approx(inverse)


def test_pivots_are_those_of_a_qr_factorisation():
    matrix = np.random.default_rng(0).standard_normal((30, 6))
    expected = scipy.linalg.qr(matrix.T, mode="r", pivoting=True)[1][:6]
    assert pivot_rows(matrix).tolist() == expected.tolist()
