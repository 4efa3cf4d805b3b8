"""Moves, flows, annealing, sweeps and repair, each against a recount or brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import grid, optimum, random_graph

from semicut.errors import InfeasibleError
from semicut.graph import Limits, cut_weight, from_edges, side_limits
from semicut.initial.exhaustive import exhaustive_cut
from semicut.initial.sweep import sweep_cut
from semicut.refinement.annealing import anneal
from semicut.refinement.balancer import rebalance
from semicut.refinement.flows import band_cut
from semicut.refinement.fm import FmRefiner
from semicut.refinement.polish import refine
from semicut.runtime.monitor import Monitor
from semicut.state.bisection import prepare, split_of

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)
SEEDS = st.integers(0, 10**6)


def scored(graph, sides, limits):
    level, rng = prepare(graph.csr), np.random.default_rng(0)
    split = split_of(level, sides.astype(np.uint8), Monitor())
    return level, FmRefiner(level, limits, Monitor()).improve(split, rng, 0, 0)


def assert_consistent(graph, split):
    apart = split.sides[:, None] != split.sides
    assert split.external == pytest.approx(
        (graph.adjacency().toarray() * apart).sum(axis=1), abs=1e-9
    )
    assert split.value == pytest.approx(cut_weight(graph, split.sides), abs=1e-9)


@seeded
@given(SEEDS, st.integers(6, 40), st.booleans(), st.sampled_from([0.0, 0.05, 0.3]))
def test_every_improver_keeps_true_books_and_the_balance(seed, n, weighted, density):
    graph, rng = random_graph(seed, n, density, weighted=weighted), np.random.default_rng(seed)
    limits = side_limits(graph, imbalance=0.1 * (seed % 3))
    level, start = scored(graph, rng.permutation(n) % 2, limits)

    annealed = anneal(level, start, limits, 2.0, 20, rng, Monitor())
    flowed = band_cut(level, start, limits, 0.5, rng, Monitor()) or start
    before = start.value
    moved = FmRefiner(level, limits, Monitor()).improve(start, rng, 5, 10)

    for split in (annealed, flowed, moved):
        assert_consistent(graph, split)
        assert limits.admit(graph.vertex_weights, split.sides)
    assert max(flowed.value, moved.value) <= before + 1e-9


def test_flows_straighten_a_ragged_cut_without_any_move(monkeypatch):
    graph = grid(12, 40)
    limits = side_limits(graph, 0.1)
    ragged = np.arange(40) >= 20 + np.repeat([3, -3, 3, -3], 3)[:, None]
    level, start = scored(graph, ragged.ravel(), limits)
    monkeypatch.setattr("semicut.refinement.polish.PASSES", 0)

    found = band_cut(level, start, limits, 0.4, np.random.default_rng(0), Monitor())

    assert (start.value, found.value, found.overload) == (30, 12, 0)


@seeded
@given(SEEDS, st.integers(4, 30))
def test_refinement_never_worsens(seed, n):
    graph, rng = random_graph(seed, n, weighted=True), np.random.default_rng(seed)
    sides, limits = (rng.permutation(n) % 2).astype(np.uint8), side_limits(graph, 0)

    refined = refine(graph.csr, sides, limits, rng, Monitor())

    assert limits.admit(graph.vertex_weights, refined)
    assert cut_weight(graph, refined) <= cut_weight(graph, sides)


@seeded
@given(SEEDS, st.integers(4, 25), st.integers(0, 3))
def test_a_sweep_finds_the_best_balanced_prefix(seed, n, lean):
    graph, scores = random_graph(seed, n, weighted=True), np.random.default_rng(seed).random(n)
    limits = Limits(n // 2 + 1 + lean, n // 2 + 1)
    prefixes = [(scores > level) ^ flip for level in np.sort(scores) for flip in (False, True)]
    allowed = [sides for sides in prefixes if limits.admit(graph.vertex_weights, sides)]

    found = cut_weight(graph, sweep_cut(graph.csr, scores, limits))

    assert found == pytest.approx(min(cut_weight(graph, sides) for sides in allowed))


@settings(seeded, max_examples=200)
@given(SEEDS, st.lists(st.integers(0, 60), min_size=2, max_size=11), st.integers(0, 2))
def test_repair_and_enumeration_succeed_exactly_when_a_cut_exists(seed, weights, room):
    graph = random_graph(seed, len(weights), weighted=True).with_vertex_weights(weights)
    limits = Limits(sum(weights) // 2 + room, -(-sum(weights) // 2))
    sides, best = np.random.default_rng(seed).integers(2, size=graph.n), optimum(graph, limits)

    if best == np.inf:
        with pytest.raises(InfeasibleError, match="allow more imbalance"):
            rebalance(graph.csr, sides, limits)
    else:
        assert limits.admit(graph.vertex_weights, rebalance(graph.csr, sides, limits))
        assert cut_weight(graph, exhaustive_cut(graph.csr, limits)) == pytest.approx(best, abs=1e-9)


def test_repair_meets_an_exact_balance_among_many_heavy_vertices():
    weights = np.random.default_rng(0).integers(1000, 100_000, 3000)
    graph = from_edges(3000, np.arange(2999), np.arange(1, 3000), vertex_weights=weights)

    sides = rebalance(graph.csr, np.arange(3000) < 1000, side_limits(graph, 0))

    assert abs(2 * weights[sides == 1].sum() - weights.sum()) <= 1


@pytest.mark.parametrize("lean", [0, 60])
def test_sorting_only_the_doubtful_vertices_gives_the_same_sweep(lean, monkeypatch):
    graph, scores = grid(40, 50), np.random.default_rng(0).random(2000)
    limits = Limits(1040 + lean, 1040)
    sorted_fully = sweep_cut(graph.csr, scores, limits)
    monkeypatch.setattr("semicut.initial.sweep._SAMPLE", 400)
    monkeypatch.setattr("semicut.initial.sweep._MARGIN", 0.1)

    assert np.array_equal(sweep_cut(graph.csr, scores, limits), sorted_fully)
