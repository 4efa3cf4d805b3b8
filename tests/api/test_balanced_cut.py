import csv
import importlib.util
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import DATA, grid, needs_data, optimum, random_graph

import semicut
from semicut.api.options import METHODS
from semicut.baselines.peers import PEER_MODULES
from semicut.graph import cut_weight, from_edges, side_limits
from semicut.models.interiors import INTERIORS
from semicut.models.planted import planted_instance
from semicut.runtime.monitor import Monitor

ODD_GRAPHS = {
    "two vertices": from_edges(2, [0], [1]),
    "two isolated vertices": from_edges(2, [], []),
    "no edges": from_edges(21, [], []),
    "one edge": from_edges(19, [3], [4]),
    "star": from_edges(19, [0] * 18, range(1, 19)),
    "clique": random_graph(0, 18, 1.0),
    "scattered": random_graph(1, 23, 0.06, weighted=True),
    "vertex weights": random_graph(2, 20, 0.3, weighted=True, vertex_weighted=True),
    "weightless vertices": random_graph(3, 18).with_vertex_weights([0, 1, 0] * 6),
    "fractional vertices": random_graph(3, 20).with_vertex_weights([0.1, 0.7] * 10),
    "extreme weights": from_edges(18, range(17), range(1, 18), np.geomspace(1e-60, 1e60, 17)),
}


def assert_valid(graph, cut, **balance):
    assert side_limits(graph, **balance).admit(graph.vertex_weights, cut.labels)
    assert cut.value == pytest.approx(cut_weight(graph, cut.labels), rel=1e-12)
    assert cut.sizes == pytest.approx(np.bincount(cut.labels, graph.vertex_weights))


@pytest.mark.parametrize("name", ODD_GRAPHS)
@pytest.mark.parametrize("method", METHODS)
def test_every_method_cuts_odd_graphs_and_takes_refinement(method, name):
    needed = {**PEER_MODULES, "mmv": "cvxpy"}.get(method)
    if needed and not importlib.util.find_spec(needed):
        pytest.skip(f"{needed} is not installed")
    graph = ODD_GRAPHS[name]

    cut = semicut.balanced_cut(graph, method=method, imbalance=0, refine=True, threads=1)

    assert_valid(graph, cut, imbalance=0)
    assert cut.value <= cut.trace.values["cut_before_refinement"]


@settings(derandomize=True, deadline=None, database=None, max_examples=40)
@given(st.integers(0, 10**6), st.integers(8, 14), st.sampled_from([0.1, 0.34, 0.5]))
def test_the_pipeline_finds_the_optimum_of_small_graphs(seed, n, balance):
    graph = random_graph(seed, n, 0.3, weighted=seed % 2, vertex_weighted=seed % 3 == 0)
    best = optimum(graph, side_limits(graph, balance=balance))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("semicut.partitioning.search._enumerable", lambda *_: False)
        cut = semicut.balanced_cut(graph, balance=balance, preset="strong", threads=1)

    assert_valid(graph, cut, balance=balance)
    assert cut.value == pytest.approx(best, abs=1e-9)


@pytest.mark.parametrize("interior", INTERIORS)
def test_no_interior_fools_the_default(interior):
    instance = planted_instance(4000, interior=interior, interior_b="blocks", degree_across=1)
    assert semicut.balanced_cut(instance.graph).value <= 1.01 * instance.planted_cut


@pytest.mark.parametrize("preset", ["fast", "default"])
def test_an_uneven_planted_cut_is_found(preset):
    instance = planted_instance(5000, a=0.3, degree_across=2)
    cut = semicut.balanced_cut(instance.graph, balance=0.3, preset=preset)
    assert cut.value <= 1.01 * instance.planted_cut


def test_a_grid_is_cut_straight_at_exact_balance():
    cut = semicut.balanced_cut(grid(30, 50), imbalance=0)
    assert (cut.value, cut.sizes) == (30, (750, 750))


