import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from support import random_graph
from trees_support import seeded

from semicut.graph import cut_weight, from_matrix
from semicut.sparsest.batch import Batch, BestSplits
from semicut.sparsest.multilevel import contractions
from semicut.sparsest.ratio_fm import climb, descend


def batch_of(graphs):
    ends = np.cumsum([graph.n for graph in graphs])
    whole = from_matrix(sparse.block_diag([graph.adjacency() for graph in graphs], "csr"))
    return whole, Batch(whole.csr, np.append(0, ends[:-1]), ends)


def ratios(batch, sides):
    best = BestSplits(batch, np.full(batch.starts.size, 0.2))
    best.offer(sides)
    return best.ratios


@seeded(max_examples=40)
@given(st.integers(0, 10**6), st.lists(st.integers(4, 50), min_size=1, max_size=4), st.booleans())
def test_moves_never_raise_a_parts_ratio(seed, sizes, weighted):
    graphs = [random_graph(seed + size, size, weighted=weighted) for size in sizes]
    whole, batch = batch_of(graphs)
    sides = (np.arange(whole.n) % 2).astype(np.uint8)
    before = ratios(batch, sides)
    for move in (descend, climb):
        after = ratios(batch, move(batch, np.full(len(sizes), 0.2), sides))
        assert np.all(after <= before + 1e-9)
        for part, graph in enumerate(graphs):
            own = sides[batch.starts[part] : batch.ends[part]]
            assert after[part] == pytest.approx(cut_weight(graph, own) / own.var())
        before = after


def test_contraction_keeps_cuts_weights_and_parts():
    whole, batch = batch_of([random_graph(n, n, 0.1, weighted=True) for n in (90, 10, 150)])
    rng, owners = np.random.default_rng(0), np.arange(whole.n)
    for coarse, clusters in contractions(batch, rng):
        owners = clusters[owners]
        sides = (rng.permutation(coarse.csr.n) % 2).astype(np.uint8)
        assert ratios(coarse, sides) == pytest.approx(ratios(batch, sides[owners]))
    assert owners.max() < 60


def test_a_part_is_the_graph_that_went_in():
    graphs = [random_graph(n, n, weighted=True) for n in (5, 9)]
    assert (batch_of(graphs)[1].part(1).adjacency() != graphs[1].adjacency()).nnz == 0
