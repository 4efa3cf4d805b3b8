"""Merging neighbouring clusters, the most closely tied first."""

from collections.abc import Callable

import numpy as np

from semicut.communities.quotient import Quotient
from semicut.graph.connectivity import linked_groups
from semicut.graph.parts import arc_tails
from semicut.runtime.monitor import Monitor

#: How closely two clusters are tied, given their link and volumes as shares of the whole volume.
Tie = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]
#: A round makes one in so many of the merges that remain.
_CAUTION = 8


def modularity_gain(link: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return link - first * second


def normalised_cut(link: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return link / first + link / second


def _closest_pairs(clusters: Quotient, tie: Tie) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each cluster with its closest one and their tie, the closest and lightest first."""
    csr, total = clusters.level.csr, clusters.level.total
    shares = np.maximum(clusters.volumes / total, 1e-100)
    # Of the clusters that it has no link to, the lightest suits any cluster best.
    by_volume = np.argsort(shares, kind="stable")
    tails = np.append(arc_tails(csr), by_volume[1:])
    heads = np.append(csr.indices, np.full(csr.n - 1, by_volume[0]))
    links = np.append(csr.weights / total, np.zeros(csr.n - 1))
    ties = tie(links, shares[tails], shares[heads])
    order = np.argsort(-ties, kind="stable")
    order = order[np.sort(np.unique(tails[order], return_index=True)[1])]
    return tails[order], heads[order], ties[order]


def agglomerate(clusters: Quotient, wanted: int, tie: Tie, monitor: Monitor) -> Quotient:
    """Return at most `wanted` clusters."""
    while (excess := clusters.clusters - wanted) > 0:
        tails, heads, _ = _closest_pairs(clusters, tie)
        quota = excess if monitor.expired() else 1 + excess // _CAUTION
        groups = linked_groups(clusters.clusters, tails[:quota], heads[:quota])
        clusters = clusters.merged(groups, monitor)
    return clusters


def gap(clusters: Quotient, finer: Quotient) -> float:
    """Return how many times dearer the dearest normalised cut among the `finer` clusters is."""
    # One more edge on each link keeps a whisker from standing apart by luck.
    edge = 1 / clusters.level.total
    last = _closest_pairs(clusters, lambda link, *ends: normalised_cut(link + edge, *ends))[2][0]
    return float(_closest_pairs(finer, normalised_cut)[2][0] / last)
