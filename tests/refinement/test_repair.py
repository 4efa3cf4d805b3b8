import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import optimum, random_graph

from semicut.errors import InfeasibleError
from semicut.graph import Limits, from_edges, side_limits
from semicut.refinement.repair import rebalance


@settings(derandomize=True, deadline=None, database=None, max_examples=200)
@given(
    st.integers(0, 10**6), st.lists(st.integers(0, 60), min_size=2, max_size=11), st.integers(0, 2)
)
def test_repair_succeeds_exactly_when_a_cut_exists(seed, weights, room):
    graph = random_graph(seed, len(weights), weighted=True).with_vertex_weights(weights)
    limits = Limits(sum(weights) // 2 + room, -(-sum(weights) // 2))
    sides = np.random.default_rng(seed).integers(2, size=graph.n)

    if optimum(graph, limits) == np.inf:
        with pytest.raises(InfeasibleError, match="allow more imbalance"):
            rebalance(graph.csr, sides, limits)
    else:
        assert limits.admit(graph.vertex_weights, rebalance(graph.csr, sides, limits))


def test_repair_meets_an_exact_balance_among_many_heavy_vertices():
    weights = np.random.default_rng(0).integers(1000, 100_000, 3000)
    graph = from_edges(3000, np.arange(2999), np.arange(1, 3000), vertex_weights=weights)

    sides = rebalance(graph.csr, np.arange(3000) < 1000, side_limits(graph, 0))

    assert abs(2 * weights[sides == 1].sum() - weights.sum()) <= 1
