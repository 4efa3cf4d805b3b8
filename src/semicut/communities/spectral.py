"""Grouping clusters by the leading eigenvectors of their graph."""

import numpy as np
from scipy import linalg

from semicut.communities.quotient import Quotient
from semicut.graph.parts import arc_tails

#: The matrix is dense.
MOST_CLUSTERS = 600


def spectral_groups(clusters: Quotient, count: int) -> np.ndarray:
    """Relax the normalised cut, and round it by Damle, Minden and Ying's pivoted QR."""
    csr, size = clusters.level.csr, clusters.clusters
    links, scale = np.diag(clusters.inner), np.maximum(clusters.volumes, 1e-100) ** -0.5
    links[arc_tails(csr), csr.indices] = csr.weights
    leading = size - count, size - 1
    vectors = linalg.eigh(scale[:, None] * links * scale, subset_by_index=leading)[1]
    pivots = linalg.qr(vectors.T, mode="r", pivoting=True)[1][:count]
    groups = np.abs(vectors @ linalg.polar(vectors[pivots].T)[0]).argmax(axis=1)
    groups[pivots] = np.arange(count)
    return groups
