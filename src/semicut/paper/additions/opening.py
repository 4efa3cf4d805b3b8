"""The opening: the graph's own Laplacian as the first feedback."""

import numpy as np

from semicut.paper.exponent import Exponent
from semicut.paper.oracles.basic import balance_feedback
from semicut.paper.program import DEGREE_SHARE, Feedback, Program


def opening_feedback(program: Program) -> Feedback:
    """Answer X = I with M = Diag(degrees)/2 − L, as if a flow had filled every edge.

    The measure follows the degrees, which bounds the width.
    """
    degrees = program.graph.degrees
    width = 2 * float(degrees.mean()) / DEGREE_SHARE
    alpha = float(degrees.sum()) / 2
    links = program.graph.adjacency()
    return Feedback("long_edges", alpha, width, degrees / 2, links=links, routed=True)


def open_weights(program: Program, exponent: Exponent, epsilon: float) -> None:
    """Make the first embedding a heat kernel's, which takes the flows some rounds."""
    feedback = opening_feedback(program)
    step = epsilon / (2 * feedback.width)
    exponent.add(feedback, step)
    program.monitor.count("feedback_long_edges")
    # The Laplacian divides the spread of X = I by about exp(step·mean degree).
    contraction = step * float(program.graph.degrees.mean())
    centred = np.zeros((program.n, 1))
    if balance := balance_feedback(program, centred, feedback.alpha, contraction):
        exponent.add(balance, balance.mending)
