import numpy as np
import pytest
from scipy.linalg import expm

from semicut.paper.exponential import dense_exponential, lanczos_exponential, taylor_exponential


def problem(width, shift=0.0):
    rng = np.random.default_rng(0)
    rotation = np.linalg.qr(rng.standard_normal((60, 60)))[0]
    matrix = (rotation * np.linspace(-width, 0, 60)) @ rotation.T
    block = rng.standard_normal((60, 4))
    return matrix + shift * np.eye(60), block, expm(matrix) @ block


def error(found, exact):
    return np.linalg.norm(found / np.linalg.norm(found) - exact / np.linalg.norm(exact))


def test_dense_exponential_survives_a_shift_that_would_overflow():
    matrix, block, exact = problem(5, shift=2000)
    assert dense_exponential(matrix) @ block == pytest.approx(exact)


@pytest.mark.parametrize("shift", [0, -900, 900])
@pytest.mark.parametrize("width", [0.5, 8, 40])
def test_fitted_degrees_are_accurate(width, shift):
    matrix, block, exact = problem(width, shift)
    spectrum = shift - width, shift
    assert error(lanczos_exponential(matrix.__matmul__, block), exact) < 0.01
    assert error(taylor_exponential(matrix.__matmul__, block, spectrum), exact) < 0.001


def test_errors_fall_with_the_degree_and_faster_for_lanczos():
    matrix, block, exact = problem(20)
    degrees = 2, 6, 12, 20
    lanczos = [error(lanczos_exponential(matrix.__matmul__, block, p), exact) for p in degrees]
    taylor = [
        error(taylor_exponential(matrix.__matmul__, block, (-20, 0), p), exact) for p in degrees
    ]
    assert np.all(np.diff(lanczos) < 0)
    assert np.all(np.diff(taylor) < 0)
    assert lanczos[-1] < 1e-6 < taylor[-1]


@pytest.mark.parametrize("multiple", [0.0, 3.0])
def test_lanczos_stops_at_an_invariant_block(multiple):
    _, block, _ = problem(1)
    assert error(lanczos_exponential(lambda columns: multiple * columns, block, 9), block) < 1e-12
