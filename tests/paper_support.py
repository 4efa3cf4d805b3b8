"""Small programs, and the contract of a feedback matrix checked by brute force."""

import numpy as np
from support import all_cuts

from semicut.graph import from_edges, side_limits
from semicut.paper.budget import Budget
from semicut.paper.oracles.flow import FlowOracle
from semicut.paper.program import Program
from semicut.paper.settings import PaperSettings
from semicut.runtime.monitor import Monitor


def program_of(graph, limits=None, **settings):
    limits = limits or side_limits(graph, imbalance=0.25)
    return Program(graph, limits, PaperSettings(**settings), Budget(Monitor()))


def counts_of(program):
    return program.budget.monitor.recorder.counts


def flow_oracle(program, cuts=None):
    """Return an oracle that takes each cut for a gain, and appends it to `cuts`."""

    def consider(sides, _stage):
        if cuts is not None:
            cuts.append(sides)
        return True

    return FlowOracle(program, consider)


def ring(n):
    return from_edges(n, np.arange(n), np.roll(np.arange(n), 1))


def two_cliques(size, bridges=1):
    tails, heads = np.triu_indices(size, 1)
    across = np.arange(bridges)
    ends = [tails, tails + size, across], [heads, heads + size, across + size]
    return from_edges(2 * size, *map(np.concatenate, ends))


def with_trace_n(program, vectors):
    trace = program.measure @ (vectors**2).sum(axis=1)
    return (vectors * np.sqrt(program.n / trace)).astype(np.float32)


def on_circle(angles):
    return np.column_stack([np.cos(angles), np.sin(angles)]).astype(np.float32)


def dense_feedback(program, feedback):
    weights = program.weights
    complete = weights.sum() * np.diag(weights) - np.outer(weights, weights)
    matrix = np.diag(feedback.diagonal) + feedback.spread * complete
    if feedback.links is not None:
        links = feedback.links.toarray()
        matrix -= np.diag(links.sum(axis=1)) - links
    return matrix


def balanced_signs(program):
    """Return every cut within the limits as a row of ±1, and each one's weight."""
    sides, values = all_cuts(program.graph)
    second, total = sides @ program.graph.vertex_weights, program.graph.total_vertex_weight
    allowed = (second <= program.limits.second) & (total - second <= program.limits.first)
    return 2.0 * sides[allowed] - 1, values[allowed]


def assert_valid(program, feedback):
    """xᵀMx ≥ α on every cut within the limits, less 4·cut(x) if M is routed."""
    signs, values = balanced_signs(program)
    matrix = dense_feedback(program, feedback)
    forms = np.einsum("ci,ij,cj->c", signs, matrix, signs)
    least = feedback.alpha - 4 * values * feedback.routed
    assert np.all(forms >= least - 1e-9 * np.abs(matrix).sum())


def assert_bounded(program, feedback):
    root = np.sqrt(program.measure)
    scaled = dense_feedback(program, feedback) / np.outer(root, root)
    assert np.linalg.norm(scaled, 2) <= feedback.width * (1 + 1e-9)


def assert_contract(program, feedback, vectors):
    """The feedback is valid, bounded, and separating up to single-precision rounding."""
    assert_valid(program, feedback)
    assert_bounded(program, feedback)
    matrix, exact = dense_feedback(program, feedback), vectors.astype(np.float64)
    assert feedback.alpha > 0
    assert np.sum(matrix * (exact @ exact.T)) <= -feedback.alpha + 1e-6 * np.abs(matrix).sum()
