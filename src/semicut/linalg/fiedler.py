"""The second eigenvector of a connected graph's Laplacian, by preconditioned LOBPCG."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

from semicut.graph.connectivity import linked_groups
from semicut.linalg.dense import eigenpairs, inverse_power
from semicut.runtime.arithmetic import dot, norm

#: Smaller problems are solved densely; so is the coarsest level of the preconditioner.
DENSE_SIZE = 200
MAX_ITERATIONS = 200
#: Iterations between two restarts. A stop loses at most these.
CHUNK = 10
#: The iteration ends at a residual of this share of the eigenvalue.
TOLERANCE = 0.02
_DAMPING = 0.7
#: A direction is rounding noise if less than this share of it is new.
_DEPENDENT = 1e-14

Operator = Callable[[np.ndarray], np.ndarray]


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
) -> Operator:
    """Return a symmetric V-cycle of aggregation multigrid, a rough inverse of `laplacian`."""
    if laplacian.shape[0] <= DENSE_SIZE:
        return partial(dot, inverse_power(laplacian.toarray(), 1))
    smoother = _DAMPING / laplacian.diagonal()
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


def _new_direction(vector: np.ndarray, known: np.ndarray) -> np.ndarray | None:
    """Return the unit part of `vector` that is orthogonal to the orthonormal rows of `known`."""
    before = norm(vector)
    # One pass leaves a part of `known` as large as its rounding errors.
    for _ in range(2):
        vector = vector - dot(dot(known, vector), known)
    length = norm(vector)
    return vector / length if length > _DEPENDENT * before else None


def _lobpcg(
    product: Operator,
    precondition: Operator,
    null: np.ndarray,
    start: np.ndarray,
    iterations: int,
    enough: float,
) -> np.ndarray:
    """Lower the Rayleigh quotient of `start`, orthogonally to the unit vector `null`.

    Each iteration takes the best vector in the span of the present one, its preconditioned
    residual and the last step (Knyazev's method). It ends early at a residual of `enough`.
    SciPy's version adds up through BLAS, so its answer depends on the processor.
    """
    # The rows are orthonormal: `null`, the vector, the last step if any, and the new direction.
    basis = np.empty((4, null.size))
    images = np.empty_like(basis)
    basis[0] = null
    basis[1] = start - dot(null, start) * null
    basis[1] /= norm(basis[1])
    images[1] = product(basis[1])
    known = 2
    for _ in range(iterations):
        residual = images[1] - dot(basis[1], images[1]) * basis[1]
        if norm(residual) <= enough:
            break
        direction = _new_direction(precondition(residual), basis[:known])
        if direction is None:
            break
        basis[known] = direction
        images[known] = product(direction)
        span = slice(1, known + 1)
        best = eigenpairs(dot(basis[span], images[span].T), range(1))[1][:, 0]
        turn = math.hypot(*best[1:])
        if turn == 0:
            break
        # The step is made orthogonal among the coefficients, where nothing cancels.
        step = np.append(-turn, best[0] / turn * best[1:])
        mixture = np.stack([best, step])
        basis[1:3] = dot(mixture, basis[span])
        images[1:3] = dot(mixture, images[span])
        known = 3
    return basis[1].copy()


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
        root = np.sqrt(mass / mass.max())
        if mass.size <= DENSE_SIZE:
            scaled = self._laplacian.toarray() / root[:, None] / root
            return eigenpairs(scaled, range(1, 2))[1][:, 0] / root
        return self._iterate(root, max_iterations) / root

    def _iterate(self, root: np.ndarray, max_iterations: int) -> np.ndarray:
        def product(vector: np.ndarray) -> np.ndarray:
            if self._stop():
                raise _StoppedError
            self.products += 1
            return self._laplacian @ (vector / root) / root

        def precondition(vector: np.ndarray) -> np.ndarray:
            return root * self._inverse(root * vector)

        null = root / norm(root)
        vector = self._rng.standard_normal(root.size)
        enough = 0.0
        for done in range(0, max_iterations, CHUNK):
            iterations = min(CHUNK, max_iterations - done)
            try:
                vector = _lobpcg(product, precondition, null, vector, iterations, enough)
                image = product(vector)
            except _StoppedError:
                break
            value = dot(vector, image)
            enough = TOLERANCE * abs(value)
            if norm(image - value * vector) <= enough:
                break
        return vector
