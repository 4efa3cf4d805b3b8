import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import random_graph

import semicut

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)


@seeded
@given(st.integers(0, 999), st.integers(2, 60), st.integers(1, 6), st.integers(1, 3))
def test_a_distributed_product_equals_the_whole_one(seed, n, parts, layers):
    graph, rng = random_graph(seed, n, 3 / n, weighted=True), np.random.default_rng(seed)
    labels, vector = rng.integers(parts, size=n), rng.random(n)
    domains = semicut.subdomains(graph, labels, layers=layers)

    gathered = np.full(n, np.nan)
    for part, domain in enumerate(domains):
        received = np.full(domain.ghosts.size, np.nan)
        for owner, sender in enumerate(domains):
            if part in sender.sends:
                received[domain.ghost_parts == owner] = vector[sender.sends[part]]
        # One exchange serves as many products as there are layers.
        local = np.concatenate([vector[domain.owned], received])
        for _ in range(layers):
            local = domain.graph.adjacency() @ local
        gathered[domain.owned] = local[: domain.owned.size]

    assert gathered == pytest.approx(
        np.linalg.matrix_power(graph.adjacency().toarray(), layers) @ vector
    )


@seeded
@given(st.integers(0, 999), st.integers(0, 3))
def test_ghosts_are_the_vertices_within_the_layers_nearest_first(seed, layers):
    graph, labels = random_graph(seed, 30, 0.08), np.arange(30) % 3
    network = nx.from_scipy_sparse_array(graph.adjacency())

    for domain in semicut.subdomains(graph, labels, layers):
        hops = nx.multi_source_dijkstra_path_length(network, domain.owned.tolist(), layers)
        assert [hops[v] for v in domain.ghosts] == sorted(hop for hop in hops.values() if hop)
