"""Spectral bisection, given every fair chance."""

from collections.abc import Iterator

import numpy as np

from semicut.baselines.sweep import sweep_cut
from semicut.graph import Graph, Limits, components
from semicut.graph.metrics import crossing_weight
from semicut.initial.packing import pack_pieces
from semicut.linalg.fiedler import FiedlerSolver
from semicut.runtime.monitor import Monitor

#: Masses are kept above this share of the largest, so that the eigenproblem stays well posed.
MASS_FLOOR = 1e-9
#: Edges below this share of the heaviest are raised to it, for the same reason.
WEIGHT_FLOOR = 1e-12


def _fiedler_vectors(graph: Graph, rng: np.random.Generator, monitor: Monitor) -> list[np.ndarray]:
    """Return the Fiedler vectors of a connected graph's plain and normalised Laplacians."""
    adjacency = graph.adjacency()
    adjacency.data = np.maximum(adjacency.data, WEIGHT_FLOOR * adjacency.data.max())
    solver = FiedlerSolver(adjacency, rng, monitor.expired)
    masses = graph.vertex_weights, graph.degrees
    vectors = [solver.solve(mass + (MASS_FLOOR * mass.max() or 1.0)) for mass in masses]
    monitor.count("eigensolver_products", solver.products)
    monitor.visit(solver.products * 2 * graph.m)
    return vectors


def _orders(
    graph: Graph, labels: np.ndarray, rng: np.random.Generator, monitor: Monitor
) -> Iterator[np.ndarray]:
    """Score the heaviest component spectrally, and put the others at either end, each whole."""
    totals = np.bincount(labels, graph.vertex_weights) * (np.bincount(labels) > 1)
    heaviest = np.lexsort((np.bincount(labels), totals))[-1]
    inside = np.flatnonzero(labels == heaviest)
    if inside.size == 1:
        yield labels.astype(np.float64)
        return
    connected = inside.size == graph.n
    for vector in _fiedler_vectors(graph if connected else graph.subgraph(inside), rng, monitor):
        for end in (1.0,) if connected else (1.0, -1.0):
            scores = end * (2.0 + labels)
            scores[inside] = vector / np.abs(vector).max()
            yield scores


def spectral_cut(
    graph: Graph, limits: Limits, rng: np.random.Generator, monitor: Monitor
) -> np.ndarray:
    """Return the best sweep cut of the plain and the normalised Laplacian's Fiedler vectors.

    A disconnected graph's second eigenvector says nothing, so its components are packed if
    they fit, and otherwise the heaviest is the one that is ordered. At the time limit the
    vectors are swept as far as they have converged.
    """
    count, labels = components(graph)
    if count > 1 and limits.admit(
        graph.vertex_weights, packed := pack_pieces(graph.csr, labels, limits)
    ):
        return packed
    signs = (1.0,) if limits.first == limits.second else (1.0, -1.0)
    cuts = [
        sweep_cut(graph.csr, sign * scores, limits)
        for scores in _orders(graph, labels, rng, monitor)
        for sign in signs
    ]
    return min(cuts, key=lambda sides: crossing_weight(graph.csr, sides))
