import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import sparse
from support import grid, random_graph

from semicut.coarsening.clustering import NO_BLOCKS
from semicut.coarsening.levels import Merging, coarsen
from semicut.graph import from_edges
from semicut.initial.probe import expands
from semicut.models.planted import planted_instance
from semicut.runtime.monitor import Monitor
from semicut.state.level import prepare


@settings(derandomize=True, deadline=None, database=None)
@given(
    st.integers(0, 10**6), st.integers(2, 50), st.sampled_from([0, 0.05, 0.5]), st.integers(0, 2)
)
def test_contraction_is_the_quotient_and_respects_blocks_and_weights(seed, n, density, rounds):
    graph = random_graph(seed, n, density, weighted=seed % 2, vertex_weighted=True)
    rng = np.random.default_rng(seed)
    blocks = rng.integers(3, size=n).astype(np.uint8)

    with pytest.MonkeyPatch.context() as patch:
        if seed % 3 == 0:
            patch.setattr("semicut.coarsening.levels.FREE_ARCS", 0)
            patch.setattr("semicut.coarsening.contraction._ARCS_PER_TASK", 2)
            patch.setattr("semicut.coarsening.clustering._LEAST_SHARED_ARCS", 0)
            patch.setattr("semicut.coarsening.clustering._ARCS_PER_WINDOW", 30)
        step = coarsen(
            prepare(graph.csr),
            blocks,
            Merging(3.0, 0.5 * rounds, rounds == 0, rounds or 1),
            5,
            rng,
            Monitor(),
        )

    assume(step is not None)
    coarse, mapping = step
    membership = np.eye(coarse.csr.n)[mapping]
    quotient = membership.T @ graph.adjacency().toarray() @ membership
    np.fill_diagonal(quotient, 0)
    indptr, indices, weights, vertex_weights = coarse.csr
    matrix = sparse.csr_array((weights, indices, indptr), quotient.shape)
    assert matrix.toarray() == pytest.approx(quotient)
    assert weights.size == np.count_nonzero(quotient)
    assert coarse.degrees == pytest.approx(quotient.sum(axis=1))
    assert np.array_equal(vertex_weights, graph.vertex_weights @ membership)
    assert vertex_weights.max() <= 5
    assert len(set(zip(mapping, blocks, strict=True))) == coarse.csr.n


@pytest.mark.parametrize("leaves", [0, 199])
def test_stars_and_isolated_vertices_shrink_too(leaves):
    graph = from_edges(200, np.zeros(leaves, dtype=int), np.arange(1, leaves + 1))
    coarse, _ = coarsen(
        prepare(graph.csr), NO_BLOCKS, Merging(4.0), 4, np.random.default_rng(0), Monitor()
    )
    assert coarse.csr.n <= 101


def test_the_probe_tells_a_mesh_from_an_expander():
    rng = np.random.default_rng(0)
    assert not expands(grid(60, 60).csr, rng)
    assert expands(planted_instance(3000).graph.csr, rng)
