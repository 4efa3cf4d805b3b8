"""One phase of the paper's algorithm: multiplicative weights over the three oracles."""

from collections.abc import Callable

import numpy as np

from semicut.flow.paths import Paths
from semicut.graph.connectivity import linked_groups
from semicut.initial.packing import pack_pieces
from semicut.paper.carving import Carving
from semicut.paper.dual import dual_point
from semicut.paper.exponent import Exponent
from semicut.paper.geometry import pair_lengths
from semicut.paper.incumbent import Incumbent
from semicut.paper.oracles.basic import balance_feedback, flatness_feedback, spread_of, unit_rows
from semicut.paper.oracles.chaining import chaining_oracle
from semicut.paper.oracles.heavy import heavy_oracle
from semicut.paper.oracles.objective import opening_feedback, reopening_feedback
from semicut.paper.oracles.routing import FlowOracle, demand_feedback, lowered_feedback
from semicut.paper.program import Feedback, Program

#: The search's patience is renewed if the cut, or the embedding's value, falls by this share.
PROGRESS, RELAXED_PROGRESS = 0.01, 0.05
#: After failed carvings, the heavy-vertex oracle sits out at most this many rounds.
MAX_PAUSE = 3
#: An embedding agrees with a cut if this share of its variance lies between the two sides.
AGREEMENT = 0.6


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
        self._first_vectors: np.ndarray | None = None
        #: Whether a flow after the first has confirmed a best cut with which an embedding agreed.
        self.decided = False
        self._agreed_value = np.inf
        #: The least ⟨L, X⟩ / 4 of any round: what the embedding cuts. It is no bound.
        self.relaxed = np.inf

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

    def _embed(self, alpha: float, guided: bool) -> tuple[np.ndarray, np.ndarray | None]:
        """Return flat, spread-out vectors, and learn from what it took to make them so.

        A guided round also gets a projection of the vectors on the best cut so far.
        """
        guide = self.incumbent.sides if guided else None
        vectors, scores = self._exponent.embed_along(self._rng, guide)
        self._learn(flatness_feedback(self.program, vectors, alpha))
        feedback, vectors = balance_feedback(self.program, unit_rows(vectors), alpha)
        self._learn(feedback)
        return vectors if feedback is None else unit_rows(vectors), scores

    def _flow_step(self, vectors: np.ndarray, scores: np.ndarray | None = None) -> bool:
        """Ask the flow oracle, then Sherman's; return whether the first found a cut."""
        program, before = self.program, self.incumbent.value
        direction = self._rng.standard_normal(vectors.shape[1:], np.float32)
        kind, scores = ("", vectors @ direction) if scores is None else ("guided_", scores)
        if program.settings.projection_cuts:
            self.incumbent.consider(self.incumbent.split(scores), f"{kind}projection")
        program.budget.check_clock()
        target = self._target()
        routing = self._flows.route(vectors, scores, target, f"{kind}flow")
        program.budget.check_clock()
        self._monitor.record("alpha", 4 * target)
        self._monitor.record("flow", routing.demands.amounts.sum())
        self._monitor.record("demand_length", routing.demands.amounts @ routing.lengths)
        feedback = demand_feedback(program, routing, program.settings.alpha_share * target)
        if feedback is None and self.incumbent.value == before and program.settings.chaining:
            feedback = chaining_oracle(self._flows, vectors, direction, routing, target, self._rng)
        self._learn(feedback or lowered_feedback(program, routing))
        if self._agrees():
            self._agreed_value = self.incumbent.value
        if routing.cut is not None and self.incumbent.is_met_again(routing.cut):
            agreed = self._agreed_value <= (1 + PROGRESS) * self.incumbent.value
            self.decided = agreed and self._rounds > 1
        return routing.cut is not None

    def _heavy_step(self, vectors: np.ndarray, lengths: np.ndarray) -> None:
        program = self.program
        program.budget.check_clock()
        answer = heavy_oracle(
            self._flows, vectors, lengths, self._target(), self.delta, self.share, self._rng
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

    def _round(self, vectors: np.ndarray, scores: np.ndarray | None = None) -> None:
        self.vectors = vectors
        self._first_vectors = self._first_vectors if self._rounds else vectors
        self._rounds += 1
        self._monitor.count("rounds")
        lengths = pair_lengths(vectors, *self.program.edges[:2])
        self.program.budget.charge(2 * lengths.size)
        relaxed = float(self.program.edges.amounts @ lengths) / 4
        relaxed *= max(self.program.least_spread / max(spread_of(self.program, vectors), 1e-9), 1)
        self._monitor.record("relaxed_cut", relaxed)
        self.relaxed = min(self.relaxed, relaxed)
        found_cut = self._flow_step(vectors, scores)
        due = self.program.settings.heavy_removal and self._rounds >= self._heavy_round
        if due and found_cut and self.incumbent.value > 0:
            self._heavy_step(vectors, lengths)
        self.program.budget.end_round()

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

    def route_across(self, sides: np.ndarray) -> None:
        """Ask the flow oracle about a later phase's cut, which has not seen the long edges."""
        scores = sides + self._rng.random(sides.size) / 1e3
        self._flows.cut_along(scores, self._target(), "flow_across")

    def long_edges(self) -> np.ndarray:
        """Mark the longest edges of length δ or more, up to `objective_slack` times the cut."""
        tails, heads, weights = self.program.edges
        both = self._first_vectors, self.vectors
        lengths = np.mean([pair_lengths(one, tails, heads) for one in both if one is not None], 0)
        self.program.budget.charge(4 * tails.size)
        order = np.flatnonzero(lengths >= self.delta)
        order = order[np.argsort(-lengths[order])]
        marked, most = np.zeros(tails.size, bool), self.program.settings.objective_slack
        marked[order[np.cumsum(weights[order]) <= most * self._target()]] = True
        return marked

    def _agrees(self) -> bool:
        """Whether the embedding is nearly the best cut itself, so that little else is left."""
        if self.vectors is None or self.incumbent.sides is None:
            return False
        measure, n = self.program.masses, self.program.n
        signs = self.incumbent.sides - measure @ self.incumbent.sides / n
        between, mean = np.array([measure * signs, measure / n], np.float32) @ self.vectors
        return bool(between @ between >= AGREEMENT * (measure @ signs**2) * n * (1 - mean @ mean))

    def settled(self) -> bool:
        """Whether later phases are needless: the cut sought is found, or the run is decided."""
        if (alpha := self.program.settings.alpha) is not None:
            return self.incumbent.value <= alpha / 4
        return self.decided

    def run(self, report: Callable[[], None]) -> None:
        """Play up to T rounds, and call `report` after each.

        The search ends when neither the best cut nor the embedding has gained for some rounds.
        Before the last of those, the phase is reopened, once.
        """
        settings, incumbent = self.program.settings, self.incumbent
        cut_mark, relaxed_mark, idle, guided = incumbent.value, self.relaxed, 0, False
        reopened = False
        if not self._rounds:
            self._learn(opening_feedback(self.program, settings.alpha_share * self._target()))
        for _ in range(settings.T if incumbent.value else 0):
            alpha = settings.alpha_share * self._target()
            if 0 < idle == settings.patience - 1 and not reopened and self.vectors is not None:
                self._learn(reopening_feedback(self.program, alpha, self.vectors))
                reopened = True
            self._round(*self._embed(alpha, guided))
            report()
            gained = incumbent.value < (1 - PROGRESS) * cut_mark
            # Reopening lowers the embedding's value whether or not it helps.
            converging = not reopened and self.relaxed < (1 - RELAXED_PROGRESS) * relaxed_mark
            cut_mark = incumbent.value if gained else cut_mark
            relaxed_mark = self.relaxed if converging else relaxed_mark
            # A guide is followed for as long as it gains.
            guided = settings.guided and (gained or not guided)
            idle = 0 if gained or converging else idle + 1
            searched = self.decided or idle >= settings.patience
            if incumbent.value == 0 or (searched if settings.alpha is None else self.settled()):
                break
