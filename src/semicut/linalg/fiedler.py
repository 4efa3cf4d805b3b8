"""The second eigenvector of a connected graph's Laplacian, by preconditioned LOBPCG."""

import warnings
from collections.abc import Callable

import numpy as np
from scipy import sparse

from semicut.graph.connectivity import linked_groups

#: Smaller problems are solved densely; so is the coarsest level of the preconditioner.
DENSE_SIZE = 200
MAX_ITERATIONS = 200
#: Iterations between two tests of convergence. A stop loses at most these.
CHUNK = 10
#: The iteration ends at a residual of this share of the eigenvalue.
TOLERANCE = 0.02
_DAMPING = 0.7


class _StoppedError(Exception):
    pass


def aggregates(laplacian: sparse.csr_array, rng: np.random.Generator) -> sparse.csr_array:
    """Join each vertex to its heaviest neighbour; return the vertex-by-group incidence."""
    n, starts = laplacian.shape[0], laplacian.indptr[:-1]
    strength = -laplacian.data * rng.uniform(1.0, 1.01, laplacian.nnz)
    strongest = np.repeat(np.maximum.reduceat(strength, starts), np.diff(laplacian.indptr))
    arcs = np.flatnonzero(strength == strongest)
    partners = laplacian.indices[arcs[np.searchsorted(arcs, starts)]]
    roots, groups = np.unique(linked_groups(n, np.arange(n), partners), return_inverse=True)
    return sparse.csr_array((np.ones(n), groups, np.arange(n + 1)), (n, roots.size))


def _laplacian(adjacency: sparse.csr_array) -> sparse.csr_array:
    return sparse.csr_array(sparse.diags_array(adjacency.sum(axis=1)) - adjacency)


def multigrid(
    laplacian: sparse.csr_array, rng: np.random.Generator, stop: Callable[[], bool]
) -> Callable[[np.ndarray], np.ndarray]:
    """Return a symmetric V-cycle of aggregation multigrid, a rough inverse of `laplacian`."""
    if laplacian.shape[0] <= DENSE_SIZE:
        return np.linalg.pinv(laplacian.toarray(), 1e-12, hermitian=True).__matmul__
    smoother = _DAMPING / laplacian.diagonal()[:, None]
    if stop():
        return smoother.__mul__
    groups = aggregates(laplacian, rng)
    # Summing the edges anew keeps the diagonal free of cancellation.
    merged = sparse.triu(-(groups.T @ laplacian @ groups), 1)
    coarse = multigrid(_laplacian(merged + merged.T), rng, stop)

    def cycle(residual: np.ndarray) -> np.ndarray:
        guess = smoother * residual
        guess += groups @ coarse(groups.T @ (residual - laplacian @ guess))
        return guess + smoother * (residual - laplacian @ guess)

    return cycle


class FiedlerSolver:
    """Solves L·x = λ·Diag(mass)·x for the least λ > 0; the graph must be connected.

    `stop` is asked before each product with L, and `products` counts those.
    """

    def __init__(
        self, adjacency: sparse.csr_array, rng: np.random.Generator, stop: Callable[[], bool]
    ) -> None:
        self._laplacian = _laplacian(adjacency / adjacency.data.max())
        self._rng, self._stop = rng, stop
        self._inverse = multigrid(self._laplacian, rng, stop)
        self.products = 0

    def solve(self, mass: np.ndarray, max_iterations: int = MAX_ITERATIONS) -> np.ndarray:
        """Return x, as far as it has converged."""
        root = np.sqrt(mass / mass.max())[:, None]
        if mass.size <= DENSE_SIZE:
            scaled = self._laplacian.toarray() / root / root.T
            return np.linalg.eigh(scaled)[1][:, 1] / root[:, 0]
        return (self._iterate(root, max_iterations) / root)[:, 0]

    def _iterate(self, root: np.ndarray, max_iterations: int) -> np.ndarray:
        from scipy.sparse.linalg import lobpcg

        def product(block: np.ndarray) -> np.ndarray:
            if self._stop():
                raise _StoppedError
            self.products += 1
            return self._laplacian @ (block / root) / root

        def precondition(block: np.ndarray) -> np.ndarray:
            return root * self._inverse(root * block)

        vector, enough = self._rng.standard_normal(root.shape), 0.0
        for done in range(0, max_iterations, CHUNK):
            try:
                with warnings.catch_warnings():
                    # It warns whenever a chunk ends before convergence.
                    warnings.simplefilter("ignore")
                    options = {"tol": enough + 1e-300, "maxiter": min(CHUNK, max_iterations - done)}
                    values, vector = lobpcg(
                        product, vector.copy(), M=precondition, Y=root, largest=False, **options
                    )
                enough = TOLERANCE * abs(float(values[0]))
                if np.linalg.norm(product(vector) - values[0] * vector) <= enough:
                    break
            except _StoppedError:
                break
        return vector
