"""Grouping clusters by the leading eigenvectors of their graph."""

import numpy as np

from semicut.communities.quotient import Quotient
from semicut.graph.parts import arc_tails
from semicut.linalg.dense import eigenpairs, inverse_power, pivot_rows
from semicut.runtime.arithmetic import dot

#: The matrix is dense.
MOST_CLUSTERS = 600


def spectral_groups(clusters: Quotient, count: int) -> np.ndarray:
    """Relax the normalised cut, and round it by Damle, Minden and Ying's pivoted QR."""
    csr, size = clusters.level.csr, clusters.clusters
    scale = 1 / np.sqrt(np.maximum(clusters.volumes, 1e-100))
    links = np.diag(clusters.inner)
    links[arc_tails(csr), csr.indices] = csr.weights
    vectors = eigenpairs(scale[:, None] * links * scale, range(size - count, size))[1]
    pivots = pivot_rows(vectors)
    corners = vectors[pivots]
    # The polar factor: the rotation that brings the corners nearest to the axes.
    rotation = dot(corners.T, inverse_power(dot(corners, corners.T), 0.5))
    groups = np.abs(dot(vectors, rotation)).argmax(axis=1)
    groups[pivots] = np.arange(count)
    return groups
