"""The objective's own test: are the edges too long?"""

import numpy as np

from semicut.paper.program import Feedback, Program


def opening_feedback(program: Program, alpha: float) -> Feedback | None:
    """Answer X = I, whose edges are all long, by routing each edge along itself.

    The measure follows the degrees, which bounds the width.
    """
    reach = program.rounded_degrees / program.measure
    # Where α is too large for that to separate, it is lowered: ⟨M, I⟩ = α - Σ reach.
    alpha = min(alpha, float(np.sum(reach)) / 2)
    if not (program.settings.opening and alpha > 0):
        return None
    level = alpha / program.n
    width = level + 2 * float(reach.max())
    step = program.settings.opening / width
    return Feedback("long_edges", alpha, width, level * program.measure, step=step, laplacian=1.0)
