import numpy as np
import pytest
from support import laplacian, random_graph

from semicut.initial.low_rank import Relaxation
from semicut.models.blocks import block_instance
from semicut.models.planted import planted_instance
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool


@pytest.mark.parametrize("weighted", [False, True])
def test_the_vectors_solve_the_penalised_sdp(weighted):
    cvxpy = pytest.importorskip("cvxpy")
    graph = random_graph(0, 30, 0.2, weighted=weighted)
    relaxation = Relaxation(graph.csr, 0.0, np.random.default_rng(0))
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
        relaxation = Relaxation(instance.graph.csr, 0.03, np.random.default_rng(0), pool)
        relaxation.improve(20, Monitor())
        sides = relaxation.vectors() @ relaxation.vectors()[0] > 0

    assert abs(np.mean(sides == instance.labels) - 0.5) > 0.499
    assert relaxation.value == pytest.approx(instance.planted_cut, rel=0.02)


@pytest.mark.parametrize("parts", [2, 8, 32])
def test_cells_lie_within_the_planted_parts_and_the_vectors_gather_at_as_many_points(parts):
    instance, rng = block_instance(9600, k=parts), np.random.default_rng(0)
    relaxation = Relaxation(instance.graph.csr, 0.0, rng)
    assert relaxation.concentration() < 0.003

    relaxation.improve(12, Monitor())
    table = np.zeros((12 * parts, parts))
    np.add.at(table, (relaxation.cells(12 * parts, rng), instance.labels), 1)

    assert table.max(axis=1).sum() > 0.95 * 9600
    assert 0.8 < relaxation.concentration() * parts < 2
