"""Graphs and independent answers that many tests share."""

from pathlib import Path

import numpy as np
import pytest

from semicut.graph import from_edges, from_matrix

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT.parent / "shared" / "data"
needs_data = pytest.mark.skipif(
    not (DATA / "index.csv").is_file(), reason=f"the public graphs are not in {DATA}"
)


def random_graph(seed, n, density=0.4, *, weighted=False, vertex_weighted=False):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.random((n, n)) < density, k=1).astype(float)
    if weighted:
        upper *= rng.uniform(0.1, 5.0, (n, n))
    vertex_weights = rng.integers(1, 4, n) if vertex_weighted else None
    return from_matrix(upper + upper.T, vertex_weights=vertex_weights)


def grid(rows, columns):
    index = np.arange(rows * columns).reshape(rows, columns)
    tails = np.concatenate([index[:, :-1].ravel(), index[:-1].ravel()])
    heads = np.concatenate([index[:, 1:].ravel(), index[1:].ravel()])
    return from_edges(rows * columns, tails, heads)


def laplacian(graph):
    adjacency = graph.adjacency().toarray()
    return np.diag(adjacency.sum(axis=1)) - adjacency


def all_cuts(graph):
    """Return every split into two non-empty sides (rows of 0 and 1), and each one's value."""
    sides = (np.arange(1, 2**graph.n - 1)[:, None] >> np.arange(graph.n)) & 1
    return sides, np.einsum("ci,ij,cj->c", sides, laplacian(graph), sides)


def optimum(graph, limits):
    """Return the least cut within `limits` by brute force; infinite if there is none."""
    sides, values = all_cuts(graph)
    second = sides @ graph.vertex_weights
    allowed = (second <= limits.second) & (graph.vertex_weights.sum() - second <= limits.first)
    return values[allowed].min(initial=np.inf)
