"""The driver: gather candidates, and choose among them. docs/clustering.md states the objective."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from semicut.communities.agglomeration import agglomerate, gap, modularity_gain, normalised_cut
from semicut.communities.cycles import local_arcs
from semicut.communities.description import description_length, exceptions_length
from semicut.communities.leiden import leiden
from semicut.communities.posterior import fitted_resolution, likeliest
from semicut.communities.quotient import Quotient, by_degree, reweighted
from semicut.communities.spectral import MOST_CLUSTERS, spectral_groups
from semicut.graph import Graph
from semicut.graph.connectivity import components
from semicut.graph.parts import connected_pieces
from semicut.refinement.pieces import connect_parts
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.level import Level

#: Returns the labels of about equal parts of a graph.
Divider = Callable[[Graph, int, Monitor], np.ndarray]


class ClusterEffort(NamedTuple):
    #: The most rounds of candidates, cycles of one Leiden run, and sweeps of one sampling.
    rounds: int
    cycles: int
    sweeps: int
    #: The arcs that all rounds may hold, and that one sampling may visit.
    round_arcs: float
    sweep_arcs: float


EFFORTS = {
    "fast": ClusterEffort(rounds=1, cycles=3, sweeps=40, round_arcs=0, sweep_arcs=1e7),
    "default": ClusterEffort(rounds=2, cycles=20, sweeps=200, round_arcs=5e6, sweep_arcs=4e7),
    "strong": ClusterEffort(rounds=8, cycles=50, sweeps=1000, round_arcs=1e8, sweep_arcs=2e9),
}
_LEAST_SWEEPS = 8
#: Balanced parts of fewer vertices are no start.
_LEAST_PART = 8
#: Each round's pieces come from this factor of the resolution before.
_FINER = 3.0
#: An edge on short cycles weighs so much more in the second graph that candidates come from.
_EMPHASIS = 8.0
#: Clusters stand apart if one more would take a cut so many times as dear as any of theirs.
_CLEAR_GAP = 2.25
#: Cut edges on short cycles are charged so many times, where half of all edges are on one.
_MOST_CHARGE = 5.0
#: Without a number of clusters, a shorter description may cost so much modularity.
_MODULARITY_SLACK = 0.01


@dataclass(frozen=True)
class CommunitySearch:
    level: Level
    effort: ClusterEffort
    rng: np.random.Generator
    monitor: Monitor

    @property
    def rounds(self) -> int:
        return int(np.clip(self.effort.round_arcs / self.level.csr.size, 1, self.effort.rounds))

    def quotient(self, labels: np.ndarray) -> Quotient:
        return Quotient.of(self.level, labels, self.monitor)

    def modular(self, resolution: float, cycles: int) -> Quotient:
        with self.monitor.stage("leiden"):
            return leiden(self.level, resolution, cycles, self.rng, self.monitor)

    def pieces(self, count: int, resolution: float) -> Quotient:
        """Raise the resolution until more than `count` communities have edges."""
        n = self.level.csr.n
        while resolution < n**2 and not self.monitor.expired():
            found = self.modular(resolution, 1)
            if (held := int(np.count_nonzero(found.volumes))) > count:
                return found
            resolution *= max(2, count / held)
        return self.quotient(np.arange(n))

    def sampled(self, labels: np.ndarray, share: float = 1.0) -> Quotient:
        affordable = max(self.effort.sweep_arcs / self.level.csr.size, _LEAST_SWEEPS)
        sweeps = math.ceil(share * min(affordable, self.effort.sweeps))
        with self.monitor.stage("sampling"):
            return likeliest(self.level, self.quotient(labels), sweeps, self.rng, self.monitor)

    def connected(self, labels: np.ndarray) -> np.ndarray:
        """Hand each cluster's lesser pieces to their neighbours."""
        connect_parts(self.level.csr, labels := labels.astype(np.int32), np.empty(0, np.int32))
        return labels

    def settled(self, labels: np.ndarray, share: float = 1.0) -> np.ndarray:
        return self.connected(self.sampled(self.connected(labels), share).labels)

    def starts(
        self, count: int, pieces: Quotient, parts: int, divide: Divider
    ) -> Iterator[Quotient]:
        """Yield `count` clusters in several ways: of the `pieces`, and of balanced `parts`."""
        csr, monitor = self.level.csr, self.monitor
        yield agglomerate(pieces, count, modularity_gain, monitor)
        few = agglomerate(pieces, max(MOST_CLUSTERS, count), normalised_cut, monitor)
        if count < MOST_CLUSTERS:
            yield few.merged(spectral_groups(few, count), monitor)
        yield agglomerate(few, count, normalised_cut, monitor)
        # Balanced parts come from the low-rank SDP, which no interior misleads.
        if _LEAST_PART * parts <= csr.n:
            labels = divide(
                Graph(csr.indptr, csr.indices, csr.weights if csr.weights.size else None),
                parts,
                monitor,
            )
            balanced = self.sampled(self.connected(labels), 0.25)
            yield agglomerate(balanced, count, modularity_gain, monitor)

    def with_count(self, count: int, divide: Divider, pool: ThreadPool) -> np.ndarray:
        monitor, pieces = self.monitor, self.pieces(count, 1.0)
        finer = agglomerate(pieces, count + 1, normalised_cut, monitor)
        apart = agglomerate(finer, count, normalised_cut, monitor)
        if gap(apart, finer) > _CLEAR_GAP or monitor.expired():
            return self.settled(apart.labels)

        with monitor.stage("cycles"):
            local = local_arcs(self.level.csr, monitor, pool)
        supported, guides = reweighted(self.level, local), [self]
        if 0 < np.count_nonzero(local) < local.size:
            guides.append(
                replace(self, level=reweighted(self.level, np.where(local, _EMPHASIS, 1)))
            )
        charge = _MOST_CHARGE * 4 * float(local.var())
        least, best = math.inf, apart.labels
        for round_ in range(self.rounds):
            for guide in guides:
                if round_ or guide is not self:
                    pieces = guide.pieces(count, _FINER ** (round_ % 3))
                for start in guide.starts(count, pieces, count * (1 + round_ % 2), divide):
                    labels = self.settled(start.labels)
                    length = description_length(self.quotient(labels))
                    length += charge * exceptions_length(Quotient.of(supported, labels, monitor))
                    if length < least:
                        least, best = length, labels
                    monitor.record("description_length", least)
                    if monitor.expired():
                        return best
        return best

    def _denoised(self, start: Quotient, resolution: float) -> Quotient:
        """Sample, join the communities that only noise kept apart, and sample again."""
        sampled = self.sampled(start.labels, 0.5)
        groups = replace(self, level=sampled.level).modular(resolution, self.effort.cycles)
        labels = self.settled(groups.labels[sampled.labels], 0.25)
        return self.quotient(connected_pieces(self.level.csr, labels)[0])

    def without_count(self) -> np.ndarray:
        candidates = [self.modular(1.0, self.effort.cycles) for _ in range(self.rounds)]
        candidates.append(self._denoised(max(candidates, key=Quotient.modularity), 1.0))
        if (resolution := fitted_resolution(candidates[-1])) > 1 and not self.monitor.expired():
            candidates.append(self._denoised(self.modular(resolution, 2), resolution))
        enough = max(found.modularity() for found in candidates) - _MODULARITY_SLACK
        modular = (found for found in candidates if found.modularity() >= enough)
        return min(modular, key=description_length).labels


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
    search = CommunitySearch(by_degree(graph), effort, rng, monitor)
    if count is None:
        return search.without_count()
    held, owners = components(graph)
    return owners if held == count else search.with_count(count, divide, pool)
