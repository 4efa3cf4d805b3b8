import numpy as np
import pytest
from support import grid, laplacian

from semicut.bench.bounds import spectral_bound
from semicut.graph import from_edges


def test_the_spectral_baseline_matches_dense_eigenvalues():
    graph = grid(10, 20)
    second = np.linalg.eigvalsh(laplacian(graph))[1]
    assert spectral_bound(graph, 0.05) == pytest.approx(second * 105 * 95 / 200)
    assert spectral_bound(from_edges(4, [0, 2], [1, 3]), 0) == 0
