"""Leiden and Infomap from igraph, and scikit-learn's spectral clustering."""

import random
import warnings
from typing import Any

import numpy as np
from scipy import sparse

from semicut.graph import Graph

#: These choose the number of clusters themselves.
CHOOSING = ("leiden", "infomap")
#: Above this, factorising an expander's Laplacian takes minutes.
_FACTORED_VERTICES = 2000


def as_igraph(graph: Graph) -> tuple[Any, list[float] | None]:
    import igraph

    tails, heads, weights = graph.edges()
    network = igraph.Graph(graph.n, np.column_stack([tails, heads]))
    return network, weights.tolist() if graph.weighted else None


def by_igraph(method: str, network: Any, weights: list[float] | None, seed: int) -> np.ndarray:
    """Run Leiden on modularity until nothing changes, or Infomap."""
    import igraph

    igraph.set_random_number_generator(random.Random(seed))
    try:
        if method == "leiden":
            found = network.community_leiden("modularity", weights, n_iterations=-1)
        else:
            found = network.community_infomap(weights)
    finally:
        igraph.set_random_number_generator(random)
    return np.array(found.membership)


def spectral_clusters(graph: Graph, count: int, seed: int) -> np.ndarray:
    from sklearn.cluster import spectral_clustering

    if count in (1, graph.n):
        return np.arange(graph.n) % count
    solver = "arpack" if graph.n <= _FACTORED_VERTICES else "lobpcg"
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return spectral_clustering(
            sparse.csr_matrix(graph.adjacency(), copy=True),
            n_clusters=count,
            eigen_solver=solver,
            random_state=seed % 2**32,
        )
