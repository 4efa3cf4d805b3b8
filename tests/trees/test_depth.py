import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import random_graph
from trees_support import seeded

from semicut.trees import depth
from semicut.trees.layout import ranked_layout, tree_costs


def stringy_tree(seed, n):
    rng = np.random.default_rng(seed)
    ranks = np.abs(np.cumsum(rng.integers(-1, 6, n)) - rng.integers(2 * n))
    return ranked_layout(rng.permutation(n).astype(np.int32), ranks, np.array([0, n]))


@seeded(max_examples=40)
@given(st.integers(0, 10**6), st.integers(2, 150), st.floats(0.001, 0.5))
def test_bundling_costs_at_most_its_tolerance(seed, n, tolerance):
    csr, layout, whole = random_graph(seed, n, 0.05).csr, stringy_tree(seed, n), np.array([0, n])
    bundled = depth._bundled(depth._smaller_child_first(layout), tolerance)
    assert tree_costs(csr, bundled, whole) <= (1 + tolerance) * tree_costs(csr, layout, whole)


@pytest.mark.parametrize("n", [2, 501, 502, 100_000])
def test_only_a_deep_tree_is_changed(n):
    chain = ranked_layout(np.arange(n, dtype=np.int32), np.arange(n), np.array([0, n]))
    assert depth.depth(chain) == n - 1
    result = depth.shallow(chain)
    assert (result is chain) == (n <= 501)
    assert depth.depth(result) <= 500
