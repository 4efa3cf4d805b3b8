"""`lemma:oracle-heavy-vertices`: carve the heavy vertices out, or show why that is too costly."""

import numpy as np

from semicut.paper.carving import Carver, Carving
from semicut.paper.geometry import pair_lengths
from semicut.paper.oracles.flow import FlowOracle, flow_feedback, separates
from semicut.paper.oracles.triangles import path_feedback
from semicut.paper.program import Feedback, Program


def _dealt_parts(program: Program, pieces: np.ndarray) -> np.ndarray:
    """Deal the pieces to P₁ and P₂ in turn, heaviest first, as 0 and 1. The remainder V′ is 2."""
    names, piece = np.unique(pieces, return_inverse=True)
    weights = np.where(names < 0, -1.0, np.bincount(piece, program.masses))
    turn = np.argsort(np.argsort(-weights, kind="stable"))
    return np.where(names < 0, 2, turn % 2)[piece]


def carving_flow_feedback(
    flows: FlowOracle,
    vectors: np.ndarray,
    carving: Carving,
    capacity: float,
    alpha: float,
    rng: np.random.Generator,
) -> Feedback | None:
    """The proof's case 1: route from each of P₁, P₂ and V′ to the others, until a flow is long."""
    program = flows.program
    parts = _dealt_parts(program, carving.pieces)
    for part in range(3):
        inside = parts == part
        if 0 < np.count_nonzero(inside) < program.n:
            terminals = np.where(inside, 2.0, -2.0) * program.masses * (capacity / program.n)
            flows.cut(terminals, "heavy_flow")
            routing = flows.routing(vectors, rng)
            if separates(routing, alpha):
                return flow_feedback(routing, "heavy_flow")
    return None


def carving_triangle_feedback(
    program: Program, vectors: np.ndarray, carving: Carving, severed: np.ndarray, alpha: float
) -> Feedback | None:
    """The proof's case 2 (`eq:triplet-violating-triangle-inequality`), in O(m·d) time.

    It uses the violated paths (centre, j, i) whose short edge ji, `severed`, leaves a piece.
    """
    tails = program.edges.tails[severed]
    heads = program.edges.heads[severed]
    inner = np.concatenate([tails, heads])
    outer = np.concatenate([heads, tails])
    paths = np.array([carving.centres[inner], inner, outer])
    centres, inner, outer = paths = paths[:, paths[0] >= 0]
    detour = pair_lengths(vectors, centres, inner) + pair_lengths(vectors, inner, outer)
    centres, inner, outer = paths[:, pair_lengths(vectors, centres, outer) > detour]
    hops = np.concatenate([centres, inner]), np.concatenate([inner, outer])
    return path_feedback(program, vectors, "heavy_triangle", alpha, hops, (centres, outer))


def heavy_oracle(
    flows: FlowOracle,
    vectors: np.ndarray,
    lengths: np.ndarray,
    sought: float,
    delta: float,
    share: float,
    rng: np.random.Generator,
) -> Carving | Feedback | None:
    """Carve a program that holds `share` (ℓ) of the whole graph, for a cut of weight `sought`.

    The edges' `lengths` must sum to O(A), for A = 4·sought, so that the long ones weigh O(A/δ).
    A carving is the answer "yes": the short edges between its pieces weigh O((A/δ)·(1 + ℓ/δ)).
    None asks for a new draw. Takes O(m + n·d/δ²) time, and up to three flows.
    """
    program = flows.program
    settings = program.settings
    tails, heads, weights = program.edges
    value = 4 * sought
    carving = Carver(program, vectors, lengths, delta, share, rng).carve()
    if carving.pieces.max() < 0:
        return carving
    severed = ~carving.long_edges & (carving.pieces[tails] != carving.pieces[heads])
    crossing = float(weights[severed].sum())
    if crossing <= settings.carve_budget * value / delta * (1 + share / delta):
        return carving
    alpha = program.level_for(sought)
    feedback = carving_flow_feedback(flows, vectors, carving, crossing, alpha, rng)
    return feedback or carving_triangle_feedback(program, vectors, carving, severed, alpha)
