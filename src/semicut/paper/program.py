"""The balanced-cut SDP of one graph, and the feedback that its oracles give.

Vertex i has a vector v_i, X is their Gram matrix, and the length of a pair is |v_i - v_j|².
The program minimises ⟨L, X⟩ subject to X_ii = 1, the triangle inequalities and ⟨K, X⟩ ≥ B,
where K is the Laplacian of the complete graph with weights w_i·w_j.
"""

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
DEGREE_SHARE = 0.8


@dataclass(frozen=True)
class Feedback:
    """The matrix M = Diag(diagonal) - Laplacian(pairs) + spread·K - laplacian·L.

    It is valid: xᵀMx ≥ alpha - 4·cut(x) for every balanced x of ±1. It separates:
    ⟨M, X⟩ ≤ -alpha. It is bounded: -width·Diag(μ) ⪯ M ⪯ width·Diag(μ), for the measure μ.
    """

    #: Which oracle branch made it; the trace counts `feedback_<kind>`.
    kind: str
    alpha: float
    width: float
    diagonal: np.ndarray
    pairs: Pairs | None = None
    spread: float = 0.0
    #: The multiple of M that mends the violation, where that is known.
    step: float | None = None
    laplacian: float = 0.0


class Program:
    """A graph, its limits and what the oracles share. Vertex weights are scaled to mean 1."""

    def __init__(
        self, graph: Graph, limits: Limits, settings: PaperSettings, budget: Budget
    ) -> None:
        self.graph, self.limits, self.settings, self.budget = graph, limits, settings, budget
        self.n = n = graph.n
        total = graph.total_vertex_weight
        self.weights = graph.vertex_weights / (total / n) if total else np.ones(n)
        #: What terminal capacities and the weights of balls are proportional to.
        self.masses = (self.weights + MASS_FLOOR) / (1 + MASS_FLOOR)
        #: μ: the trace is Σ μ_i·|v_i|² = n. Under the opening it follows the degrees, so that no
        #: hub makes the Laplacian wide.
        share = DEGREE_SHARE if settings.opening and graph.m else 0.0
        self.measure = (1 - share) * self.masses + share * graph.degrees / self.unit
        lightest = float(self.weights.min())
        needs = [n * (1 - limit / total) if total else 0.0 for limit in reversed(limits)]
        #: The least that side 0 and side 1 weigh.
        self.least = max(needs[0], lightest), max(needs[1], lightest)
        #: B: no balanced cut has a smaller xᵀKx.
        self.least_spread = 4 * min(weight * (n - weight) for weight in self.least)

    @cached_property
    def network(self) -> Network:
        self.budget.charge(2 * self.graph.m)
        return Network(self.graph.csr, self.budget.spend)

    @cached_property
    def edges(self) -> Pairs:
        return Pairs(*self.graph.edges())

    @cached_property
    def unit(self) -> float:
        """The mean degree."""
        return float(self.graph.degrees.mean()) or 1.0

    @cached_property
    def adjacency(self) -> sparse.csr_array:
        """The adjacency matrix over `unit`, in single precision."""
        graph = self.graph
        # Rounded down, so that single precision never makes an edge wider than it is.
        weights = graph.weights if graph.csr.weights.size else np.ones(graph.csr.arcs, np.float32)
        entries = (weights * ((1 - 2**-21) / self.unit)).astype(np.float32, copy=False)
        self.budget.charge(2 * graph.m)
        return sparse.csr_array((entries, graph.indices, graph.indptr), (self.n, self.n))

    @cached_property
    def rounded_degrees(self) -> np.ndarray:
        """The degrees that go with `adjacency`."""
        return self.unit * (self.adjacency @ np.ones(self.n))

    def degrees(self, pairs: Pairs) -> np.ndarray:
        """Return the total amount of the `pairs` at each vertex."""
        tails, heads, amounts = pairs
        return np.bincount(tails, amounts, self.n) + np.bincount(heads, amounts, self.n)

    def pair_feedback(self, kind: str, alpha: float, pairs: Pairs) -> Feedback:
        """Return (α/n)·Diag(μ) - Laplacian(pairs).

        The caller vouches that the Laplacian is at most L on every cut, and at least 2α on X.
        """
        reach = self.degrees(pairs._replace(amounts=np.abs(pairs.amounts))) / self.measure
        width = alpha / self.n + 2 * float(reach.max())
        return Feedback(kind, alpha, width, alpha / self.n * self.measure, pairs)
