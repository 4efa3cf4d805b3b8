"""The heavy-vertex oracle: a cheap carving, or feedback that says why there is none."""

import numpy as np

from semicut.paper.carving import Carver, Carving
from semicut.paper.geometry import pair_lengths
from semicut.paper.oracles.routing import FlowOracle, demand_feedback
from semicut.paper.oracles.triangles import path_feedback
from semicut.paper.program import Feedback, Program


def _dealt_parts(program: Program, pieces: np.ndarray) -> np.ndarray:
    """Deal the pieces to parts 0 and 1 in turn, heaviest first. The remainder is part 2."""
    names, piece = np.unique(pieces, return_inverse=True)
    weights = np.where(names < 0, -1.0, np.bincount(piece, program.masses))
    turn = np.argsort(np.argsort(-weights, kind="stable"))
    return np.where(names < 0, 2, turn % 2)[piece]


def carving_flow_feedback(
    flows: FlowOracle, vectors: np.ndarray, carving: Carving, capacity: float, alpha: float
) -> Feedback | None:
    """Route up to `capacity` from each part to the other two, until the demands are long."""
    program = flows.program
    parts = _dealt_parts(program, carving.pieces)
    for part in range(3):
        inside = parts == part
        if 0 < np.count_nonzero(inside) < program.n:
            terminals = np.where(inside, 2.0, -2.0) * program.masses * (capacity / program.n)
            routing = flows.route_between(vectors, terminals)
            if feedback := demand_feedback(program, routing, alpha, "heavy_flow"):
                return feedback
    return None


def carving_triangle_feedback(
    program: Program, vectors: np.ndarray, carving: Carving, severed: np.ndarray, alpha: float
) -> Feedback | None:
    """Use the violated paths (centre, j, i) whose short edge ji, `severed`, leaves a piece."""
    tails, heads = program.edges.tails[severed], program.edges.heads[severed]
    inner, outer = np.concatenate([tails, heads]), np.concatenate([heads, tails])
    carved = carving.centres[inner] >= 0
    inner, outer = inner[carved], outer[carved]
    centres = carving.centres[inner]
    detour = pair_lengths(vectors, centres, inner) + pair_lengths(vectors, inner, outer)
    violated = pair_lengths(vectors, centres, outer) > detour
    centres, inner, outer = centres[violated], inner[violated], outer[violated]
    hops = np.concatenate([centres, inner]), np.concatenate([inner, outer])
    return path_feedback(program, vectors, "heavy_triangle", alpha, hops, (centres, outer))


def heavy_oracle(
    flows: FlowOracle,
    vectors: np.ndarray,
    lengths: np.ndarray,
    target: float,
    delta: float,
    share: float,
    rng: np.random.Generator,
) -> Carving | Feedback | None:
    """Carve the heavy vertices out of a program that holds `share` (ℓ) of the whole graph.

    `lengths` are those of the program's edges. A carving is returned only if its long edges weigh
    at most objective_slack·4·target/δ, and the short edges between its pieces at most the carving
    budget. None asks for a new draw.
    """
    program, settings = flows.program, flows.program.settings
    tails, heads, weights = program.edges
    alpha, value = settings.alpha_share * target, 4 * target
    if weights @ lengths > settings.objective_slack * value:
        return None
    carving = Carver(program, vectors, lengths, delta, share, rng).carve()
    severed = ~carving.long_edges & (carving.pieces[tails] != carving.pieces[heads])
    crossing = float(weights @ severed)
    if crossing <= settings.carve_budget * value / delta * (1 + share / delta):
        return carving
    return carving_flow_feedback(
        flows, vectors, carving, crossing, alpha
    ) or carving_triangle_feedback(program, vectors, carving, severed, alpha)
