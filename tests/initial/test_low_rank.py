import numpy as np
import pytest
from support import grid, laplacian, random_graph

from semicut.graph import side_limits
from semicut.initial.low_rank import Relaxation
from semicut.models.planted import planted_instance
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool


@pytest.mark.parametrize("weighted", [False, True])
def test_the_vectors_solve_the_penalised_sdp(weighted):
    cvxpy = pytest.importorskip("cvxpy")
    graph = random_graph(0, 30, 0.2, weighted=weighted)
    relaxation = Relaxation(graph.csr, None, np.random.default_rng(0))
    relaxation.improve(400, Monitor())
    vectors = relaxation.vectors().astype(float)

    # Given how far the vectors' sum is from zero, no embedding has shorter edges.
    gram = cvxpy.Variable((30, 30), PSD=True)
    drift = np.sum(vectors.sum(axis=0) ** 2)
    constraints = [cvxpy.diag(gram) == 1, cvxpy.sum(gram) <= drift]
    best = cvxpy.Problem(
        cvxpy.Minimize(cvxpy.trace(laplacian(graph) @ gram) / 4), constraints
    ).solve()

    assert drift < 0.05 * 30**2
    assert np.trace(vectors.T @ laplacian(graph) @ vectors) / 4 == pytest.approx(best, rel=0.01)
    assert relaxation.value == pytest.approx(best, rel=0.01)


@pytest.mark.parametrize("threads", [1, 2, 3])
def test_byte_vectors_recover_a_planted_cut_on_any_number_of_threads(threads, monkeypatch):
    monkeypatch.setattr("semicut.initial.low_rank._ARCS_PER_TASK", 10_000)
    instance = planted_instance(40_000, degree_across=2)
    with ThreadPool(threads) as pool:
        limits = side_limits(instance.graph)
        relaxation = Relaxation(instance.graph.csr, limits, np.random.default_rng(0), pool)
        relaxation.improve(20, Monitor())
        sides = relaxation.scores(relaxation.axes()[0][0]) > 0

    assert abs(np.mean(sides == instance.labels) - 0.5) > 0.499
    assert relaxation.value == pytest.approx(instance.planted_cut, rel=0.02)


def test_the_axes_are_the_vectors_principal_components():
    rng = np.random.default_rng(0)
    vectors = (rng.standard_normal((900, 8)) * np.arange(1, 9) + 3).astype(np.float32)
    _, singular, expected = np.linalg.svd(vectors - vectors.mean(axis=0), full_matrices=False)

    axes, shares = Relaxation(grid(30, 30).csr, None, rng, start=vectors).axes()

    assert np.allclose(np.abs(axes @ expected.T), np.eye(8), atol=1e-3)
    assert np.allclose(shares, singular**2 / np.sum(singular**2), atol=1e-5)
