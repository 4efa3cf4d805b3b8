"""The description length of a graph under a degree-corrected planted partition."""

import math

import numpy as np
from scipy.special import xlogy

from semicut.communities.quotient import Quotient
from semicut.runtime.arithmetic import dot


def _naming(counts: np.ndarray) -> float:
    """Return the nats that say which kind each item is of, given how many there are of each."""
    return -float(xlogy(counts, counts / max(counts.sum(), 1e-300)).sum())


def description_length(clusters: Quotient) -> float:
    """Return the nats that name the labels, densities and edges, less those without clusters.

    Each cluster has a density of its own, and there is one between them all.
    """
    volumes, total = clusters.volumes, clusters.level.total
    expected = np.append(volumes**2 / total, total - dot(volumes, volumes) / total)
    observed = np.append(clusters.inner, clusters.level.degrees.sum())
    saved = xlogy(observed, observed / np.maximum(expected, 1e-100)).sum() / 2
    densities = clusters.clusters * math.log1p(total) / 2
    return _naming(np.bincount(clusters.labels)) + float(densities - saved)


def exceptions_length(clusters: Quotient) -> float:
    """Return the nats that list which edges are cut."""
    return _naming(np.array([clusters.inner.sum(), clusters.level.degrees.sum()]) / 2)
