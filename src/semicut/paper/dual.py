"""The dual point that belongs to an embedding, as a start for multiplicative weights."""

import numpy as np

from semicut.paper.geometry import pair_lengths, squared_norms
from semicut.paper.program import Feedback, Program


def dual_point(program: Program, vectors: np.ndarray) -> Feedback:
    """Return -Z = Diag(y) + z·K - L, for the y that makes each v_i orthogonal to (Z·V)_i.

    If the unit `vectors` solve the SDP without triangle inequalities, they span the top
    eigenspace of -Z, and Z's slackness gives z = ⟨L, X⟩ / ⟨K, X⟩ when y sums to zero. The
    matrix is valid at α = Σy + z·B; unlike an oracle's, it does not separate.
    """
    n, weights, edges = program.n, program.weights, program.edges
    lengths = edges.amounts * pair_lengths(vectors, edges.tails, edges.heads)
    program.budget.spend(2 * lengths.size)
    mean = weights @ vectors / n
    spreads = n * weights * (squared_norms(vectors) - vectors @ mean)
    z = float(lengths.sum()) / max(float(spreads.sum()), program.least_spread, 1.0)
    y = program.degrees(edges._replace(amounts=lengths)) / 2 - z * spreads
    reach = np.abs(y) + 2 * program.graph.degrees + z * n * weights
    alpha = float(y.sum()) + z * program.least_spread
    return Feedback("start", alpha, float((reach / program.measure).max()), y, edges, z)
