import numpy as np
import pytest

import semicut
from semicut.graph import from_edges, part_limit, side_limits


def edgeless(n, vertex_weights=None):
    return from_edges(n, [], [], vertex_weights=vertex_weights)


@pytest.mark.parametrize(
    ("n", "options", "limit"),
    [
        (200, {}, 103),
        (7, {"imbalance": 0}, 4),
        (200, {"imbalance": 0.13}, 113),  # 1.13 * 100 is 112.99… in floating point
        (100, {"balance": 0.07}, 93),  # 0.07 * 100 is 7.00…1
        (100, {"balance": np.float32(0.07)}, 93),
        (7, {"balance": 0.5}, 4),
        (10, {"parts": 3, "imbalance": 0.3}, 5),
    ],
)
def test_limits_follow_the_definitions(n, options, limit):
    assert part_limit(edgeless(n), **options) == limit


@pytest.mark.parametrize(
    "options",
    [
        {"imbalance": 0.1, "balance": 0.4},
        {"imbalance": -0.1},
        {"imbalance": float("nan")},
        {"imbalance": "0.1"},
        {"balance": 0.6},
        {"balance": 0.4, "parts": 3},
    ],
)
def test_bad_balance_is_refused(options):
    with pytest.raises(semicut.InputError, match="balance"):
        part_limit(edgeless(6), **options)


def test_a_vertex_that_fits_no_side_is_named():
    with pytest.raises(semicut.InfeasibleError, match=r"vertex 2 \(weight 9\) exceeds"):
        side_limits(edgeless(4, [1, 1, 9, 1]))


def test_no_side_may_be_empty():
    graph = edgeless(3)
    limits = side_limits(graph, imbalance=5)
    assert limits.admit(graph.vertex_weights, np.array([0, 0, 1]))
    assert not limits.admit(graph.vertex_weights, np.array([1, 1, 1]))
