"""The driver: set hanging pieces aside, cluster the core from several starts, and keep the best."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from semicut.communities.agglomeration import agglomerate
from semicut.communities.cycles import reinforced
from semicut.communities.hanging import hanging_pieces, with_pieces
from semicut.communities.louvain import louvain
from semicut.communities.posterior import densities, likeliest
from semicut.communities.quotient import Quotient, by_degree
from semicut.communities.regrouping import regroup
from semicut.graph import Graph
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool

#: Returns the labels of about equal parts of a graph.
Divider = Callable[[Graph, int, Monitor], np.ndarray]


class ClusterEffort(NamedTuple):
    #: The most rounds of starts, and sweeps of one sampling.
    rounds: int
    sweeps: int
    #: The arcs that all rounds may hold, and that one sampling may visit.
    round_arcs: float
    sweep_arcs: float


EFFORTS = {
    "fast": ClusterEffort(rounds=1, sweeps=40, round_arcs=0, sweep_arcs=2e7),
    "default": ClusterEffort(rounds=2, sweeps=200, round_arcs=2e6, sweep_arcs=1e8),
    "strong": ClusterEffort(rounds=8, sweeps=1000, round_arcs=1e8, sweep_arcs=2e9),
}
_LEAST_SWEEPS = 8
#: Without a number of clusters, a hanging piece is small beside one of so many.
_NOMINAL_CLUSTERS = 5
#: Two starts whose costs differ by less than this share have found the same answer.
_AGREEMENT = 1e-4
#: A resolution is on a plateau if doubling it multiplies the clusters by less than this.
_PLATEAU = 1.15
_LEAST_PART = 8
#: Later rounds start from communities at this factor of the resolution.
_FINER = 3.0


class CommunitySearch:
    """The starts and their refinement on one graph."""

    def __init__(
        self, graph: Graph, effort: ClusterEffort, rng: np.random.Generator, monitor: Monitor
    ) -> None:
        self._graph, self._level, self._rng, self._monitor = graph, by_degree(graph), rng, monitor
        arcs, self._work = graph.csr.size, effort.sweep_arcs
        self._rounds = int(min(max(effort.round_arcs / arcs, 1), effort.rounds))
        self._sweeps = int(min(max(effort.sweep_arcs / arcs, _LEAST_SWEEPS), effort.sweeps))

    def quotient(self, labels: np.ndarray) -> Quotient:
        return Quotient.of(self._level, labels, self._monitor)

    def modular(self, resolution: float = 1.0, start: np.ndarray | None = None) -> Quotient:
        with self._monitor.stage("louvain"):
            return self.quotient(louvain(self._level, resolution, self._rng, self._monitor, start))

    def _sampled(self, start: Quotient, share: float = 1.0) -> Quotient:
        with self._monitor.stage("sampling"):
            sweeps = math.ceil(share * self._sweeps)
            return likeliest(
                self._level, self.quotient(start.labels), sweeps, self._rng, self._monitor
            )

    def _at_least(self, count: int, start: Quotient) -> Quotient:
        """Raise the resolution until there are enough communities."""
        resolution = 1.0
        while start.clusters < count:
            resolution *= max(2, count / start.clusters)
            if resolution > self._graph.n**2:
                return self.quotient(np.arange(self._graph.n))
            start = self.modular(resolution)
        return start

    def _starts(self, count: int, first: Quotient, divide: Divider) -> Iterator[Quotient]:
        graph = self._graph.with_vertex_weights(None)
        for round_ in range(self._rounds):
            finer = self.modular(_FINER ** (round_ % 3)) if round_ else first
            yield self._at_least(count + round_ % 2 * count, finer)
            # Balanced parts come from the low-rank SDP, which no interior misleads.
            if _LEAST_PART * (parts := count + round_ % 2 * count) <= graph.n:
                yield self.quotient(divide(graph, parts, self._monitor))

    def with_count(
        self, count: int, first: Quotient, guide: "CommunitySearch", divide: Divider
    ) -> np.ndarray:
        """Return the `count` clusters of least cost.

        The `guide`, on the same vertices, starts, groups and judges; this one places vertices.
        """
        best, labels, monitor = math.inf, first.labels, self._monitor
        for start in guide._starts(count, guide.quotient(first.labels), divide):
            if start.clusters > count:
                pieces = guide.quotient(self._sampled(start, 0.25).labels)
                merged = agglomerate(pieces, count, monitor)
                start = regroup(pieces, merged, self._work / 10, self._rng, monitor)
            found = guide.quotient(self._sampled(start).labels)
            agreed = math.isclose(cost := found.cost(), best, rel_tol=_AGREEMENT)
            if cost < best:
                best, labels = cost, found.labels
            monitor.record("cost", best)
            if agreed or monitor.expired():
                break
        return labels

    def _fitted_resolution(self, found: Quotient) -> float:
        """Return the resolution at which modularity is the planted partition's likelihood."""
        within, between = densities(found.inner, found.volumes)
        typical = np.exp(np.average(np.log(within), weights=found.volumes + 1e-300))
        return float((typical - between) / np.log(typical / between))

    def _denoised(self, start: Quotient, resolution: float) -> Quotient:
        sampled = self._sampled(start, 0.5)
        groups = louvain(sampled.level, resolution, self._rng, self._monitor)
        return self._sampled(sampled.merged(groups, self._monitor), 0.25)

    def without_count(self, first: Quotient) -> np.ndarray:
        """Return modularity's communities, at the fitted resolution if they are stable there."""
        starts = [first, *(self.modular() for _ in range(self._rounds - 1))]
        found = max((self._denoised(start, 1.0) for start in starts), key=Quotient.modularity)
        resolution = self._fitted_resolution(found)
        if resolution > 2 and not self._monitor.expired():
            finer, finest = self.modular(resolution), self.modular(2 * resolution)
            if finest.clusters < _PLATEAU * finer.clusters and not self._monitor.expired():
                found = self._denoised(finer, resolution)
        return found.labels


def find_communities(
    graph: Graph,
    count: int | None,
    effort: ClusterEffort,
    divide: Divider,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool,
) -> np.ndarray:
    """Return each vertex's community: one of exactly `count`, if that is given."""
    if graph.m == 0 or count in (1, graph.n):
        return np.minimum(np.arange(graph.n), (count or graph.n) - 1)
    search = CommunitySearch(graph, effort, rng, monitor)
    communities = search.modular()
    pieces = hanging_pieces(communities, count or _NOMINAL_CLUSTERS)
    if np.count_nonzero(pieces < 0) < (count or 1):
        pieces[:] = -1
    kept, core = np.flatnonzero(pieces < 0), graph
    if kept.size < graph.n:
        core = graph.subgraph(kept)
        search = CommunitySearch(core, effort, rng, monitor)
    first = search.quotient(np.unique(communities.labels[kept], return_inverse=True)[1])
    if count is None:
        return with_pieces(graph, pieces, search.without_count(first), fixed_count=False)
    with monitor.stage("cycles"):
        guide = CommunitySearch(reinforced(core, monitor, pool), effort, rng, monitor)
    return with_pieces(
        graph, pieces, search.with_count(count, first, guide, divide), fixed_count=True
    )
