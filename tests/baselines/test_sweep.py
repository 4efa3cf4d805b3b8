import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import grid, random_graph

from semicut.baselines.sweep import sweep_cut
from semicut.graph import Limits, cut_weight


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(st.integers(0, 10**6), st.integers(4, 25), st.integers(0, 3))
def test_a_sweep_finds_the_best_balanced_prefix(seed, n, lean):
    graph, scores = random_graph(seed, n, weighted=True), np.random.default_rng(seed).random(n)
    limits = Limits(n // 2 + 1 + lean, n // 2 + 1)
    prefixes = [scores > level for level in scores]
    allowed = [sides for sides in prefixes if limits.admit(graph.vertex_weights, sides)]

    found = cut_weight(graph, sweep_cut(graph.csr, scores, limits))

    assert found == pytest.approx(min(cut_weight(graph, sides) for sides in allowed))


@pytest.mark.parametrize("lean", [0, 60])
def test_sorting_only_the_doubtful_vertices_gives_the_same_sweep(lean, monkeypatch):
    graph, scores = grid(40, 50), np.random.default_rng(0).random(2000)
    limits = Limits(1040 + lean, 1040)
    sorted_fully = sweep_cut(graph.csr, scores, limits)
    monkeypatch.setattr("semicut.baselines.sweep._SAMPLE", 400)
    monkeypatch.setattr("semicut.baselines.sweep._MARGIN", 0.1)

    assert np.array_equal(sweep_cut(graph.csr, scores, limits), sorted_fully)
