import igraph
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import all_cuts, grid, random_graph

from semicut.flow.decomposition import decompose
from semicut.flow.pairing import pair_terminals
from semicut.flow.paths import join_paths
from semicut.flow.push_relabel import Network
from semicut.flow.walks import random_path_ends, walk_back
from semicut.graph import cut_weight, from_edges


def ignore(arcs):
    pass


def igraph_flow(graph, terminals):
    tails, heads, weights = graph.edges()
    n = graph.n
    edges = [*zip(tails, heads, strict=True)]
    edges += [(n if amount > 0 else n + 1, vertex) for vertex, amount in enumerate(terminals)]
    return igraph.Graph(n + 2, edges).maxflow_value(n, n + 1, [*weights, *np.abs(terminals)])


def random_terminals(seed, n, scale):
    rng = np.random.default_rng(seed)
    return scale * rng.standard_normal(n) * (rng.random(n) < 0.7)


def assert_minimum_cut(graph, network, terminals, value):
    sides = network.sink_side()
    stranded = np.abs(terminals)[(terminals > 0) == (sides == 1)].sum()
    assert cut_weight(graph, sides) + stranded == pytest.approx(value, abs=1e-8)


def assert_meets_terminals(tails, heads, amounts, terminals, value):
    assert np.all(amounts > 0)
    assert np.all(np.bincount(tails, amounts, terminals.size) <= terminals.clip(0) + 1e-8)
    assert np.all(np.bincount(heads, amounts, terminals.size) <= (-terminals).clip(0) + 1e-8)
    assert amounts.sum() == pytest.approx(value, abs=1e-7)


def assert_decomposes(graph, network, terminals, value):
    offsets, vertices, amounts = decompose(network)
    load = np.zeros((graph.n, graph.n))
    for walk, amount in zip(np.split(vertices, offsets[1:])[:-1], amounts, strict=True):
        assert len(set(walk)) == len(walk) >= 2
        load[walk[:-1], walk[1:]] += amount
    assert np.all(load + load.T <= graph.adjacency().toarray() * (1 + 1e-12))
    ends = vertices[offsets[:-1]], vertices[offsets[1:] - 1]
    assert_meets_terminals(*ends, amounts, terminals, value)
    assert_meets_terminals(*pair_terminals(network), terminals, value)


@pytest.mark.parametrize("seed", range(20))
def test_no_cut_separates_more_of_the_pairs_than_it_has_edges(seed):
    graph = random_graph(seed, 13, 0.3, weighted=True)
    network = Network(graph.csr, ignore)
    value = network.solve(random_terminals(seed, 13, 5.0))
    tails, heads, amounts = pair_terminals(network)
    sides, values = all_cuts(graph)
    assert amounts.sum() == pytest.approx(value)
    assert np.all((sides[:, tails] != sides[:, heads]) @ amounts <= values + 1e-9)


