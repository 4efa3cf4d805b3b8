import numpy as np
import pytest
from scipy.cluster.hierarchy import is_monotonic, is_valid_linkage
from trees_support import brute_cost

from semicut import dasgupta_cost
from semicut.errors import InputError
from semicut.graph import from_matrix
from semicut.models.hsm import SHAPES, check_hsm, hsm_instance


def probabilities(linkage, p_min, depth, growth):
    n = len(linkage) + 1
    children = linkage[:, :2].astype(int)
    members = [[vertex] for vertex in range(n)]
    for left, right in children:
        members.append(members[left] + members[right])
    levels, matrix = np.zeros(2 * n - 1), np.zeros((n, n))
    for node in range(2 * n - 2, n - 1, -1):
        left, right = children[node - n]
        levels[[left, right]] = min(levels[node] + 1, depth)
        matrix[np.ix_(members[left], members[right])] = min(1, p_min * growth ** levels[node])
    return matrix + matrix.T


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("n", "depth"), [(2, 0), (7, 50), (61, 3), (64, 0)])
def test_expected_cost_is_the_cost_on_the_graph_of_probabilities(shape, n, depth):
    hsm = hsm_instance(n, p_min=0.05, depth=depth, growth=3, shape=shape)
    assert is_valid_linkage(hsm.linkage) and is_monotonic(hsm.linkage)
    expected = from_matrix(probabilities(hsm.linkage, 0.05, depth, 3))
    assert hsm.expected_cost == pytest.approx(brute_cost(expected, hsm.linkage))


@pytest.mark.parametrize("shape", SHAPES)
def test_each_level_has_its_density(shape):
    hsm = hsm_instance(700, p_min=0.03, depth=3, growth=3, shape=shape)
    matrix, adjacency = probabilities(hsm.linkage, 0.03, 3, 3), hsm.graph.adjacency().toarray()
    assert len(np.unique(matrix)) == 5
    for probability in np.unique(matrix):
        assert adjacency[matrix == probability].mean() == pytest.approx(probability, rel=0.06)
    assert dasgupta_cost(hsm.graph, hsm.linkage) == pytest.approx(hsm.expected_cost, rel=0.03)
    top = hsm.linkage[hsm.linkage[-1, :2].astype(int) - 700, 3]
    assert top.min() == 700 // SHAPES[shape]


def test_adversaries_only_delete():
    model = {"p_min": 0.01, "depth": 2, "growth": 5}
    whole = hsm_instance(400, **model)
    adjacency = whole.graph.adjacency().toarray()
    bottom = probabilities(whole.linkage, **model) > 0.2
    lost = adjacency - hsm_instance(400, **model, delete_random=0.3).graph.adjacency()
    assert lost.min() == 0
    assert lost.sum() == pytest.approx(0.3 * adjacency.sum(), rel=0.06)
    lost = adjacency - hsm_instance(400, **model, delete_targeted=0.3).graph.adjacency()
    assert not lost[~bottom].any()
    assert lost.sum() == pytest.approx(0.3 * adjacency[bottom].sum(), abs=1)
    assert np.count_nonzero(((adjacency - lost) * bottom).sum(axis=1) == 0) > 50


@pytest.mark.parametrize(
    ("name", "value"), [("n", 1), ("p_min", 2), ("depth", -1), ("growth", 0.5), ("shape", "oak")]
)
def test_a_bad_parameter_is_named(name, value):
    with pytest.raises(InputError, match=f"^{name} "):
        check_hsm(**{"n": 100, name: value})
