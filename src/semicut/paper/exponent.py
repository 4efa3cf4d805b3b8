"""The weights of `algorithm:approx-mmw`: the sum H of all feedback, and the vectors of exp(H)."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from semicut.linalg.exponential import (
    Exponential,
    dense_exponential,
    lanczos_exponential,
    taylor_exponential,
)
from semicut.linalg.operator import Operator, as_blocks, row_arrays, side_by_side
from semicut.paper.geometry import padded
from semicut.paper.program import Feedback, Program
from semicut.runtime.jit import kernel

#: The chance that a sketch underrates tr exp(H) by more than a confirmed dual value allows for.
SKETCH_FAILURE = 1e-9


class Embedding(NamedTuple):
    #: Rows with Σ μ_i·|v_i|² = n, whose Gram matrix is X or a sketch of it.
    vectors: np.ndarray
    #: The sketch's estimate of ln tr exp(H).
    log_trace: float


@kernel
def _scale_links(
    indptr: np.ndarray,
    indices: np.ndarray,
    amounts: np.ndarray,
    scale: np.ndarray,
    entries: np.ndarray,
    degrees: np.ndarray,
) -> None:
    """Set `entries` to half of Diag(scale)·links·Diag(scale), and `degrees` to the rows' sums."""
    for row in range(scale.size):
        total = 0.0
        for arc in range(indptr[row], indptr[row + 1]):
            total += amounts[arc]
            entries[arc] = amounts[arc] * scale[row] * scale[indices[arc]] / 2
        degrees[row] = total


class Exponent:
    """H = ε·Σ M/(2ζ), which is the paper's ε·ΣY less a multiple of I that X does not see.

    H = Diag(y) + z·K − Laplacian(links), and nothing of it is forgotten. Links between the same
    two vertices are summed, so those that are edges take no more room than the graph.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        n = program.n
        self._diagonal = np.zeros(n)
        self._spread = 0.0
        self._links = sparse.csr_array((n, n), dtype=np.float32)
        #: How many times over the links take up the edges' capacities.
        self.load = 0.0

    def step_for(self, feedback: Feedback) -> float:
        """Return ε/(2ζ), or less if that mends the violation."""
        return min(self._program.settings.epsilon / (2 * feedback.width), feedback.mending)

    def add(self, feedback: Feedback, step: float) -> None:
        """H += step·M, in time linear in the entries of both."""
        self._diagonal += step * feedback.diagonal
        self._spread += step * feedback.spread
        if feedback.routed:
            self.load += step
        if (links := feedback.links) is not None:
            entries = (step * links.data).astype(np.float32)
            self._links += sparse.csr_array((entries, links.indices, links.indptr), links.shape)
            self._program.budget.charge(self._links.nnz)

    def half(self) -> tuple[Operator, float]:
        """Return (H − shift·I)/2 in the coordinates √μ_i·v_i, and the shift."""
        program = self._program
        scale = 1 / np.sqrt(program.measure)
        links = self._links
        entries = np.empty(links.nnz, np.float32)
        degrees = np.empty(program.n)
        _scale_links(*row_arrays(links), links.data, scale, entries, degrees)
        program.budget.charge(links.nnz)
        diagonal = self._diagonal - degrees + self._spread * program.n * program.weights
        diagonal /= program.measure
        # The shift keeps the entries small, and so their single precision.
        shift = float(diagonal.mean())
        halved = sparse.csr_array((entries, links.indices, links.indptr), links.shape)
        axis = program.weights * scale
        spend = program.budget.spend
        return Operator(halved, (diagonal - shift) / 2, axis, self._spread / 2, spend), shift

    def exponential(self, half: Operator, columns: np.ndarray) -> Exponential:
        """Return P(half)·columns for the polynomial P of degree p, as vectors."""
        settings = self._program.settings
        blocks = as_blocks(columns)
        if settings.exponential == "taylor":
            result = taylor_exponential(half, blocks, half.floor(), settings.p)
        else:
            result = lanczos_exponential(half, blocks, settings.p)
        values = self._program.monitor.recorder.values
        values["highest_degree"] = max(values.get("highest_degree", 1), result.degree)
        return result._replace(direction=side_by_side(result.direction))

    def dual_value(self, log_trace: float, spread: float) -> float:
        """Return (Σy + z·spread − n·ln tr exp(H))/load (`eq:extended-balanced-cut-dual-sdp`).

        No cut with xᵀKx ≥ spread has a smaller 4·cut(x), because
        Σy + z·spread − load·4·cut(x) ≤ xᵀHx ≤ n·λ_max(H) ≤ n·ln tr exp(H).
        """
        if not self.load:
            return 0.0
        surplus = self._diagonal.sum() + self._spread * spread - self._program.n * log_trace
        return max(float(surplus) / self.load, 0.0)

    def log_mean_share(self, log_trace: float) -> float:
        """Return the log of a share of X's trace that the all-ones vector holds at least.

        That is Jensen's inequality, for 1ᵀH1 = Σy. It tells shares too small to measure.
        """
        return float(self._diagonal.mean()) - log_trace

    def _sketch(self, rng: np.random.Generator) -> np.ndarray:
        """Return Φ of `lemma:jl`, with a row for each vertex: entries from N(0, 1/d)."""
        d = self._program.settings.d
        return rng.standard_normal((self._program.n, d), np.float32) / np.float32(math.sqrt(d))

    def embed(self, rng: np.random.Generator) -> Embedding:
        """Return W = P(H/2)·Φ for a fresh Φ, scaled to trace n (`algorithm:approx-mmw`).

        Takes O(p·d·(n + links)) time (`lemma:fast-computation-approx-mmw`). The dense
        exponential has no Φ, and makes it `algorithm:mmw`.
        """
        program = self._program
        half, shift = self.half()
        if program.settings.exponential == "exact":
            result = dense_exponential(half.dense())
            program.budget.spend(program.n**2)
            rows = padded(result.direction)
        else:
            result = self.exponential(half, self._sketch(rng))
            rows = result.direction
        rows *= np.sqrt(program.n / program.measure).astype(np.float32)[:, None]
        return Embedding(rows, shift + 2 * result.log_norm)

    def confirmed_dual_value(self, rng: np.random.Generator) -> float:
        """Return a dual value that allows for a fresh sketch's error, whatever p is.

        The top eigenvector's share of Φ is below s with probability at most (e·s)^(d/2).
        """
        half, shift = self.half()
        result = lanczos_exponential(half, as_blocks(self._sketch(rng)))
        margin = 1 - 2 * math.log(SKETCH_FAILURE) / self._program.settings.d
        return self.dual_value(shift + 2 * result.log_norm + margin, self._program.least_spread)
