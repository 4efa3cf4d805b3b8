import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import expm

from semicut.linalg import exponential
from semicut.linalg.exponential import dense_exponential, lanczos_exponential, taylor_exponential
from semicut.linalg.operator import Operator, as_blocks, side_by_side

N = 60


def problem(width, shift=0.0, columns=11):
    """Return an operator with a spectrum of about that width, blocks, and exp(A − shift)·blocks."""
    rng = np.random.default_rng(0)
    links = np.triu(rng.random((N, N)) < 0.1, 1) * rng.random((N, N)) * width / 10
    links += links.T
    axis = rng.random(N)
    unshifted = links - np.diag(links.sum(axis=1)) - width / N * np.outer(axis, axis)
    entries = sparse.csr_array(links)
    matrix = Operator(entries, shift - links.sum(axis=1), axis, width / N, lambda _: None)
    start = rng.standard_normal((N, columns))
    return matrix, as_blocks(start), expm(unshifted) @ start


def error(found, exact, shift=0.0):
    """Return the relative error, of the norm too."""
    columns = side_by_side(found.direction)[:, : exact.shape[1]]
    return np.linalg.norm(np.exp(found.log_norm - shift) * columns - exact) / np.linalg.norm(exact)


def test_the_operator_multiplies_like_its_dense_matrix_and_lies_above_its_floor():
    matrix, blocks, _ = problem(5, shift=1)
    product = matrix.dense() @ side_by_side(blocks)
    assert side_by_side(matrix(blocks)) == pytest.approx(product, abs=1e-4)
    assert matrix.floor() <= np.linalg.eigvalsh(matrix.dense())[0]


def test_the_dense_exponential_survives_a_shift_that_would_overflow():
    matrix = problem(5)[0].dense()
    found = dense_exponential(matrix + 2000 * np.eye(N))
    assert np.exp(found.log_norm - 2000) * found.direction == pytest.approx(expm(matrix), abs=1e-7)


@pytest.mark.parametrize("shift", [0, -900, 900])
@pytest.mark.parametrize("width", [0.5, 8, 100])
def test_fitted_degrees_are_accurate(width, shift):
    matrix, blocks, exact = problem(width, shift)
    assert error(lanczos_exponential(matrix, blocks), exact, shift) < 0.02
    assert error(taylor_exponential(matrix, blocks, matrix.floor()), exact, shift) < 0.002


def test_errors_fall_with_the_degree_and_faster_for_lanczos():
    matrix, blocks, exact = problem(10)
    degrees = 2, 6, 12
    lanczos = [error(lanczos_exponential(matrix, blocks, p), exact) for p in degrees]
    taylor = [error(taylor_exponential(matrix, blocks, matrix.floor(), p), exact) for p in degrees]
    assert np.all(np.diff(lanczos) < 0)
    assert np.all(np.diff(taylor) < 0)
    assert lanczos[-1] < 1e-4 < taylor[-1]


@pytest.mark.parametrize("multiple", [0.0, 3.0])
def test_lanczos_stops_at_an_invariant_block(multiple):
    _, blocks, _ = problem(1)
    found = lanczos_exponential(lambda columns: np.float32(multiple) * columns, blocks, 9)
    assert found.degree == 0
    assert error(found, side_by_side(blocks), multiple) < 1e-5


def test_a_basis_too_large_to_keep_gives_the_same_result(monkeypatch):
    matrix, blocks, _ = problem(30)
    kept = lanczos_exponential(matrix, blocks)
    monkeypatch.setattr(exponential, "BASIS_BYTES", 3 * blocks.nbytes)
    assert np.array_equal(lanczos_exponential(matrix, blocks).direction, kept.direction)
