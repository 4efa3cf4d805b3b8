import numpy as np
import pytest
from bounds_support import halves, instance_of
from support import grid, laplacian

from semicut.bounds.corners import find_corners
from semicut.bounds.descent import descend
from semicut.bounds.effort import EFFORTS, ProofBudget
from semicut.bounds.problem import pose
from semicut.bounds.relaxation import PathRelaxation
from semicut.bounds.routing import Router
from semicut.bounds.rows import RANK
from semicut.flow.paths import Paths
from semicut.runtime.monitor import Monitor


@pytest.fixture
def relaxed():
    graph = grid(9, 11)
    problem = pose(instance_of(graph), "balanced", (50.0, 50.0), halves(graph.n))
    budget = ProofBudget(EFFORTS["fast"], Monitor(), graph.n, graph.m)
    vectors = np.random.default_rng(0).standard_normal((graph.n, RANK), np.float32)
    relaxation = PathRelaxation(problem, vectors, budget)
    return graph, budget, relaxation, relaxation.converge(10, 30)


def test_multipliers_match_the_dense_formula(relaxed):
    graph, _, relaxation, dual = relaxed
    problem, vectors = relaxation.problem, relaxation.vectors
    matrix = laplacian(graph) * problem.weights[0] + dual.z * np.outer(problem.w, problem.w)
    assert dual.y == pytest.approx(np.diag(matrix @ vectors @ vectors.T), abs=1e-4)
    assert np.linalg.eigvalsh(matrix - np.diag(dual.y))[0] == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("corners", [False, True])
def test_routed_paths_follow_edges_and_violate_their_inequality(relaxed, corners):
    graph, budget, relaxation, _ = relaxed
    vectors, adjacency = relaxation.vectors, graph.adjacency().toarray()
    router = Router(relaxation.problem, budget, np.random.default_rng(0))
    bundle = router.route(vectors, relaxation.lengths, relaxation.loads, 5, 1000)
    if corners:
        state = relaxation.problem, vectors, relaxation.lengths
        bundle = find_corners(*state, 100, np.random.default_rng(0))
    walks = np.split(bundle.vertices(relaxation.problem.links), np.cumsum(bundle.sizes + 1)[:-1])
    assert len(walks) > 20
    for walk in walks:
        assert adjacency[walk[:-1], walk[1:]].all()
        hops = np.square(np.diff(vectors[walk], axis=0)).sum()
        assert hops < np.square(vectors[walk[0]] - vectors[walk[-1]]).sum()


def test_adopted_paths_keep_to_links_and_to_their_room(relaxed):
    problem = relaxed[2].problem
    walks = [[0, 1, 2, 13], [0, 50, 51], [5, 4, 3], [98, 97, 96, 95, 94]]
    offsets = np.cumsum([0, *map(len, walks)])
    paths = Paths(offsets, np.concatenate(walks).astype(np.int32), np.array([4.0, 3, 2, 1]))
    assert problem.bundle(paths, 8).vertices(problem.links).tolist() == [0, 1, 2, 13, 5, 4, 3]


def test_descent_solves_an_ill_conditioned_quadratic():
    curvatures = np.geomspace(0.01, 10, 50).astype(np.float32)

    def objective(point):
        return float(curvatures @ (point - 1) ** 2), 2 * curvatures * (point - 1)

    assert descend(objective, np.zeros(50, np.float32), 400, bool) == pytest.approx(1, abs=1e-3)
