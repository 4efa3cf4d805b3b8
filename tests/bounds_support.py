"""Certificates and independent answers for the tests of lower bounds."""

import dataclasses

import numpy as np
from support import all_cuts

from semicut.bounds.certify import certify_balanced, certify_sparsest
from semicut.certificate import Instance
from semicut.certificate.verifier import implied_bound
from semicut.runtime.monitor import Monitor


def instance_of(graph):
    return Instance(*graph.edges(), graph.vertex_weights)


def certified(graph, limits, sides, *, preset="fast", seed=0, monitor=None, **start):
    """Certify a balanced cut, or a sparsest one where `limits` is None."""
    options = {
        "preset": preset,
        "rng": np.random.default_rng(seed),
        "monitor": monitor or Monitor(),
    }
    sides = np.asarray(sides, np.uint8)
    if limits is None:
        return certify_sparsest(graph, sides, **options)
    return certify_balanced(graph, limits, sides, **options, **start)


def best_cut(graph, limits):
    """Return the best sides by brute force and their value, a sparsity if `limits` is None."""
    sides = all_cuts(graph)[0]
    tails, heads, weights = graph.edges()
    # A sum of positive terms stays accurate under extreme weights; a quadratic form does not.
    values = (sides[:, tails] != sides[:, heads]) @ weights
    first, second = (1 - sides) @ graph.vertex_weights, sides @ graph.vertex_weights
    if limits is None:
        allowed = (first > 0) & (second > 0)
        values = values / np.where(allowed, first, 1) / np.where(allowed, second, 1)
    else:
        allowed = (first <= limits.first) & (second <= limits.second)
    values = np.where(allowed, values, np.inf)
    return sides[values.argmin()], values.min()


def forged(graph, certificate, **changes):
    """Change fields, then claim all that the new multipliers would give if they were feasible."""
    changed = dataclasses.replace(certificate, **changes)
    return dataclasses.replace(changed, claim=implied_bound(instance_of(graph), changed))


def halves(n):
    return (np.arange(n) >= n // 2).astype(np.uint8)
