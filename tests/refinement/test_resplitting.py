import networkx as nx
import numpy as np
from engine_support import refined, task_for
from hypothesis import given, settings
from hypothesis import strategies as st

import semicut
from semicut.refinement.resplitting import Resplitting
from semicut.refinement.swapping import Swapping
from semicut.state.level import prepare
from semicut.state.partition import NONE_FIXED, pose, violation


def moved(network, labels, limit, fixed=NONE_FIXED, floor=0.0, loyal=True):
    graph, limits = semicut.as_graph(network), np.full((max(labels) + 1, 1), float(limit))
    masses = graph.csr.vertex_weights[:, None]
    task = pose(prepare(graph.csr), masses, 0 * limits + floor, limits, fixed)
    return refined(Resplitting(1.0, loyal), graph, task, labels, work=1e6).labels


def test_swaps_even_out_two_weights_that_no_single_move_can():
    weights = np.array([[3, 1]] * 4 + [[1, 3]] * 4)
    graph = semicut.as_graph(nx.path_graph(8), vertex_weights=weights)
    task = task_for(graph, 4, imbalance=0, fixed=[0] + [-1] * 7)

    state = refined(Swapping(1.0), graph, task, np.arange(8) // 2, work=1e6)

    assert violation(task, state) == 0


def test_an_excess_crosses_a_full_part_where_no_single_vertex_can_move():
    caterpillar = nx.path_graph(9)
    caterpillar.add_edges_from((leaf % 9, leaf) for leaf in range(9, 36))

    labels = moved(caterpillar, [0, 0, 0, 0, 1, 1, 1, 2, 2] * 4, limit=12)

    assert labels.tolist() == labels[[0, 0, 0, 3, 3, 3, 6, 6, 6] * 4].tolist()
    assert np.bincount(labels).tolist() == [12] * 3


def test_a_starving_part_is_fed_whole_branches():
    caterpillar = nx.path_graph(9)
    caterpillar.add_edges_from((leaf % 9, leaf) for leaf in range(9, 36))

    labels = moved(caterpillar, [0, 0, 0, 0, 1, 2, 2, 2, 2] * 4, limit=16, floor=12)

    assert np.bincount(labels).tolist() == [12] * 3


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(n=st.integers(6, 40), parts=st.integers(2, 5), seed=st.integers(0, 999))
def test_parts_stay_connected_and_fixed_vertices_stay_put(n, parts, seed):
    network, rng = nx.barabasi_albert_graph(n, 1 + seed % 2, seed), np.random.default_rng(seed)
    centres = rng.choice(n, parts, replace=False).tolist()
    paths = nx.multi_source_dijkstra_path(network, centres)
    before = np.array([centres.index(paths[vertex][0]) for vertex in range(n)])
    fixed = np.where(rng.random(n) < 0.15, before, -1).astype(np.int32)

    labels = moved(network, before, np.ceil(n / parts), fixed, loyal=seed % 3 == 0)

    assert np.array_equal(labels[fixed >= 0], fixed[fixed >= 0])
    for part in range(parts):
        assert nx.is_connected(network.subgraph(np.flatnonzero(labels == part).tolist()))
