"""A multilevel preconditioner. Without it, news crosses a mesh at one edge a step."""

from typing import Any

import numpy as np
from scipy import sparse

from semicut.bounds.problem import Problem
from semicut.linalg.fiedler import aggregates

_COARSEST = 30
_STALLED = 0.7
#: Aggregations between two levels.
_STRIDE = 2
#: The penalties make a whole cluster as stiff as this many times its share of the objective.
_STIFFNESS = 3.0


class Preconditioner:
    """The matrix I + B·Bᵀ, where B has a column for each cluster of each level."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        n, (tails, heads) = problem.n, problem.links.T
        upper = sparse.csr_array((problem.weights, (tails, heads)), (n, n))
        loose = 1e-9 * problem.ceiling / n
        laplacian = sparse.csr_array(sparse.diags_array(problem.degrees + loose) - upper - upper.T)
        shares, levels = problem.w / problem.total + 0.01 / n, list[Any]()
        members, columns = sparse.eye_array(n, format="csr"), []
        while (size := laplacian.shape[0]) > _COARSEST and (
            not levels or size < _STALLED * levels[-1]
        ):
            levels.append(size)
            for _ in range(_STRIDE):
                groups = aggregates(laplacian, rng)
                laplacian = sparse.csr_array(groups.T @ laplacian @ groups)
                laplacian += sparse.diags_array(np.full(groups.shape[1], loose))
                members, shares = members @ groups, groups.T @ shares
            if len(levels) == 1:
                fine, members = members, sparse.eye_array(shares.size, format="csr")
            masses = np.abs(laplacian.diagonal()) + _STIFFNESS * problem.ceiling * shares
            columns.append(members @ sparse.diags_array(masses**-0.5))
        # B is the product of these two, which keeps the work on the finest level to one pass.
        self._fine = sparse.csr_array(sparse.diags_array(problem.roots[:, 0]) @ fine, dtype="f")
        self._coarse = sparse.hstack(columns, format="csr", dtype="f")
        self._fine_back, self._coarse_back = self._fine.T, self._coarse.T

    def _restricted(self, vector: np.ndarray) -> np.ndarray:
        return self._coarse_back @ (self._fine_back @ vector.reshape(self._fine.shape[0], -1))

    def apply(self, vector: np.ndarray) -> None:
        vector += (self._fine @ (self._coarse @ self._restricted(vector))).ravel()

    def extra_square(self, vector: np.ndarray) -> float:
        """Return |Bᵀ·vector|²."""
        restricted = self._restricted(vector)
        return float(np.vdot(restricted, restricted))

    def patchy_noise(self, width: int, rng: np.random.Generator) -> np.ndarray:
        """Return the sum of a Gaussian row for each cluster that a vertex lies in."""
        draws = rng.standard_normal((self._coarse.shape[1], width), np.float32)
        return self._fine.sign() @ (self._coarse.sign() @ draws)
