"""The constraint that no direction holds more of the vectors than one part can.

It is what spreads a mesh over k - 1 dimensions. Its multiplier is a matrix of low rank on the
vertices: one on the coordinates would let the vectors turn away from it.
"""

import numpy as np

from semicut.bounds.problem import Problem

#: The penalty's stiffness, in units of the objective for each share of the variance.
_STIFFNESS = 5.0
#: A direction is forgotten whose multiplier is below this share of the greatest.
_NEGLIGIBLE = 1e-4
#: The search keeps this many dimensions free, even if that weakens the constraint.
_SPARE_DIMENSIONS = 5


class Crowding:
    """An augmented Lagrangian for λ_max(Σ shareᵢ·vᵢ·vᵢᵀ) ≤ `problem.fullest`."""

    def __init__(self, problem: Problem, width: int, centre: np.ndarray | None = None) -> None:
        self._problem, self._width = problem, width
        self._roots = np.sqrt(problem.w / problem.total).astype(np.float32)[:, None]
        self._most = max(problem.fullest, 1 / (width - _SPARE_DIMENSIONS))
        self._rate = _STIFFNESS * problem.ceiling / self._most
        self._stack = np.empty((problem.n, 0), np.float32) if centre is None else centre
        self._mixing = np.eye(self._stack.shape[1], dtype=np.float32)

    def factor(self) -> np.ndarray:
        """Return F, where F·Fᵀ is the multiplier at the point that was evaluated last."""
        return self._stack @ self._mixing

    def recentre(self) -> None:
        centre = self.factor()[:, : self._width]
        self._known, self._offset = centre.shape[1], np.square(centre.T @ centre, dtype=float).sum()
        self._stack = np.empty((len(centre), self._known + self._width), np.float32)
        self._stack[:, : self._known] = centre

    def add_to(self, vectors: np.ndarray, forces: np.ndarray) -> float:
        """Add half the penalty's gradient to `forces`, and return the penalty."""
        stretch, stack = np.float32(self._rate**0.5), self._stack
        np.multiply(vectors, stretch * self._roots, out=stack[:, self._known :])
        gram = (stack.T @ stack).astype(float)
        if not np.isfinite(gram).all():
            self._mixing = np.empty((len(gram), 0), np.float32)
            return np.inf
        values, directions = (each[..., ::-1] for each in np.linalg.eigh(gram))
        excess = values - self._rate * self._most
        active = excess > _NEGLIGIBLE * max(excess[0], 0)
        mixing = directions[:, active] * np.sqrt(excess[active] / values[active])
        self._mixing = mixing.astype(np.float32)
        push = stack @ (mixing @ mixing.T @ gram[:, self._known :] / stretch).astype(np.float32)
        push *= self._roots
        forces += push
        return float(np.square(excess[active]).sum() - self._offset) / (2 * self._rate)

    def axes(self) -> tuple[np.ndarray, float]:
        """Return the certificate's axes, and what they take from the bound."""
        factor, problem = self.factor().astype(float), self._problem
        scales = np.sqrt(problem.w * problem.total, where=problem.w > 0, out=np.ones(problem.n))
        return factor / scales[:, None], problem.fullest * float(np.vdot(factor, factor))
