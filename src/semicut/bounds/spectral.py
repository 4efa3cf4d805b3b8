"""The bound from the Laplacian's second eigenvalue: weak, but quick to find."""

import numpy as np
from scipy import sparse

from semicut.bounds.problem import Bundle, Problem
from semicut.bounds.relaxation import Dual
from semicut.graph.connectivity import linked_groups
from semicut.linalg.fiedler import FiedlerSolver

_ITERATIONS = 40


def spectral_dual(problem: Problem, rng: np.random.Generator) -> Dual | None:
    """Return y = λ₂·w, and just enough z to lift the constant vector; None if λ₂ is 0."""
    edges = problem.weights > 0
    (tails, heads), weights = problem.links[edges].T, problem.weights[edges]
    if linked_groups(problem.n, tails, heads).any():
        return None
    upper = sparse.csr_array((weights, (tails, heads)), (problem.n,) * 2)
    mass = problem.w + 1e-6 * problem.total / problem.n
    vector = FiedlerSolver(upper + upper.T, rng, bool).solve(mass, _ITERATIONS)
    vector -= np.average(vector, weights=mass)
    value = weights @ np.square(vector[tails] - vector[heads]) / (mass @ np.square(vector))
    y, z = value * problem.w, 1.01 * value / problem.total
    return Dual(problem.bound(y, z), y, z, Bundle.empty(), np.empty(0))
