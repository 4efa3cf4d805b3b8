import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import random_graph
from trees_support import brute_cost, random_linkage, seeded

from semicut.runtime.monitor import Monitor
from semicut.trees import regraft as module
from semicut.trees.layout import flatten, gap_cuts, link, tree_costs
from semicut.trees.linkage import from_linkage, to_linkage


def nested(nodes, node, n):
    return node if node < n else tuple(nested(nodes, child, n) for child in nodes.children[node])


def leaves(tree):
    return leaves(tree[0]) + leaves(tree[1]) if isinstance(tree, tuple) else [tree]


def cost(tree, adjacency):
    if not isinstance(tree, tuple):
        return 0.0
    cut = adjacency[np.ix_(*map(leaves, tree))].sum()
    return len(leaves(tree)) * cut + sum(cost(child, adjacency) for child in tree)


def without(tree, subtree):
    if not isinstance(tree, tuple):
        return tree
    kept = [without(child, subtree) for child in tree if leaves(child) != leaves(subtree)]
    return tuple(kept) if len(kept) == 2 else kept[0]


def graftings(tree, subtree):
    yield tree, subtree
    if isinstance(tree, tuple):
        yield from ((left, tree[1]) for left in graftings(tree[0], subtree))
        yield from ((tree[0], right) for right in graftings(tree[1], subtree))


@seeded(max_examples=40)
@given(st.integers(0, 10**6), st.integers(3, 12), st.floats(0.1, 1))
def test_each_move_finds_the_best_place_and_knows_its_saving(seed, n, density):
    graph = random_graph(seed, n, density, weighted=True)
    adjacency, whole = graph.adjacency().toarray(), np.array([0, n])
    layout = from_linkage(random_linkage(seed, n), n)
    nodes, cuts = link(*layout, whole), np.append(np.zeros(n), gap_cuts(graph.csr, layout))
    scratch = np.zeros((2, 2 * n)), np.empty(2 * n + 1, np.int32), np.zeros(2 * n, bool)

    def current():
        return nested(nodes, int(np.argmax(nodes.sizes)), n)

    for node in np.arange(2 * n, dtype=np.int32):
        parent = nodes.parents[node]
        if parent < 0 or 2 * nodes.sizes[node] > nodes.sizes[parent]:
            continue
        before, subtree = current(), nested(nodes, node, n)
        least = min(cost(tree, adjacency) for tree in graftings(without(before, subtree), subtree))
        saved = module._regraft(graph.csr, nodes, cuts, np.array([node]), 10**6, *scratch)[2]
        assert cost(current(), adjacency) == pytest.approx(least)
        assert saved == pytest.approx(cost(before, adjacency) - least, abs=1e-8)
    moved = flatten(nodes, np.zeros(1, np.int32))
    linkage = to_linkage(moved, gap_cuts(graph.csr, moved))
    assert brute_cost(graph, linkage) == pytest.approx(cost(current(), adjacency))


def test_more_steps_give_a_better_tree():
    graph, whole = random_graph(0, 200, 0.03), np.array([0, 200])
    layout = from_linkage(random_linkage(0, 200), 200)
    trees = (
        module.regraft(graph.csr, layout, whole, steps, np.random.default_rng(0), Monitor())
        for steps in (0, 5000, 10**8)
    )
    none, few, many = (tree_costs(graph.csr, tree, whole)[0] for tree in trees)
    assert tree_costs(graph.csr, layout, whole)[0] == none > few > many
