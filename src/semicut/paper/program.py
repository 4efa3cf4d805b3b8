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

#: Every vertex has at least this much of the mean vertex's measure.
MEASURE_FLOOR = 0.02


@dataclass(frozen=True)
class Feedback:
    """The matrix M = Diag(diagonal) - Laplacian(pairs) + spread·K - thinned·(L, thinned).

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
    thinned: float = 0.0


class Program:
    """A graph, its limits and what the oracles share. Vertex weights are scaled to mean 1."""

    def __init__(
        self, graph: Graph, limits: Limits, settings: PaperSettings, budget: Budget
    ) -> None:
        self.graph, self.limits, self.settings, self.budget = graph, limits, settings, budget
        self.n = n = graph.n
        total = graph.total_vertex_weight
        self.weights = graph.vertex_weights / (total / n) if total else np.ones(n)
        #: μ: the trace is Σ μ_i·|v_i|² = n, and terminal capacities are proportional to μ.
        self.measure = (self.weights + MEASURE_FLOOR) / (1 + MEASURE_FLOOR)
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
    def thinned(self) -> sparse.csr_array:
        """The edges over `unit`, thinned until no vertex has more than its measure of them."""
        graph = self.graph
        shares = np.minimum(1 / self.unit, self.measure / np.maximum(graph.degrees, 1e-300))
        shares = (shares * self.unit).astype(np.float32)
        entries = np.minimum(np.repeat(shares, np.diff(graph.indptr)), shares[graph.indices])
        # Rounded down, so that single precision never makes an edge wider than it is.
        entries *= (graph.weights if graph.csr.weights.size else 1) / self.unit * (1 - 2**-21)
        self.budget.charge(2 * graph.m)
        return sparse.csr_array((entries, graph.indices, graph.indptr), (self.n, self.n))

    @cached_property
    def thinned_degrees(self) -> np.ndarray:
        return self.unit * (self.thinned @ np.ones(self.n))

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
