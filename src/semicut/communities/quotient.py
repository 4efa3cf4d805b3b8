"""The graph of the clusters, and what the objectives read from it."""

from typing import NamedTuple

import numpy as np

from semicut.coarsening.contraction import contract, group
from semicut.graph import Csr, Graph
from semicut.graph.parts import arc_tails
from semicut.runtime.arithmetic import dot
from semicut.runtime.monitor import Monitor
from semicut.state.level import Level


def by_degree(graph: Graph) -> Level:
    """Return the graph with degrees as vertex weights, and 1 as the weight of a typical edge."""
    indptr, indices, weights, _ = graph.csr
    degrees = graph.degrees.copy()
    if graph.weighted:
        scaled = weights / weights.max()
        unit = weights.max() * dot(scaled, scaled) / scaled.sum()
        weights, degrees = weights / unit, degrees / unit
    total = max(float(degrees.sum()), 1e-300)
    return Level(Csr(indptr, indices, weights, degrees), degrees, 1.0, total)


def reweighted(level: Level, factors: np.ndarray) -> Level:
    """Return the graph with each arc's weight times its factor, and the new degrees."""
    csr = level.csr
    weights = factors * (csr.weights if csr.weights.size else 1.0)
    degrees = np.bincount(arc_tails(csr), weights, csr.n)
    total = max(float(degrees.sum()), 1e-300)
    return Level(Csr(csr.indptr, csr.indices, weights, degrees), degrees, 1.0, total)


class Quotient(NamedTuple):
    """A vertex for each cluster, which weighs its volume: the sum of its members' degrees."""

    level: Level
    #: Each member's cluster, from 0.
    labels: np.ndarray

    @classmethod
    def of(cls, level: Level, labels: np.ndarray, monitor: Monitor) -> "Quotient":
        """Contract `labels`, which lie below the number of vertices."""
        clusters = group(labels.astype(np.uint32))
        coarse = contract(level, clusters, monitor.without_deadline())
        assert coarse is not None
        return cls(coarse, clusters.mapping)

    def merged(self, groups: np.ndarray, monitor: Monitor) -> "Quotient":
        level, mapping = Quotient.of(self.level, groups, monitor)
        return Quotient(level, mapping[self.labels])

    @property
    def clusters(self) -> int:
        return self.level.csr.n

    @property
    def volumes(self) -> np.ndarray:
        return self.level.csr.vertex_weights

    @property
    def inner(self) -> np.ndarray:
        """Twice the edge weight within each cluster."""
        return np.maximum(self.volumes - self.level.degrees, 0)

    def modularity(self, resolution: float = 1.0) -> float:
        shares = self.volumes / self.level.total
        return float(self.inner.sum() / self.level.total - resolution * dot(shares, shares))
