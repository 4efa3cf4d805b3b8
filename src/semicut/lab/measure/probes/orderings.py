"""Orderings beside METIS's nested dissection and AMD, and in CHOLMOD."""

from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from semicut.api.ordering import order, pattern
from semicut.graph import Graph
from semicut.lab.measure.stopwatch import Stopwatch
from semicut.ordering.factor import factor_size


def _with_unknowns(graph: Graph, unknowns: int) -> Graph:
    """Couple all the unknowns of a node to each other, and to those of its neighbours."""
    nodes = graph.adjacency() + sparse.eye_array(graph.n)
    return pattern(sparse.kron(nodes, np.ones((unknowns, unknowns)), "csr"))


def _by_metis(graph: Graph, stopwatch: Stopwatch, seed: int) -> tuple[np.ndarray, float]:
    import pymetis

    rows = pymetis.CSRAdjacency(graph.indptr.astype(np.int64), graph.indices.astype(np.int64))
    dissect = partial(pymetis.nested_dissection, rows, options=pymetis.Options(seed=seed))
    (permutation, _), seconds = stopwatch.once(dissect)
    return np.array(permutation), seconds


def _definite(graph: Graph) -> Any:
    """Return the lower triangle of the Laplacian plus the identity, for cvxopt."""
    import cvxopt

    lower = sparse.tril(sparse.diags(np.diff(graph.indptr) + 1.0) - graph.adjacency())
    return cvxopt.spmatrix(lower.data, lower.row.astype(int), lower.col.astype(int), lower.shape)


def beside_peers(
    graph: Graph, stopwatch: Stopwatch, seed: int, unknowns: int = 1
) -> dict[str, float]:
    from cvxopt import amd

    graph = _with_unknowns(graph, unknowns)
    permutation, seconds = _by_metis(graph, stopwatch, seed)
    metrics = {
        "metis_operations": float(factor_size(graph, permutation)[1]),
        "metis_seconds": seconds,
        "amd_operations": float(factor_size(graph, np.ravel(amd.order(_definite(graph))))[1]),
    }
    for preset in ("fast", "default"):
        call = partial(order, graph.adjacency().copy(), preset, seed, threads=1)
        found, metrics[f"{preset}_seconds"] = stopwatch.warm(call, has_deadline=False)
        metrics[f"{preset}_operations"] = float(found.operations)
    return metrics


def in_cholmod(graph: Graph, stopwatch: Stopwatch, seed: int) -> dict[str, float]:
    """Time the numeric factorisation under our permutation and under METIS's."""
    from cvxopt import cholmod, matrix

    definite, metrics = _definite(graph), {}
    permutations = {
        "seconds": order(graph, seed=seed).permutation,
        "metis_seconds": _by_metis(graph, stopwatch, seed)[0],
    }
    # CHOLMOD then tries no ordering of its own.
    cholmod.options["nmethods"] = 1
    for name, permutation in permutations.items():
        factor = cholmod.symbolic(definite, p=matrix(permutation.tolist()))
        metrics[name] = stopwatch.best(partial(cholmod.numeric, definite, factor))
    return metrics


def on_two_threads(graph: Graph, stopwatch: Stopwatch, preset: str) -> dict[str, float]:
    (one, alone), (two, shared) = (
        stopwatch.once(partial(order, graph, preset, threads=threads)) for threads in (1, 2)
    )
    moved = np.count_nonzero(one.permutation != two.permutation)
    return {"seconds": shared, "speedup": alone / shared, "differences": float(moved)}


def memory(graph: Graph, stopwatch: Stopwatch, preset: str) -> dict[str, float]:
    """Measure what an ordering allocates beyond its SciPy input."""
    _, seconds, peak = stopwatch.traced(partial(order, graph.adjacency().copy(), preset, threads=1))
    return {"seconds": seconds, "bytes_per_edge": peak / graph.m}