def test_pairing_is_linear_on_a_path():
    n, work = 20_000, []
    network = Network(from_edges(n, np.arange(n - 1), np.arange(1, n)).csr, work.append)
    network.solve(np.where(np.arange(n) < n // 2, 1e-4, -1e-4))
    assert pair_terminals(network).amounts.sum() == pytest.approx(1)
    assert sum(work) < 40 * n
    assert 0 < decompose(network, most_vertices=n).vertices.size < 10 * n


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(
    seed=st.integers(0, 10**6),
    n=st.integers(2, 40),
    density=st.sampled_from([0.0, 0.05, 0.15, 0.6]),
    weighted=st.booleans(),
    scale=st.sampled_from([0.01, 1.0, 30.0]),
)
def test_flow_matches_igraph_its_cut_and_its_paths(seed, n, density, weighted, scale):
    graph = random_graph(seed, n, density, weighted=weighted)
    terminals = random_terminals(seed, n, scale)
    network = Network(graph.csr, ignore)

    value = network.solve(terminals)

    assert value == pytest.approx(igraph_flow(graph, terminals), abs=1e-8)
    assert_minimum_cut(graph, network, terminals, value)
    assert_decomposes(graph, network, terminals, value)


@pytest.mark.parametrize("seed", range(6))
def test_a_grown_flow_equals_one_solved_afresh(seed):
    graph, rng = grid(18, 25), np.random.default_rng(seed)
    terminals = 0.01 * (np.arange(graph.n) % 25 - 12 + 3 * rng.standard_normal(graph.n))
    network = Network(graph.csr, ignore)
    network.solve(terminals)
    for grown in (terminals > 0, terminals < 0, terminals != 0):
        terminals = terminals * np.where(grown, rng.uniform(1, 3, graph.n), 1)
        value = network.grow(terminals)
        assert value == pytest.approx(igraph_flow(graph, terminals))
        assert_minimum_cut(graph, network, terminals, value)
    assert_decomposes(graph, network, terminals, value)


def test_growing_visits_fewer_arcs_than_starting_over():
    graph, work = grid(60, 60), []
    terminals = np.where(np.arange(graph.n) % 60 < 30, 0.03, -0.03)
    network = Network(graph.csr, work.append)
    network.solve(2 * terminals)
    afresh = sum(work)
    work.clear()
    network.grow(4 * terminals)
    assert sum(work) < afresh / 2


def test_work_is_reported_in_chunks_of_a_few_passes():
    graph, work = grid(80, 80), []
    network = Network(graph.csr, work.append)
    network.solve(np.where(np.arange(graph.n) % 80 < 40, 0.02, -0.02))
    decompose(network)
    pair_terminals(network)
    assert max(work) <= 3 * graph.csr.arcs < sum(work) / 3


def test_a_circulation_is_cancelled_and_not_routed():
    graph = from_edges(5, [0, 1, 2, 3, 4], [4, 2, 3, 1, 1], [1.0, 9.0, 9.0, 9.0, 1.0])
    terminals = np.array([1.0, 0.0, -1.0, 0.0, 0.0])
    network = Network(graph.csr, ignore)
    network.solve(terminals)
    tails = np.repeat(np.arange(5), np.diff(graph.indptr))
    for tail, head in [(1, 2), (2, 3), (3, 1)]:
        network.flow[(tails == tail) & (graph.indices == head)] += 5
        network.flow[(tails == head) & (graph.indices == tail)] -= 5

    paths, pairs = decompose(network), pair_terminals(network)

    assert paths.vertices.tolist() == [0, 4, 1, 2]
    assert paths.amounts.tolist() == [1.0]
    assert [column.tolist() for column in pairs] == [[0], [2], [1.0]]
    assert np.abs(network.flow).max() == 1


@pytest.mark.parametrize("unit", [1e-60, 1e60])
def test_a_narrow_edge_among_vast_ones_is_the_cut(unit):
    graph = from_edges(4, [0, 1, 2], [1, 2, 3], unit * np.array([1e30, 1.0, 1e30]))
    network = Network(graph.csr, ignore)
    assert network.solve(unit * np.array([3.0, 0.0, 0.0, -3.0])) / unit == pytest.approx(1)
    assert network.sink_side().tolist() == [0, 0, 1, 1]


def test_unsorted_rows_give_the_same_flow():
    graph = random_graph(1, 20, weighted=True)
    csr, terminals = graph.csr, random_terminals(1, 20, 10)
    order = np.concatenate([row[::-1] for row in np.split(np.arange(csr.arcs), csr.indptr[1:-1])])
    shuffled = csr._replace(indices=csr.indices[order], weights=csr.weights[order])
    assert Network(shuffled, ignore).solve(terminals) == pytest.approx(
        igraph_flow(graph, terminals)
    )


def test_no_batches_join_to_no_paths():
    paths = join_paths([])
    assert (paths.offsets.tolist(), paths.vertices.size, paths.amounts.size) == ([0], 0, 0)


def test_random_paths_end_at_the_sources_in_proportion_to_their_flow():
    """Sources 0 and 1 send 1 and 3 to the sink 3, and the rest of their excess is stuck."""
    network = Network(from_edges(4, [0, 1, 2], [2, 2, 3], [1.0, 3.0, 9.0]).csr, ignore)
    network.solve(np.array([5.0, 5.0, 0.0, -20.0]))
    sources, sinks, amounts = random_path_ends(network, 4000, np.random.default_rng(0))
    assert set(sinks) == {3}
    assert np.bincount(sources, amounts) == pytest.approx([0.25, 0.75], abs=0.03)


def test_a_walk_ends_even_in_a_cycle_that_no_source_feeds():
    network = Network(from_edges(3, [0, 1, 2], [1, 2, 0]).csr, ignore)
    network.flow[:] = [1, -1, -1, 1, 1, -1]
    assert walk_back(network, np.array([0]), np.random.default_rng(0))[0] in (0, 1, 2)
