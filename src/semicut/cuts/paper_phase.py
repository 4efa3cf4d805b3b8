"""One phase of the paper's algorithm: multiplicative weights over the three oracles."""

from collections.abc import Callable

import numpy as np

from semicut.cuts.packing import pack_pieces
from semicut.cuts.paper_incumbent import Incumbent
from semicut.flow.paths import Paths
from semicut.sdp.carving import Carving
from semicut.sdp.dual import dual_point
from semicut.sdp.exponent import Exponent
from semicut.sdp.linking import linked_groups
from semicut.sdp.oracles.basic import balance_feedback, flatness_feedback, unit_rows
from semicut.sdp.oracles.chaining import chaining_oracle
from semicut.sdp.oracles.heavy import heavy_oracle
from semicut.sdp.oracles.routing import FlowOracle, demand_feedback, lowered_feedback
from semicut.sdp.program import Feedback, Program

#: A cut renews the search's patience only if it is lighter by this share.
PROGRESS = 0.005
#: After failed carvings, the heavy-vertex oracle sits out at most this many rounds.
MAX_PAUSE = 3


def pieces_after(program: Program, carving: Carving) -> np.ndarray:
    """Label the carved pieces, and the components of the remainder without its long edges."""
    tails, heads, _ = program.edges
    left = carving.pieces < 0
    kept = ~carving.long_edges & left[tails] & left[heads]
    program.budget.charge(tails.size)
    groups = linked_groups(program.n, tails[kept], heads[kept])
    return np.where(left, groups, program.n + carving.pieces)


class Phase:
    """Lowers α, four times the cut sought, to each better cut that the oracles find.

    Feedback that is valid at one α is valid at every smaller one, so the weights are kept.
    """

    def __init__(
        self,
        program: Program,
        incumbent: Incumbent,
        rng: np.random.Generator,
        *,
        delta: float,
        share: float = 1.0,
        paths: list[Paths] | None = None,
    ) -> None:
        self.program, self.incumbent, self.delta, self.share = program, incumbent, delta, share
        self._rng, self._monitor = rng, program.budget.monitor
        self._flows = FlowOracle(program, incumbent.consider, paths)
        self._exponent = Exponent(program)
        self._rounds = self._heavy_round = self._pause = 0
        #: The latest embedding, and the latest carving that removed something.
        self.vectors: np.ndarray | None = None
        self.carving: Carving | None = None

    def _target(self) -> float:
        """Return the weight of the cut sought."""
        if self.program.settings.alpha is not None:
            return self.program.settings.alpha / 4
        if self.incumbent.sides is None:
            return float(self.program.graph.degrees.sum()) / 4 or 1.0
        return self.incumbent.value

    def _learn(self, feedback: Feedback | None) -> None:
        if feedback is not None:
            self._monitor.count(f"feedback_{feedback.kind}")
            self._exponent.add(feedback)

    def _embed(self, alpha: float) -> np.ndarray:
        """Return flat, spread-out vectors, and learn from what it took to make them so."""
        vectors = self._exponent.embed(self._rng)
        self._learn(flatness_feedback(self.program, vectors, alpha))
        feedback, vectors = balance_feedback(self.program, unit_rows(vectors), alpha)
        self._learn(feedback)
        return vectors if feedback is None else unit_rows(vectors)

    def _flow_step(self, vectors: np.ndarray, scores: np.ndarray | None = None) -> bool:
        """Ask the flow oracle, then Sherman's; return whether the first found a cut."""
        program, target, before = self.program, self._target(), self.incumbent.value
        direction = self._rng.standard_normal(vectors.shape[1:], np.float32)
        routing = self._flows.route(
            vectors, vectors @ direction if scores is None else scores, target
        )
        self._monitor.record("alpha", 4 * target)
        self._monitor.record("flow", routing.demands.amounts.sum())
        self._monitor.record("demand_length", routing.demands.amounts @ routing.lengths)
        feedback = demand_feedback(program, routing, program.settings.alpha_share * target)
        if feedback is None and self.incumbent.value == before and program.settings.chaining:
            feedback = chaining_oracle(self._flows, vectors, direction, routing, target, self._rng)
        self._learn(feedback or lowered_feedback(program, routing))
        if routing.cut is not None:
            self.incumbent.confirm(routing.cut)
        return routing.cut is not None

    def _heavy_step(self, vectors: np.ndarray) -> None:
        program = self.program
        answer = heavy_oracle(
            self._flows, vectors, self._target(), self.delta, self.share, self._rng
        )
        # A carving that fails costs a flow, and tends to fail again in the next round.
        failed = not isinstance(answer, Carving)
        self._pause = min(2 * self._pause + 1, MAX_PAUSE) if failed else 0
        self._heavy_round = self._rounds + 1 + self._pause
        if isinstance(answer, Feedback):
            self._learn(answer)
        elif answer is None:
            self._monitor.count("carvings_refused")
        elif count := int(np.count_nonzero(np.bincount(answer.pieces + 1)[1:])):
            self.carving = answer
            self._monitor.count("carvings")
            self._monitor.count("carved_pieces", count)
            self._monitor.count("carved_vertices", int((answer.pieces >= 0).sum()))
            packed = pack_pieces(program.graph.csr, pieces_after(program, answer), program.limits)
            program.budget.charge(2 * program.graph.m)
            self.incumbent.consider(packed, "heavy_removal")
        else:
            self._monitor.count("carvings_empty")

    def _round(self, vectors: np.ndarray, scores: np.ndarray | None = None) -> bool:
        self.vectors = vectors
        self._rounds += 1
        self._monitor.count("rounds")
        found_cut = self._flow_step(vectors, scores)
        due = self.program.settings.heavy_removal and self._rounds >= self._heavy_round
        if due and found_cut and self.incumbent.value > 0:
            self._heavy_step(vectors)
        self.program.budget.end_round()
        return found_cut

    def begin_at(self, embedding: np.ndarray, sides: np.ndarray) -> None:
        """Start from a solution of the SDP without triangle inequalities, and a cut of it.

        The first flow runs across that cut, from the vertices that lie deepest in its sides.
        """
        vectors = unit_rows(np.asarray(embedding, np.float32))
        self._exponent = Exponent(self.program, vectors)
        self._exponent.add(dual_point(self.program, vectors))
        signs = 2 * sides.astype(np.float32) - 1
        depths = vectors @ ((signs - signs.mean()) @ vectors)
        self._round(vectors, signs + depths / (2 * np.abs(depths).max() + 1e-30))

    def settled(self) -> bool:
        """Whether the cut sought is found: the one given, or one that flows keep returning to."""
        settings = self.program.settings
        if settings.alpha is not None:
            return self.incumbent.value <= settings.alpha / 4
        return self.incumbent.confirmations >= max(1, settings.patience // 4)

    def run(self, report: Callable[[], None]) -> None:
        """Play up to T rounds, and call `report` after each."""
        settings, incumbent = self.program.settings, self.incumbent
        patience = min(settings.patience, self.program.n // 2)
        mark, idle, any_cut = incumbent.value, 0, False
        for _ in range(settings.T):
            if incumbent.value == 0:
                return
            any_cut |= self._round(self._embed(settings.alpha_share * self._target()))
            report()
            idle += 1
            if incumbent.value < (1 - PROGRESS) * mark:
                mark, idle, incumbent.confirmations = incumbent.value, 0, 0
            if self.settled() or (settings.alpha is None and idle >= patience):
                break
        if not any_cut and self.vectors is not None:
            incumbent.consider(incumbent.split(self.vectors[:, 0]), "projection")
