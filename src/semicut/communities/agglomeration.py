"""Merging clusters where that does most for the normalised cut."""

import numpy as np

from semicut.communities.quotient import Quotient
from semicut.graph.connectivity import linked_groups
from semicut.graph.parts import arc_tails
from semicut.runtime.monitor import Monitor

#: A round makes one in so many of the merges that remain.
_CAUTION = 8


def _best_merges(clusters: Quotient, wanted: int) -> tuple[np.ndarray, np.ndarray]:
    """Return each cluster with its best partner, the best pairs first."""
    csr, inner, volumes = clusters.level.csr, clusters.inner, clusters.volumes
    # Neighbours in size are partners too, or components could never be merged.
    by_size = np.argsort(volumes, kind="stable")
    tails = np.concatenate([arc_tails(csr), by_size[:-1]])
    heads = np.concatenate([csr.indices, by_size[1:]])
    links = np.concatenate([csr.weights, np.zeros(csr.n - 1)])
    least = clusters.least_volume(wanted)
    alone = inner / np.maximum(volumes, least)
    joint = (inner[tails] + inner[heads] + 2 * links) / np.maximum(
        volumes[tails] + volumes[heads], least
    )
    order = np.argsort(alone[tails] + alone[heads] - joint, kind="stable")
    order = order[np.sort(np.unique(tails[order], return_index=True)[1])]
    return tails[order], heads[order]


def agglomerate(clusters: Quotient, wanted: int, monitor: Monitor) -> Quotient:
    """Return exactly `wanted` clusters, given at least as many."""
    while (excess := clusters.clusters - wanted) > 0:
        quota = excess if monitor.expired() else 1 + excess // _CAUTION
        tails, heads = _best_merges(clusters, wanted)
        groups = linked_groups(clusters.clusters, tails[:quota], heads[:quota])
        clusters = clusters.merged(groups, monitor)
    return clusters
