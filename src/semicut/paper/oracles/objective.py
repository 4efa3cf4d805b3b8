"""The objective's own test: are the edges too long?"""

import numpy as np

from semicut.paper.geometry import pair_lengths
from semicut.paper.program import Feedback, Program

#: The norm of the feedback to a stalled phase, in openings.
REOPENING = 3


def _long_edge_feedback(
    program: Program, alpha: float, objective: float, norm: float
) -> Feedback | None:
    """Route each edge along itself. The measure follows the degrees, which bounds the width."""
    # Where α is too large for that to separate, it is lowered: ⟨M, X⟩ = α - objective.
    alpha = min(alpha, objective / 2)
    if not (norm and alpha > 0):
        return None
    level = alpha / program.n
    width = level + 2 * float(np.max(program.rounded_degrees / program.measure))
    diagonal = level * program.measure
    return Feedback("long_edges", alpha, width, diagonal, step=norm / width, laplacian=1.0)


def opening_feedback(program: Program, alpha: float) -> Feedback | None:
    """Answer X = I, whose edges are all long."""
    objective = float(np.sum(program.rounded_degrees / program.measure))
    return _long_edge_feedback(program, alpha, objective, program.settings.opening)


def reopening_feedback(program: Program, alpha: float, vectors: np.ndarray) -> Feedback | None:
    """Answer the unit `vectors` of a stalled phase, to tell apart cuts that the opening left mixed.

    An opening as sharp as this would fall for the sparsest cut, before any flow had refuted it.
    """
    tails, heads, weights = program.edges
    program.budget.charge(2 * tails.size)
    objective = float(weights @ pair_lengths(vectors, tails, heads))
    return _long_edge_feedback(program, alpha, objective, REOPENING * program.settings.opening)
