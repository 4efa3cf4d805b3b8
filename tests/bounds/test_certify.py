import itertools
from pathlib import Path

import numpy as np
import pytest
from bounds_support import best_cut, certified, halves
from scipy import sparse
from scipy.linalg import block_diag
from scipy.sparse import csgraph
from scipy.sparse.linalg import eigsh
from support import grid, laplacian, random_graph

import semicut
from semicut.certificate import verifier
from semicut.errors import InfeasibleError
from semicut.flow.paths import Paths
from semicut.graph import Limits, cut_weight, from_edges, from_matrix, side_limits
from semicut.models.planted import planted_instance
from semicut.runtime.monitor import Monitor

BALANCES = [{}, {"imbalance": 0}, {"imbalance": 0.4}, {"balance": 0.3}, {"balance": 0}]
#: Brute force adds in floating point, so the optimum itself is known only this well.
ROUNDING = 1 + 1e-14


def varied_graph(seed):
    """Return a graph of 2 to 11 vertices; sparse ones are often disconnected."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 12))
    upper = np.triu(rng.random((n, n)) < rng.choice([0.25, 0.5, 0.9]), k=1).astype(float)
    upper *= [1, rng.integers(1, 9, (n, n)), rng.random((n, n)), 10 ** rng.uniform(-6, 6, (n, n))][
        rng.integers(4)
    ]
    weights = [None, None, rng.integers(0, 4, n), rng.uniform(0.1, 3, n)][rng.integers(4)]
    return from_matrix(upper + upper.T, vertex_weights=weights)


@pytest.mark.parametrize("batch", range(10))
def test_bound_never_exceeds_the_brute_force_optimum(batch):
    positive = 0
    for seed in range(30 * batch, 30 * batch + 30):
        graph = varied_graph(seed)
        try:
            limits = None if seed % 6 == 5 else side_limits(graph, **BALANCES[seed % 6])
        except InfeasibleError:
            continue
        sides, optimum = best_cut(graph, limits)
        if seed % 7 == 0:
            # A poor cut must not tempt the bound above the optimum.
            sides = np.arange(graph.n) % 2
        certificate, verdict = certified(graph, limits, sides)
        assert 0 <= verdict.lower_bound <= optimum * ROUNDING, seed
        assert semicut.verify(graph, certificate) == verdict
        positive += verdict.lower_bound > optimum / 2
    assert positive >= 12


@pytest.mark.parametrize("sparsest", [False, True])
def test_tiny_graphs_are_nearly_tight(sparsest):
    ratios = []
    for seed in range(9):
        graph = random_graph(seed, 8 + seed % 5, 0.6, weighted=True)
        limits = None if sparsest else side_limits(graph)
        sides, optimum = best_cut(graph, limits)
        ratios.append(certified(graph, limits, sides, preset="default")[1].lower_bound / optimum)
    assert np.median(ratios) >= 0.99


def exact_sdp(graph, limits):
    cp = pytest.importorskip("cvxpy")
    n, w = graph.n, graph.vertex_weights
    gram = cp.Variable((n, n), PSD=True)
    i, j, k = np.array([t for t in itertools.permutations(range(n), 3) if t[0] < t[2]]).T
    rules = [gram[j, j] + gram[i, k] - gram[i, j] - gram[j, k] >= 0]
    if limits is None:
        rules += [w.sum() * w @ cp.diag(gram) - w @ gram @ w == 4, w @ gram @ w <= 1]
    else:
        rules += [cp.diag(gram) == 1, w @ gram @ w <= (2 * limits.first - w.sum()) ** 2]
    return cp.Problem(cp.Minimize(cp.trace(laplacian(graph) @ gram) / 4), rules).solve("CLARABEL")


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("balance", [0.45, 0.3, None])
@pytest.mark.parametrize("seed", range(4))
def test_bound_meets_the_exact_sdp_from_below(seed, balance):
    graph = random_graph(seed, 9 + seed % 2, 0.7, weighted=True, vertex_weighted=seed > 1)
    limits = None if balance is None else side_limits(graph, balance=balance)
    bound = certified(graph, limits, best_cut(graph, limits)[0], preset="default")[1].lower_bound
    assert 0.98 <= bound / exact_sdp(graph, limits) <= 1 + 1e-4


@pytest.mark.parametrize("sparsest", [False, True])
@pytest.mark.parametrize(
    ("edge_scale", "vertex_scale"), [(1e-300, 1), (1e99, 1), (3e9, 3e9), (1, 1e99), (1, 1e-120)]
)
def test_bound_follows_extreme_scales(edge_scale, vertex_scale, sparsest):
    adjacency = random_graph(3, 9, 0.6, weighted=True).adjacency() * edge_scale
    graph = from_matrix(adjacency, vertex_weights=np.full(9, vertex_scale))
    limits = None if sparsest else Limits(5.001 * vertex_scale, 5.001 * vertex_scale)
    sides, optimum = best_cut(graph, limits)
    assert 0.8 * optimum <= certified(graph, limits, sides)[1].lower_bound <= optimum * ROUNDING


@pytest.mark.parametrize("bridge", [5e-324, 1e-300, 1.0, 4e9])
def test_a_light_bridge_between_heavy_triangles(bridge):
    graph = from_edges(6, [0, 1, 2, 3, 4, 5, 2], [1, 2, 0, 4, 5, 3, 3], [1e100] * 6 + [bridge])
    bound = certified(graph, side_limits(graph, 0), halves(6))[1].lower_bound
    assert (0.99 * bridge if bridge > 1e-320 else 0) <= bound <= bridge


@pytest.mark.parametrize(
    ("graph", "optimum"),
    [
        (from_edges(2, [0], [1]), 1),
        (from_edges(4, [], []), 0),
        (from_edges(4, [0, 2], [1, 3]), 0),
        (from_edges(7, [0] * 6, range(1, 7)), 3),
        (from_edges(3, [0, 1, 2], [1, 2, 0], vertex_weights=[0, 0, 0]), 2),
    ],
)
def test_degenerate_graphs_are_proved_optimal(graph, optimum):
    limits = side_limits(graph, 0)
    assert certified(graph, limits, best_cut(graph, limits)[0])[1].lower_bound == optimum


def test_conductance_ignores_isolated_vertices():
    graph = from_edges(8, range(6), np.roll(range(6), 1))
    graph = graph.with_vertex_weights(graph.degrees)
    verdict = certified(graph, None, [0, 0, 0, 1, 1, 1, 1, 1])[1]
    assert (verdict.kind, verdict.side_limit) == ("sparsest", None)
    assert 0.95 * 2 / 36 <= verdict.lower_bound <= 2 / 36


def test_paths_lift_a_grid_far_above_the_spectral_bound():
    graph = grid(20, 30)
    sides = np.tile(halves(30), 20)
    spectral = np.linalg.eigvalsh(laplacian(graph))[1] * graph.n / 4
    certificate, verdict = certified(graph, side_limits(graph, 0), sides, preset="default")
    assert spectral < 2 and verdict.lower_bound == 20
    assert certificate.path_sizes.size > 0
    assert 0.75 <= certified(graph, None, sides)[1].lower_bound / (20 / 300**2) <= 1


@pytest.mark.parametrize("interior", ["random", "tails"])
def test_a_large_planted_cut_is_nearly_optimal_with_high_probability(interior):
    instance = planted_instance(6000, interior=interior)
    graph = instance.graph
    certificate, verdict = certified(graph, side_limits(graph), instance.labels, preset="default")
    assert 1 <= cut_weight(graph, instance.labels) / verdict.lower_bound <= 1.05
    assert 0 < verdict.failure_probability <= 1e-9
    assert semicut.verify(graph, certificate).lower_bound == verdict.lower_bound


def test_two_hop_paths_close_the_gap_among_dense_blocks():
    graph = planted_instance(6400, interior="blocks").graph
    cut = semicut.balanced_cut(graph, certify=True, threads=1)
    assert 1 <= cut.value / cut.lower_bound <= 1.05
    assert np.median(cut.certificate.path_sizes) == 3


def test_a_hub_does_not_defeat_the_randomised_check():
    n = 6001
    graph = from_edges(n, np.zeros(n - 1, int), np.arange(1, n))
    assert 2700 <= certified(graph, side_limits(graph, 0), halves(n))[1].lower_bound <= 3000


@pytest.mark.filterwarnings("error")
def test_wildly_mixed_weights_give_a_true_bound_and_no_warning():
    for seed in range(24):
        rng = np.random.default_rng(seed)
        upper = np.triu((rng.random((7, 7)) < 0.6) * 10 ** rng.uniform(-200, 99, (7, 7)), 1)
        weights = 10 ** rng.uniform(-rng.choice([3, 60]), 0, 7) * (rng.random(7) < 0.85)
        graph = from_matrix(upper + upper.T, vertex_weights=weights)
        limits = None if seed % 2 else Limits(*[0.9 * weights.sum()] * 2)
        sides, optimum = best_cut(graph, limits)
        assert 0 <= certified(graph, limits, sides)[1].lower_bound <= optimum * ROUNDING


def test_equal_seeds_give_equal_files(tmp_path):
    graph = grid(8, 9)
    for name in "ab":
        certified(graph, side_limits(graph), halves(72))[0].save(tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_an_expired_time_limit_still_gives_a_verified_bound_with_less_work():
    graph = grid(30, 30)
    hurried, calm = Monitor.start(1e-9), Monitor()
    certificate, verdict = certified(graph, side_limits(graph, 0), halves(900), monitor=hurried)
    without_deadline = certified(graph, side_limits(graph, 0), halves(900), monitor=calm)[1]
    # A hurried proof may take the randomised check where `verify` takes the exact one.
    assert semicut.verify(graph, certificate).lower_bound == verdict.lower_bound
    assert 0 < verdict.lower_bound < without_deadline.lower_bound <= 30
    assert hurried.recorder.counts["arcs_visited"] < calm.recorder.counts["arcs_visited"] / 2


def test_a_check_that_runs_late_is_abandoned(monkeypatch):
    graph = grid(30, 30)
    monkeypatch.setattr("semicut.bounds.effort.ProofBudget.overrun", lambda _: True)
    certificate, verdict = certified(graph, side_limits(graph, 0), halves(900))
    assert verdict.lower_bound == 1 and semicut.verify(graph, certificate) == verdict


def test_a_bound_also_covers_the_partitions_below_the_floor():
    # Within the limit of 6, the two cliques and the pendant vertex can be parted by two edges.
    dense = block_diag(1 - np.eye(6), 1 - np.eye(5), 0)
    dense[[0, 6, 7, 11], [6, 0, 11, 7]] = 1
    found = semicut.partition(dense, 3, imbalance=0.5, shortfall=0.25, certify=True)
    assert min(found.sizes) >= 3 and found.value > 2 >= found.lower_bound


def test_a_start_may_hold_paths_that_leave_the_edges():
    graph = grid(8, 8)
    vertices = np.array([0, 8, 16, 24, 32, 40, 0, 63, 5, 1, 2, 7, 7, 7], np.int32)
    paths = Paths(np.array([0, 6, 9, 11, 14]), vertices, np.ones(4))
    start = {"paths": paths, "embedding": np.full((64, 40), np.nan, np.float32)}
    assert certified(graph, side_limits(graph, 0), halves(64), **start)[1].lower_bound == 8


def test_unequal_limits_bound_the_looser_one():
    graph = from_matrix(sparse.csr_array(1 - np.eye(8)))
    verdict = certified(graph, Limits(2.0, 6.0), np.arange(8) >= 2)[1]
    assert (verdict.lower_bound, verdict.side_limit) == (12, 6)


@pytest.mark.parametrize("parts", [2, 5])
def test_a_long_path_is_proved_optimal_by_its_connectivity(parts):
    path = from_edges(20_000, np.arange(19_999), np.arange(1, 20_000))
    found = semicut.partition(path, parts, certify=True, preset="fast")
    assert found.value == found.lower_bound == semicut.verify(path, found.certificate).lower_bound
    assert (found.lower_bound, found.failure_probability) == (parts - 1, 0)


def test_where_the_search_fails_the_bound_is_the_spectral_one(monkeypatch):
    monkeypatch.setattr("semicut.bounds.certify.find_candidates", lambda *_: [])
    graph = planted_instance(6000).graph
    second = eigsh(csgraph.laplacian(graph.adjacency()), 2, which="SA", tol=1e-3)[0].max()
    verdict = certified(graph, side_limits(graph, 0), halves(6000))[1]
    assert 0.6 <= verdict.lower_bound / (second * graph.n / 4) <= 1.001


def test_the_chances_of_refused_checks_add_up(monkeypatch):
    graph, risks, honest = planted_instance(5100).graph, [], verifier.passes_descent

    def reluctant(matrix, steps, risk, mapper):
        risks.append(risk)
        return len(risks) > 1 and honest(matrix, steps, risk, mapper)

    monkeypatch.setattr(verifier, "passes_descent", reluctant)
    cut = semicut.balanced_cut(graph, certify=True, preset="fast")
    assert len(risks) > 1 and cut.failure_probability == pytest.approx(sum(risks), abs=0)
    assert cut.failure_probability <= 1e-9


@pytest.mark.parametrize("name", ["grid", "planted"])
def test_a_certificate_of_the_first_release_still_verifies(name):
    graph = grid(80, 80) if name == "grid" else planted_instance(400).graph
    path = Path(__file__).parent / "data" / f"{name}-0.1.0.cert"
    assert semicut.verify(graph, path).lower_bound == np.load(path)["claim"] > 1
