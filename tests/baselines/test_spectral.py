import numpy as np
import pytest
from paper_support import two_cliques
from scipy.linalg import eigh
from support import grid, laplacian, random_graph

from semicut.baselines.spectral import spectral_cut
from semicut.baselines.sweep import sweep_cut
from semicut.graph import Limits, cut_weight, from_edges, side_limits
from semicut.linalg.fiedler import FiedlerSolver
from semicut.runtime.monitor import Monitor


def solve(graph, limits=None, monitor=None):
    limits = limits or side_limits(graph)
    sides = spectral_cut(graph, limits, np.random.default_rng(0), monitor or Monitor())
    assert limits.admit(graph.vertex_weights, sides)
    return cut_weight(graph, sides)


def solver_of(graph):
    return FiedlerSolver(graph.adjacency(), np.random.default_rng(0), lambda: False)


@pytest.mark.parametrize("normalised", [False, True])
@pytest.mark.parametrize(
    "graph", [grid(12, 40), random_graph(0, 400, 0.05, weighted=True)], ids=str
)
def test_the_vector_has_the_second_eigenvalue(graph, normalised):
    mass, matrix = graph.degrees if normalised else np.ones(graph.n), laplacian(graph)
    vector = solver_of(graph).solve(mass)
    second = eigh(matrix, np.diag(mass), eigvals_only=True)[1]
    assert vector @ matrix @ vector / (vector @ (mass * vector)) == pytest.approx(second, rel=0.01)


def test_preconditioning_solves_a_long_mesh_in_fewer_products_than_its_length():
    graph, monitor = grid(10, 1500), Monitor()
    assert solve(graph, monitor=monitor) == 10
    assert monitor.recorder.counts["eigensolver_products"] < 300


def test_iterations_are_capped():
    solver = solver_of(grid(10, 1500))
    solver.solve(np.ones(15_000), max_iterations=3)
    assert solver.products <= 8


def test_the_better_laplacian_wins_and_each_is_sometimes_better():
    winners = set()
    for seed in range(12):
        graph = random_graph(seed, 40, 0.25, weighted=True)
        vectors = [
            eigh(laplacian(graph), np.diag(m))[1][:, 1] for m in (np.ones(40), graph.degrees)
        ]
        cuts = [cut_weight(graph, sweep_cut(graph.csr, v, side_limits(graph))) for v in vectors]
        assert solve(graph) == pytest.approx(min(cuts))
        winners.add(np.sign(cuts[0] - cuts[1]))
    assert winners >= {-1, 1}


def test_isolated_vertices_do_not_blind_it():
    tails, heads, _ = grid(10, 40).edges()
    assert solve(from_edges(430, tails, heads)) == 10


@pytest.mark.parametrize(
    ("graph", "value"),
    [
        (from_edges(2, [0], [1]), 1),
        (from_edges(7, [], []), 0),
        (two_cliques(150, bridges=0), 0),
        (from_edges(300, np.zeros(299, int), np.arange(1, 300)), 146),
        (grid(10, 32).with_vertex_weights(np.arange(320) % 2), 10),
    ],
    ids=str,
)
def test_odd_graphs(graph, value):
    assert solve(graph) == value


@pytest.mark.parametrize("limits", [Limits(100, 300), Limits(300, 100)])
def test_unequal_limits(limits):
    assert solve(grid(10, 40), limits) == 10


def test_an_expired_clock_allows_no_product():
    monitor = Monitor.start(0)
    solve(grid(30, 30), monitor=monitor)
    assert monitor.recorder.counts["eigensolver_products"] == 0
