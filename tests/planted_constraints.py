"""Random mixes of constraints that a planted partition meets exactly."""

import networkx as nx
import numpy as np

import semicut
from semicut.models.shapes import shaped_graph

SHAPES = (
    "grid",
    "triangles",
    "tetrahedra",
    "triangle_dual",
    "uniform_tree",
    "attachment_tree",
    "roads",
    "powerlaw",
)


def grown_parts(graph, parts, rng):
    """Grow connected parts from random seeds, at random speeds; the smallest mostly goes next."""
    labels, speeds = np.full(graph.n, -1), rng.uniform(1, 3, parts)
    frontiers, sizes = (
        [[seed] for seed in rng.choice(graph.n, parts, replace=False)],
        np.zeros(parts),
    )
    while any(frontiers):
        part = min((p for p in range(parts) if frontiers[p]), key=lambda p: sizes[p] / speeds[p])
        vertex = frontiers[part].pop(rng.integers(len(frontiers[part])))
        if labels[vertex] < 0:
            labels[vertex], sizes[part] = part, sizes[part] + 1
            frontiers[part] += graph.indices[
                graph.indptr[vertex] : graph.indptr[vertex + 1]
            ].tolist()
    return labels


def uneven_weights(graph, labels, rng):
    """Return whole weights that crowd around a few places, with each part's share of their sum."""
    hops = np.array(
        list(
            dict(
                sorted(
                    nx.multi_source_dijkstra_path_length(
                        nx.from_scipy_sparse_array(graph.adjacency()),
                        rng.choice(graph.n, rng.integers(1, 4)).tolist(),
                    ).items()
                )
            ).values()
        )
    )
    density = np.exp(-rng.uniform(0, 8) * hops / hops.max()) * rng.lognormal(
        0, rng.uniform(0, 1.5), graph.n
    )
    weights, each = np.zeros(graph.n, int), rng.choice([1, 2, 10])
    for part in range(labels.max() + 1):
        inside = labels == part
        weights[inside] = rng.multinomial(
            each * inside.sum(), density[inside] / density[inside].sum()
        )
    return weights


def planted_problem(seed):
    """Return a graph and the options of `partition`."""
    rng = np.random.default_rng(seed)
    graph = shaped_graph(int(rng.choice([100, 300, 600, 1500])), rng.choice(SHAPES), seed)
    parts = int(rng.choice([2, 3, 4, 6, 8, 12]))
    while len(np.unique(labels := grown_parts(graph, parts, rng))) < parts:
        pass
    columns = [uneven_weights(graph, labels, rng) for _ in range(rng.integers(0, 4))]
    if columns and rng.random() < 0.5:
        columns[0] = np.ones(graph.n, int)
    asked = {
        "shares": np.bincount(labels).tolist(),
        "connected": bool(rng.random() < 0.5),
        "objective": "volume" if rng.random() < 0.2 else "cut",
    }
    if rng.random() < 0.25:
        asked["fixed"] = np.where(rng.random(graph.n) < rng.choice([0.005, 0.03]), labels, -1)
    weights = np.column_stack(columns) if columns else None
    return semicut.as_graph(graph, vertex_weights=weights), asked


def broken(graph, asked, labels):
    """Name the constraints that `labels` break at imbalance 0.03, by a count of its own."""
    shares, network = np.array(asked["shares"]), nx.from_scipy_sparse_array(graph.adjacency())
    loads = np.array([np.bincount(labels, row, shares.size) for row in graph.weight_table])
    targets = -(-loads.sum(axis=1, keepdims=True) * shares // shares.sum())
    members = [np.flatnonzero(labels == part).tolist() for part in range(shares.size)]
    fixed = asked.get("fixed", labels)
    holds = {
        "balance": np.all(100 * loads <= 103 * targets),
        "filled": all(members),
        "fixed": np.all((fixed < 0) | (fixed == labels)),
        "connected": not asked["connected"]
        or all(nx.is_connected(network.subgraph(m)) for m in members),
    }
    return [name for name, held in holds.items() if not held]
