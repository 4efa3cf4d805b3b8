"""Sherman's oracle: chain short matchings into sequences whose ends lie far apart."""

import math

import numpy as np

from semicut.paper.geometry import pair_lengths
from semicut.paper.oracles.routing import FlowOracle, Routing, demand_feedback
from semicut.paper.oracles.triangles import path_feedback
from semicut.paper.program import Feedback, Program

#: A piece of a chain is kept if its ends exceed its hops by this multiple of Δ.
LEAST_VIOLATION = 0.05
#: A small κ asks for long chains, each link of which costs a flow.
MAX_LINKS = 8


def short_matching(n: int, routing: Routing, short: float) -> np.ndarray:
    """Match sources to sinks that they feed within `short`; others are their own match."""
    kept = np.flatnonzero(routing.lengths <= short)
    kept = kept[np.argsort(-routing.demands.amounts[kept], kind="stable")]
    for ends in routing.demands[:2]:
        kept = kept[np.sort(np.unique(ends[kept], return_index=True)[1])]
    successor = np.arange(n, dtype=np.int32)
    successor[routing.demands.tails[kept]] = routing.demands.heads[kept]
    return successor


def chain_feedback(
    program: Program, vectors: np.ndarray, matchings: list[np.ndarray], alpha: float, least: float
) -> Feedback | None:
    """Follow the `matchings` from every vertex, and keep each chain's most violated piece.

    A chain waits where it is unmatched, so one hop may be followed by a later matching's.
    """
    starts = np.arange(program.n, dtype=np.int32)
    stops = [starts]
    for successor in matchings:
        stops.append(successor[stops[-1]])
    chains = np.array(stops)
    hops = [pair_lengths(vectors, *chains[link : link + 2]) for link in range(len(matchings))]
    walked = np.cumsum([np.zeros(program.n), *hops], axis=0)
    firsts, lasts = np.triu_indices(len(chains), 2)
    worst, piece = np.full(program.n, least), np.full(program.n, -1)
    for index, (first, last) in enumerate(zip(firsts, lasts, strict=True)):
        violation = (
            pair_lengths(vectors, chains[first], chains[last]) - walked[last] + walked[first]
        )
        piece[violation > worst] = index
        worst = np.maximum(worst, violation)
        program.budget.spend(program.n)
    kept = piece >= 0
    chains, begin, end = chains[:, kept], firsts[piece[kept]], lasts[piece[kept]]
    links, columns = np.arange(len(matchings))[:, None], np.arange(begin.size)
    inside = (begin <= links) & (links < end) & (chains[:-1] != chains[1:])
    ends = chains[begin, columns], chains[end, columns]
    return path_feedback(
        program, vectors, "chain", alpha, (chains[:-1][inside], chains[1:][inside]), ends
    )


def chaining_oracle(
    flows: FlowOracle,
    vectors: np.ndarray,
    direction: np.ndarray,
    routing: Routing,
    target: float,
    rng: np.random.Generator,
) -> Feedback | None:
    """Go on from a `routing` along `direction` whose demands were too short to separate.

    Routes along J ≈ √ln n / κ correlated directions. A flow with long demands ends the search
    with its own feedback.
    """
    program, settings = flows.program, flows.program.settings
    alpha = settings.alpha_share * target
    links = min(max(2, round(flows.root_log / settings.kappa)), MAX_LINKS)
    memory = 1 - 1 / links
    matchings = [short_matching(program.n, routing, flows.short)]
    for _ in range(settings.chain_retries):
        program.budget.monitor.count("chains")
        while len(matchings) < links:
            fresh = rng.standard_normal(direction.size, np.float32)
            direction = memory * direction + math.sqrt(1 - memory**2) * fresh
            routing = flows.route(vectors, vectors @ direction, target)
            if feedback := demand_feedback(program, routing, alpha):
                return feedback
            matchings.append(short_matching(program.n, routing, flows.short))
        least = LEAST_VIOLATION * flows.short
        if feedback := chain_feedback(program, vectors, matchings, alpha, least):
            return feedback
        matchings = matchings[-1:]
    return None
