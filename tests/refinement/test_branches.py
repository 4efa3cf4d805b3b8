import networkx as nx
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import semicut
from semicut.refinement.branches import move_branches
from semicut.runtime.monitor import Monitor
from semicut.state.level import prepare
from semicut.state.partition import NONE_FIXED, pose


def moved(network, labels, limit, fixed=NONE_FIXED, floor=0.0):
    csr, labels = semicut.as_graph(network).csr, np.array(labels, np.int32)
    limits = np.full((labels.max() + 1, 1), float(limit))
    task = pose(prepare(csr), csr.vertex_weights[:, None], 0 * limits + floor, limits, fixed)
    move_branches(task, labels, np.random.default_rng(0), Monitor())
    return labels


def test_an_excess_crosses_a_full_part_where_no_single_vertex_can_move():
    caterpillar = nx.path_graph(9)
    caterpillar.add_edges_from((leaf % 9, leaf) for leaf in range(9, 36))

    labels = moved(caterpillar, [0, 0, 0, 0, 1, 1, 1, 2, 2] * 4, limit=12)

    assert labels.tolist() == [0, 0, 0, 1, 1, 1, 2, 2, 2] * 4


def test_a_starving_part_is_fed_whole_branches():
    caterpillar = nx.path_graph(9)
    caterpillar.add_edges_from((leaf % 9, leaf) for leaf in range(9, 36))

    labels = moved(caterpillar, [0, 0, 0, 0, 1, 2, 2, 2, 2] * 4, limit=16, floor=12)

    assert labels.tolist() == [0, 0, 0, 1, 1, 1, 2, 2, 2] * 4


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(n=st.integers(6, 40), parts=st.integers(2, 5), seed=st.integers(0, 999))
def test_parts_stay_connected_and_fixed_vertices_stay_put(n, parts, seed):
    network, rng = nx.barabasi_albert_graph(n, 1 + seed % 2, seed), np.random.default_rng(seed)
    centres = rng.choice(n, parts, replace=False).tolist()
    paths = nx.multi_source_dijkstra_path(network, centres)
    before = np.array([centres.index(paths[vertex][0]) for vertex in range(n)])
    fixed = np.where(rng.random(n) < 0.15, before, -1).astype(np.int32)

    labels = moved(network, before, np.ceil(n / parts), fixed)

    assert np.array_equal(labels[fixed >= 0], fixed[fixed >= 0])
    for part in range(parts):
        assert nx.is_connected(network.subgraph(np.flatnonzero(labels == part).tolist()))