def test_components_that_pack_are_not_cut():
    sizes = [37, 41, 43, 47, 53, 59, 20]
    sizes.append(sum(sizes) - 2 * (37 + 43 + 59))
    tails = np.delete(np.arange(sum(sizes)), np.cumsum(sizes) - 1)
    graph = from_edges(sum(sizes), tails, tails + 1)
    assert semicut.balanced_cut(graph, imbalance=0, preset="fast").value == 0


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(("n", "preset"), [(3000, "default"), (60_000, "fast")])
def test_the_seed_and_thread_count_fix_the_cut(threads, n, preset, monkeypatch):
    monkeypatch.setattr("semicut.initial.low_rank._ARCS_PER_TASK", 10_000)
    graph = planted_instance(n, degree_inside=5, degree_across=3).graph
    first, again, other = (
        semicut.balanced_cut(graph, seed=seed, threads=threads, preset=preset).labels
        for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("graph", [grid(40, 40), planted_instance(2000).graph])
def test_the_papers_loop_runs_when_asked_for_and_reports_progress(graph):
    reports = []
    cut = semicut.balanced_cut(graph, progress=reports.append, paper_loop=True)

    assert "flows" not in semicut.balanced_cut(graph).trace.counts
    assert (
        cut.trace.counts["flows"] > 0 < semicut.balanced_cut(graph, kappa=2).trace.counts["flows"]
    )
    assert {"low_rank", "paper_loop"} <= {report.stage for report in reports}
    assert cut.trace.series["best_cut"][-1] == cut.value


@pytest.mark.parametrize("stage", ["low_rank_start", "multilevel", "paper_loop"])
def test_each_stage_finds_a_cut_alone(stage):
    instance = planted_instance(1500, degree_across=1)
    switches = {name: name == stage for name in ("low_rank_start", "multilevel", "paper_loop")}
    cut = semicut.balanced_cut(instance.graph, **switches)

    assert cut.value <= 1.05 * instance.planted_cut
    assert ("flows" in cut.trace.counts) == (stage == "paper_loop")


@pytest.mark.parametrize("checks", [0, 1, 3, 10, 30, 100, 300])
@pytest.mark.parametrize("graph", [grid(40, 40), planted_instance(2000, degree_inside=6).graph])
def test_a_valid_cut_returns_wherever_the_time_runs_out(graph, checks, monkeypatch):
    clock = iter(range(10**9))
    monkeypatch.setattr(Monitor, "remaining", lambda _: checks - next(clock))

    cut = semicut.balanced_cut(graph, preset="strong", imbalance=0, time_limit=1, threads=1)

    assert_valid(graph, cut, imbalance=0)
    assert next(clock) < checks + 100


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "best"}, "method must be one of"),
        ({"preset": "quick"}, "preset"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
        ({"progress": True}, "progress"),
        ({"refine": "no"}, "refine"),
        ({"time_limit": True}, "time_limit"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"imbalence": 0.1}, "did you mean imbalance"),
        ({"method": "spectral", "kappa": 2}, "no setting 'kappa'"),
        ({"method": "paper", "T": 0}, "T must be"),
        ({"low_rank_start": False, "multilevel": False, "paper_loop": False}, "no stage"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(semicut.InputError, match=cause):
        semicut.balanced_cut(grid(3, 3), **options)


def test_weights_that_cannot_be_split_are_an_error():
    with pytest.raises(semicut.InfeasibleError, match="no way to split"):
        semicut.balanced_cut(grid(3, 7).with_vertex_weights([10] * 21), imbalance=0)


def test_interpreted_kernels_stay_within_their_arrays():
    program = """
import numpy as np, semicut, sys
from scipy import sparse
from semicut.models.planted import planted_instance
path = sparse.diags_array([[1.0] * 19] * 2, offsets=[-1, 1])
mesh = sparse.kronsum(path, path, format="csr")
assert semicut.balanced_cut(mesh, imbalance=0, threads=1).value == 20
instance = planted_instance(150, degree_inside=8, degree_across=1)
assert semicut.balanced_cut(instance.graph, threads=1).value <= instance.planted_cut
assert not {"hydra", "mlflow", "matplotlib", "pymetis", "kahip", "kaminpar"} & set(sys.modules)
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


@needs_data
@pytest.mark.parametrize("path", sorted(DATA.glob("walshaw/*.graph")), ids=lambda path: path.stem)
def test_walshaw_graphs_are_cut_nearly_as_well_as_the_published_partitions(path):
    with (DATA / "index.csv").open(encoding="utf-8") as index:
        (listed,) = (row for row in csv.DictReader(index) if DATA / row["path"] == path)
    graph = semicut.read_graph(path)
    cuts = [semicut.balanced_cut(graph, imbalance=0.05, seed=seed) for seed in range(3)]
    assert_valid(graph, cuts[0], imbalance=0.05)
    assert min(cut.value for cut in cuts) <= 1.05 * float(listed["reference_cut_5pct"])


@pytest.mark.parametrize("vertex_weight", [1e-200, 1e15 + 1, 1e99])
@pytest.mark.parametrize("edge_weight", [1e-290, 1.0])
def test_scaling_the_weights_breaks_nothing(vertex_weight, edge_weight):
    matrix = planted_instance(2000, degree_inside=6).graph.adjacency() * edge_weight
    graph = semicut.as_graph(matrix, vertex_weights=np.full(2000, vertex_weight))
    assert_valid(graph, semicut.balanced_cut(graph, imbalance=0), imbalance=0)


def test_huge_edges_do_not_hide_the_light_ones():
    tails, heads, _ = grid(40, 40).edges()
    unbreakable = np.random.default_rng(1).random(tails.size) < 0.2
    values = [
        semicut.balanced_cut(from_edges(1600, tails, heads, np.where(unbreakable, huge, 1))).value
        for huge in (1e6, 1e20)
    ]
    assert values[1] <= 1.1 * values[0]


def test_large_vertex_weights_are_split_exactly_without_spoiling_the_cut():
    graph = grid(60, 60).with_vertex_weights(np.random.default_rng(0).integers(1, 10**9, 3600))
    cut = semicut.balanced_cut(graph, imbalance=0, preset="fast")
    assert abs(cut.sizes[0] - cut.sizes[1]) <= 1
    assert cut.value <= 150


def test_a_mesh_without_time_is_not_cut_at_random():
    assert semicut.balanced_cut(grid(60, 60), time_limit=1e-9).value <= 200
