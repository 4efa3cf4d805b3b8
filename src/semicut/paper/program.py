"""The balanced-cut SDP of one graph (`eq:extended-balanced-cut-primal-sdp`), and its feedback.

Vertex i has a vector v_i, X is their Gram matrix, and the length of a pair is |v_i − v_j|².
The program minimises ⟨L, X⟩ subject to X_ii = 1, the triangle inequalities and ⟨K, X⟩ ≥ B,
where K is the Laplacian of the complete graph with weights w_i·w_j.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from semicut.flow.pairing import Pairs
from semicut.flow.push_relabel import Network
from semicut.graph import Graph, Limits
from semicut.paper.budget import Budget
from semicut.paper.settings import PaperSettings

#: Every vertex has at least this much of the mean vertex's mass.
MASS_FLOOR = 0.02
#: The share of the measure that follows the degrees.
DEGREE_SHARE = 0.5
#: √ln n counts as at least this, so that a small graph is treated like one of 8,000 vertices.
LEAST_ROOT_LOG = 3.0


@dataclass(frozen=True)
class Feedback:
    """An oracle's "no" (`definition:robust-oracle`): M = Diag(y) + z·K − Laplacian(links).

    It is valid: every balanced x of ±1 has xᵀMx ≥ α, less 4·cut(x) if M is `routed`.
    It separates: ⟨M, X⟩ ≤ −α. It is bounded: −ζ·Diag(μ) ⪯ M ⪯ ζ·Diag(μ), for the measure μ.
    """

    #: Which oracle made it; the trace counts `feedback_<kind>`.
    kind: str
    alpha: float
    #: ζ.
    width: float
    #: y.
    diagonal: np.ndarray
    #: z.
    spread: float = 0.0
    #: A symmetric matrix of weights for pairs of vertices.
    links: sparse.csr_array | None = None
    #: Whether the links take up the edges' capacities, once.
    routed: bool = False
    #: The multiple of M that mends the violation, where that is known.
    mending: float = math.inf


class Program:
    """A graph, its limits and what the oracles share. Vertex weights are scaled to mean 1."""

    def __init__(
        self, graph: Graph, limits: Limits, settings: PaperSettings, budget: Budget
    ) -> None:
        self.graph = graph
        self.limits = limits
        self.settings = settings
        self.budget = budget
        self.monitor = budget.monitor
        self.n = n = graph.n
        total = graph.total_vertex_weight
        self.weights = graph.vertex_weights / (total / n) if total else np.ones(n)
        #: What terminals and balls weigh by. It is positive, even where a vertex weighs 0.
        self.masses = (self.weights + MASS_FLOOR) / (1 + MASS_FLOOR)
        degrees = graph.degrees / graph.degrees.mean() if graph.m else self.masses
        #: μ: the trace is Σ μ_i·|v_i|² = n. It lets a hub carry much flow at a small width.
        self.measure = (1 - DEGREE_SHARE) * self.masses + DEGREE_SHARE * degrees
        lightest = float(self.weights.min())
        needs = [n * (1 - limit / total) if total else 0.0 for limit in reversed(limits)]
        #: The least that side 0 and side 1 weigh.
        self.least = max(needs[0], lightest), max(needs[1], lightest)
        #: B: no balanced cut has a smaller xᵀKx.
        self.least_spread = 4 * min(weight * (n - weight) for weight in self.least)
        self.root_log = max(math.sqrt(math.log(n)), LEAST_ROOT_LOG)
        #: κ·√ln n.
        self.approximation = settings.kappa * self.root_log

    @cached_property
    def network(self) -> Network:
        self.budget.charge(2 * self.graph.m)
        return Network(self.graph.csr, self.budget.spend)

    @cached_property
    def edges(self) -> Pairs:
        return Pairs(*self.graph.edges())

    def accepted_at(self, alpha: float) -> float:
        """Return the cut that `lemma:flow-oracle` accepts at α: 2κ·√ln n times α/4."""
        return alpha * self.approximation / 2

    def level_for(self, sought: float) -> float:
        """Return the α at which it accepts a cut of weight `sought`."""
        return 2 * sought / self.approximation
