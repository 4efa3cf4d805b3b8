"""Each vertex's likeliest cluster under a degree-corrected planted partition, by Gibbs sampling.

The best cut fits the noise where the signal is weak. A vote over samples does not, which is what
reaches the threshold of detection.
"""

import math
from typing import NamedTuple

import numpy as np

from semicut.communities.quotient import Quotient
from semicut.graph import Csr
from semicut.runtime.arithmetic import dot, elementwise
from semicut.runtime.jit import inline, kernel, kernel_seed, next_random, prefetch, random_below
from semicut.runtime.monitor import Monitor
from semicut.state.level import Level

_NOISE_SIZE = 4096
_QUANTILES = (np.arange(_NOISE_SIZE) + 0.5) / _NOISE_SIZE
_GUMBEL = -elementwise(math.log, -elementwise(math.log, _QUANTILES))
#: With more clusters, a vertex weighs only those of its neighbours.
_ALL_CLUSTERS = 16
#: A smaller graph's clusters would swap their names between samples.
_LEAST_SAMPLED = 150
#: Sampling ends when a sweep changes the verdict on less than this share of the vertices.
_CALM = 0.002
_BURN_IN = 0.3
#: Sizes count as evidence where the fitted coupling is this many times the critical one.
_CLEAR_SIGNAL = 1.25
_AHEAD = 24


class Field(NamedTuple):
    """A cluster's log-odds are attraction·ties − repulsion·degree·volume + prior."""

    attraction: np.ndarray
    repulsion: np.ndarray
    prior: np.ndarray


def _densities(inner: np.ndarray, volumes: np.ndarray) -> tuple[np.ndarray, float]:
    """Return the edge weight within each cluster, and between them all, over that of chance."""
    total = volumes.sum() + 1
    between = (total - inner.sum()) / (total - dot(volumes, volumes) / total)
    return np.maximum((inner + 1) / (volumes**2 / total + 1), 1.01 * between), between


def fitted_resolution(clusters: Quotient) -> float:
    """Return the resolution at which modularity is the planted partition's likelihood."""
    within, between = _densities(clusters.inner, clusters.volumes)
    typical = math.exp(np.average(elementwise(math.log, within), weights=clusters.volumes + 1e-300))
    return float((typical - between) / math.log(typical / between))


def _fit(inner: np.ndarray, volumes: np.ndarray, sizes: np.ndarray, branching: float) -> Field:
    within, between = _densities(inner, volumes)
    coupling = elementwise(math.log, within / between)
    # Where signal meets the threshold, this is the coupling; a weaker one would melt the clusters.
    critical = math.log1p(np.count_nonzero(sizes) / (np.sqrt(branching) - 1))
    attraction = np.maximum(coupling, critical)
    repulsion = attraction * (within - between) / coupling / volumes.sum()
    clear = np.average(coupling, weights=sizes) > _CLEAR_SIGNAL * critical
    return Field(attraction, repulsion, clear * elementwise(math.log, sizes + 1.0))


@inline
def _odds(field: Field, cluster: int, ties: float, degree: float, volume: float) -> float:
    # A vertex with only light edges would otherwise go by size alone.
    prior = field.prior[cluster] * min(degree, 1.0)
    return field.attraction[cluster] * ties - field.repulsion[cluster] * degree * volume + prior


@kernel
def _sweep(
    csr: Csr,
    field: Field,
    noise: np.ndarray,
    state: int,
    labels: np.ndarray,
    tallies: tuple[np.ndarray, np.ndarray, np.ndarray],
    verdicts: np.ndarray,
) -> None:
    """Resample `labels`, keep the `tallies`, and put each likeliest cluster in `verdicts`."""
    indptr, indices, weights, degrees = csr
    inner, volumes, sizes = tallies
    pull, near = np.zeros(sizes.size), np.arange(sizes.size + 1).astype(np.uint32)
    few = sizes.size <= _ALL_CLUSTERS
    for vertex in range(labels.size):
        own, count = labels[vertex], sizes.size
        if sizes[own] == 1:
            verdicts[vertex] = own
            continue
        if not few:
            near[0], count = own, 1
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            prefetch(labels, indices[min(arc + _AHEAD, indices.size - 1)])
            cluster = labels[indices[arc]]
            if not few and count < sizes.size:
                near[count] = cluster
                count += (pull[cluster] == 0) & (cluster != own)
            pull[cluster] += weights[arc] if weights.size else 1.0
        degree = degrees[vertex]
        volumes[own] -= degree
        best, luckiest, chosen = -np.inf, -np.inf, own
        for cluster in near[:count]:
            odds = _odds(field, cluster, pull[cluster], degree, volumes[cluster])
            if odds > best:
                best, verdicts[vertex] = odds, cluster
            state = next_random(state)
            odds += noise[random_below(state, _NOISE_SIZE)]
            chosen = cluster if odds > luckiest else chosen
            luckiest = max(luckiest, odds)
        inner[own] -= 2 * pull[own]
        inner[chosen] += 2 * pull[chosen]
        sizes[own] -= 1
        sizes[chosen] += 1
        volumes[chosen] += degree
        labels[vertex] = chosen
        for cluster in near[:count]:
            pull[cluster] = 0.0


@kernel
def _vote(verdicts: np.ndarray, leaders: np.ndarray, leads: np.ndarray) -> None:
    """Boyer and Moore's majority vote, which needs no count for each cluster."""
    for vertex in range(verdicts.size):
        leaders[vertex] = leaders[vertex] if leads[vertex] else verdicts[vertex]
        leads[vertex] += 1 if leaders[vertex] == verdicts[vertex] else -1


def likeliest(
    level: Level, start: Quotient, sweeps: int, rng: np.random.Generator, monitor: Monitor
) -> Quotient:
    """Return as many clusters as `start` has, refitting the model after each sweep."""
    csr, labels, degrees = level.csr, start.labels.copy(), level.degrees
    tallies = start.inner, start.volumes.copy(), np.bincount(labels)
    branching = max(float(dot(degrees, degrees)) / level.total - 1, 2.0)
    noise = _GUMBEL * (csr.n >= _LEAST_SAMPLED)
    verdicts, leaders, leads = labels.copy(), labels.copy(), np.zeros(csr.n, np.int32)
    for sweep in range(sweeps):
        if monitor.expired():
            break
        before, field = verdicts.copy(), _fit(*tallies, branching)
        _sweep(csr, field, noise, kernel_seed(rng), labels, tallies, verdicts)
        monitor.visit(csr.arcs)
        leads *= sweep > _BURN_IN * sweeps
        _vote(verdicts, leaders, leads)
        if np.count_nonzero(verdicts != before) <= _CALM * csr.n:
            break
    voted = Quotient.of(level, leaders, monitor)
    return voted if voted.clusters == start.clusters else Quotient.of(level, labels, monitor)
