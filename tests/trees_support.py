"""Slow, plain answers about trees, and awkward graphs to ask about."""

import functools
import itertools

import numpy as np
from hypothesis import settings
from support import random_graph

from semicut.graph import from_edges, from_matrix

seeded = functools.partial(settings, derandomize=True, deadline=None, database=None)


def brute_cost(graph, linkage):
    adjacency = graph.adjacency().toarray()
    members, cost = [[vertex] for vertex in range(graph.n)], 0.0
    for left, right in np.asarray(linkage)[:, :2].astype(int):
        members.append(members[left] + members[right])
        cost += len(members[-1]) * adjacency[np.ix_(members[left], members[right])].sum()
    return cost


def least_cost(graph):
    adjacency = graph.adjacency().toarray()

    @functools.cache
    def best(vertices):
        costs = []
        for size in range(1, len(vertices) // 2 + 1):
            for left in itertools.combinations(vertices, size):
                right = tuple(vertex for vertex in vertices if vertex not in left)
                cut = adjacency[np.ix_(left, right)].sum()
                costs.append(len(vertices) * cut + best(left) + best(right))
        return min(costs, default=0.0)

    return best(tuple(range(graph.n)))


def random_linkage(seed, n):
    rng, roots, rows = np.random.default_rng(seed), list(range(n)), []
    for new in range(n, 2 * n - 1):
        rows.append([roots.pop(rng.integers(len(roots))) for _ in range(2)])
        roots.append(new)
    return np.array(rows).reshape(-1, 2)


def path(n, weights=None):
    return from_edges(n, np.arange(n - 1), np.arange(1, n), weights)


def cliques(sizes, background=0.0):
    """Return cliques over a complete graph of light edges, and each vertex's clique."""
    labels = np.random.default_rng(0).permutation(np.repeat(np.arange(len(sizes)), sizes))
    return from_matrix(np.where(labels[:, None] == labels, 1.0, background)), labels


def same_partition(first, second):
    return len(set(zip(first, second, strict=True))) == len(set(first)) == len(set(second))


AWKWARD = {
    "one edge": path(2),
    "two isolated": from_edges(2, [], []),
    "no edges": from_edges(30, [], []),
    "star": from_edges(60, np.zeros(59, int), np.arange(1, 60)),
    "components": random_graph(1, 70, 0.02),
    "clique": cliques([25])[0],
    "extreme weights": path(60, 10.0 ** np.random.default_rng(0).integers(-100, 100, 59)),
    "zero vertex weights": random_graph(2, 40).with_vertex_weights(np.arange(40) % 3),
}
