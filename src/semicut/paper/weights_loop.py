"""`algorithm:approx-mmw`: matrix multiplicative weights over the paper's three oracles."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from semicut.paper.carving import Carving
from semicut.paper.evidence import Evidence
from semicut.paper.exponent import Embedding, Exponent
from semicut.paper.geometry import pair_lengths, unit_rows
from semicut.paper.hanging import hanging_pieces
from semicut.paper.incumbent import Incumbent
from semicut.paper.oracles.basic import balance_feedback, flatness_feedback, spread_of
from semicut.paper.oracles.chaining import ChainingOracle
from semicut.paper.oracles.flow import (
    MOST_CONTRACTION,
    FlowOracle,
    flow_feedback,
    separates,
    wide_direction,
)
from semicut.paper.oracles.heavy import heavy_oracle
from semicut.paper.program import Feedback, Program
from semicut.paper.remainder import Remainder, heaviest_component, packed, with_components
from semicut.runtime.arithmetic import dot


@dataclass
class Answer:
    """What the oracles made of one embedding."""

    embedding: Embedding
    #: Its vectors at unit length, the edges' lengths between those, and their sum ⟨L, X⟩.
    vectors: np.ndarray
    lengths: np.ndarray
    objective: float
    #: The weight of the cut that the flows are sized for.
    sought: float
    feedback: list[Feedback] = field(default_factory=list)
    #: The value of the round's first flow and the length of its links, if it had one.
    flow: float = 0.0
    flow_length: float = 0.0
    #: Whether that flow and the embedding agree.
    agreed: bool = False
    #: A quarter of the dual value of the feedback before this round, as the sketch estimates it.
    dual_cut: float = 0.0
    carving: Carving | None = None
    #: Cheap pieces to set aside, with −1 for the rest.
    hanging: np.ndarray | None = None
    #: Why the loop is over, if it is: "no", "agreement" or "set_aside".
    ending: str | None = None

    def add(self, feedback: Feedback | None) -> None:
        if feedback is not None:
            self.feedback.append(feedback)


class WeightsLoop:
    """One phase. It searches for α: each lighter cut that the oracles find becomes the cut sought.

    Feedback that is valid at one α is valid at every smaller one, so the weights are kept.
    """

    def __init__(
        self, remainder: Remainder, best: Incumbent, last: bool, rng: np.random.Generator
    ) -> None:
        self.remainder = remainder
        self.program: Program = remainder.program
        self.best = best
        #: Whether no phase can follow, to which hanging pieces could be left.
        self.last = last
        self.rng = rng
        #: Each edge's share of all edges' length, summed over the rounds.
        self.summed_lengths = np.zeros(self.program.graph.m)
        self.exponent = Exponent(self.program)
        self.flows = FlowOracle(self.program, best.consider)
        self.chaining = ChainingOracle(self.flows)
        self.evidence = Evidence(
            self.program.approximation, self.program.least_spread / self.program.n**2
        )

    def rounds(self) -> Iterator[Answer]:
        """Play up to T rounds, each of one exponential and, mostly, one maximum flow."""
        settings = self.program.settings
        for _ in range(settings.T):
            # W = P(H/2)·Φ
            answer = self.embed()
            # ORACLE
            if self.basic_oracle(answer):
                found_cut = self.flow_oracle(answer)
                if found_cut and settings.heavy_removal:
                    self.heavy_oracle(answer)
            answer.ending = self.ending(answer)
            yield answer
            if answer.ending:
                return
            # H += ε·M/(2ζ)
            for feedback in answer.feedback:
                self.exponent.add(feedback, self.exponent.step_for(feedback))

    def embed(self) -> Answer:
        program = self.program
        embedding = self.exponent.embed(self.rng)
        vectors = unit_rows(embedding.vectors)
        tails, heads, weights = program.edges
        lengths = pair_lengths(vectors, tails, heads)
        program.budget.spend(2 * lengths.size)
        answer = Answer(embedding, vectors, lengths, float(dot(weights, lengths)), self.sought())
        answer.dual_cut = self.exponent.dual_value(embedding.log_trace, program.least_spread) / 4
        self.summed_lengths += lengths / (lengths.sum() or 1.0)
        return answer

    def sought(self) -> float:
        """Return the best cut's weight, or less if `lemma:flow-oracle` promises less for α."""
        program = self.program
        whole = float(program.graph.degrees.sum()) / 2 or 1.0
        sought = min(self.best.value, whole) or whole
        if (alpha := program.settings.alpha) is not None:
            return min(sought, program.accepted_at(alpha))
        return sought

    def basic_oracle(self, answer: Answer) -> bool:
        """`lemma:basic-oracle`. Return whether the vectors are spread out enough for a flow."""
        program = self.program
        vectors, log_trace = answer.embedding
        alpha = program.level_for(answer.sought)
        spread_out = spread_of(program, answer.vectors) >= program.least_spread / 2
        next_share = self.exponent.log_mean_share(log_trace)
        if spread_out:
            next_share += MOST_CONTRACTION * program.settings.epsilon
        answer.add(flatness_feedback(program, vectors, alpha))
        answer.add(balance_feedback(program, vectors, alpha, next_share))
        return spread_out

    def terminals(self, scores: np.ndarray, sought: float) -> np.ndarray:
        return self.flows.terminals(scores, sought)

    def flow_oracle(self, answer: Answer) -> bool:
        """`lemma:flow-oracle`. Return whether the flow met an Ω(a)-balanced cut."""
        program = self.program
        best = self.best
        before = best.value
        scores = dot(answer.vectors, wide_direction(program, answer.vectors, self.rng))
        cuts = self.flows.cut(self.terminals(scores, answer.sought))
        routing = self.flows.routing(answer.vectors, self.rng)
        answer.add(flow_feedback(routing))
        answer.flow = routing.value
        answer.flow_length = routing.length
        weights = [best.weigh(cut) for cut in cuts] or [math.inf]
        # A cut that is lighter than the best was too uneven to count.
        if not self.last and (not cuts or weights[0] < best.value):
            answer.hanging = self.cheap_pieces()

        refuted = separates(routing, self.chaining.level_for(answer.sought))
        if program.settings.chaining and not (refuted or best.value < before):
            answer.add(self.chaining(answer.vectors, answer.sought, self.rng))

        floor = self.exponent.dual_value(answer.embedding.log_trace, program.n**2) / 4
        self.evidence.add_floor(floor, self.exponent.load)
        answer.agreed = self.evidence.agrees(before, best.value, weights, routing.length / 4)
        return bool(cuts)

    def cheap_pieces(self) -> np.ndarray | None:
        """Return what the last flow shows to hang, if the rest must still be cut."""
        program = self.program
        if (pieces := hanging_pieces(program, self.sought())) is None:
            return None
        labels = with_components(program, pieces)
        if heaviest_component(program, labels) is not None:
            return pieces
        self.best.consider(packed(program, labels), "set_aside")
        return None

    def heavy_oracle(self, answer: Answer) -> None:
        """`lemma:oracle-heavy-vertices`. A carving's pieces, packed, are a candidate."""
        program = self.program
        sought = self.sought()
        if not 0 < answer.objective <= program.settings.objective_slack * 4 * sought:
            return
        scale = self.remainder.delta, self.remainder.share
        outcome = heavy_oracle(self.flows, answer.vectors, answer.lengths, sought, *scale, self.rng)
        if not isinstance(outcome, Carving):
            program.monitor.count("carvings_refused")
            answer.add(outcome)
            return
        answer.carving = outcome
        carved = outcome.pieces[outcome.pieces >= 0]
        program.monitor.count("carvings" if carved.size else "carvings_empty")
        if carved.size:
            program.monitor.count("carved_pieces", int(np.count_nonzero(np.bincount(carved))))
            program.monitor.count("carved_vertices", carved.size)
            pieces = with_components(program, outcome.pieces, outcome.long_edges)
            self.best.consider(packed(program, pieces), "heavy_removal")

    def ending(self, answer: Answer) -> str | None:
        """A given α is refuted by a dual solution above it; the search for α ends on agreement."""
        alpha = self.program.settings.alpha
        if self.best.value == 0:
            return "agreement"
        if alpha is None:
            if answer.agreed and answer.hanging is None:
                return "agreement"
        elif 4 * answer.dual_cut > alpha and self.exponent.confirmed_dual_value(self.rng) > alpha:
            return "no"
        return None if answer.hanging is None else "set_aside"
