"""`lemma:flow-oracle`, Sherman's part: chain short matchings into paths with distant ends."""

import math

import numpy as np

from semicut.flow.pairing import Pairs, pair_terminals
from semicut.paper.geometry import pair_lengths
from semicut.paper.oracles.flow import FlowOracle, flow_feedback, separates
from semicut.paper.oracles.triangles import path_feedback
from semicut.paper.program import Feedback, Program
from semicut.runtime.arithmetic import dot

UNMATCHED = -1
#: The constant in n^O(1/κ²) batches, and in the n^(1 − O(1/κ²)) paths that are enough.
BATCH_EXPONENT, PATH_EXPONENT = 0.02, 0.2
#: A small κ asks for ever more links and batches, each link of which costs a flow.
MAX_LINKS, MAX_BATCHES = 12, 4


def short_matching(vectors: np.ndarray, demands: Pairs, short: float, reverse: bool) -> np.ndarray:
    """Greedily match sources to sinks that they feed within `short`; return each one's match."""
    tails, heads, amounts = demands
    kept = np.flatnonzero(pair_lengths(vectors, tails, heads) <= short)
    kept = kept[np.argsort(-amounts[kept], kind="stable")]
    for ends in (tails, heads):
        kept = kept[np.sort(np.unique(ends[kept], return_index=True)[1])]
    if reverse:
        tails, heads = heads, tails
    successor = np.full(len(vectors), UNMATCHED, np.int32)
    successor[tails[kept]] = heads[kept]
    return successor


def violated_pieces(vectors: np.ndarray, matchings: list[np.ndarray], least: float) -> np.ndarray:
    """Follow the `matchings` in turn from each vertex, until it is unmatched.

    Returns a row for each chain whose most violated piece has ends `least` longer than its hops:
    the piece's vertices, with `UNMATCHED` around them. Takes O(n·J²·d) time for J matchings.
    """
    stops = [np.flatnonzero(matchings[0] != UNMATCHED)]
    for successor in matchings:
        stops.append(np.where(stops[-1] == UNMATCHED, UNMATCHED, successor[stops[-1]]))
    chains = np.column_stack(stops)
    chains = chains[chains[:, 2] != UNMATCHED]
    places = np.arange(chains.shape[1])
    # Vertex 0 stands in beyond a chain's end, where no length is used.
    known = np.maximum(chains, 0)
    hops = [pair_lengths(vectors, known[:, link], known[:, link + 1]) for link in places[:-1]]
    walked = np.cumsum([np.zeros(len(chains)), *hops], axis=0)
    worst = np.full(len(chains), least)
    inside = np.zeros(chains.shape, bool)
    for first, last in zip(*np.triu_indices(places.size, 2), strict=True):
        direct = pair_lengths(vectors, known[:, first], known[:, last])
        violation = direct - (walked[last] - walked[first])
        worse = (chains[:, last] != UNMATCHED) & (violation >= worst)
        worst[worse] = violation[worse]
        inside[worse] = (first <= places) & (places <= last)
    return np.where(inside, chains, UNMATCHED)[inside.any(axis=1)]


def chain_feedback(
    program: Program, vectors: np.ndarray, pieces: np.ndarray, alpha: float
) -> Feedback | None:
    """Return the feedback of the paths in the rows of `pieces`."""
    inside = pieces != UNMATCHED
    linked = inside[:, :-1] & inside[:, 1:]
    rows = np.arange(len(pieces))
    firsts = inside.argmax(axis=1)
    lasts = firsts + linked.sum(axis=1)
    hops = pieces[:, :-1][linked], pieces[:, 1:][linked]
    ends = pieces[rows, firsts], pieces[rows, lasts]
    return path_feedback(program, vectors, "chain", alpha, hops, ends)


class ChainingOracle:
    """Answers an X whose flows are too short to refute it.

    A pair is short within Δ = 1/(κ·√ln n), and a chain has J = √ln n/κ links. An answer takes up to
    J flows in each of n^O(1/κ²) batches.
    """

    def __init__(self, flows: FlowOracle) -> None:
        self._flows = flows
        self._program = program = flows.program
        kappa = program.settings.kappa
        self.links = min(max(round(program.root_log / kappa), 2), MAX_LINKS)
        needed = math.exp(min(BATCH_EXPONENT * math.log(program.n) / kappa**2, MAX_BATCHES))
        self.batches = program.settings.chain_retries or min(math.ceil(needed), MAX_BATCHES)
        self._enough = program.n ** (1 - PATH_EXPONENT / kappa**2)
        #: Δ.
        self.short = 1 / program.approximation

    def level_for(self, sought: float) -> float:
        """Return the α that flows must separate at. It is in proportion to Δ."""
        return 2 * sought * self.short

    def match(self, vectors: np.ndarray, direction: np.ndarray, sought: float) -> np.ndarray:
        """Solve a flow and return Match(u). −u gets the same flow, so Match(−u) is the reverse."""
        reverse = bool(direction[0] < 0)
        scores = dot(vectors, -direction if reverse else direction)
        self._flows.cut(self._flows.terminals(scores, sought))
        return short_matching(vectors, pair_terminals(self._program.network), self.short, reverse)

    def __call__(
        self, vectors: np.ndarray, sought: float, rng: np.random.Generator
    ) -> Feedback | None:
        """Return a flow's feedback as soon as one separates, or that of violated paths.

        Directions are correlated: u ← ρ·u + √(1 − ρ²)·g, for ρ = 1 − 1/J. If the batches end
        without enough paths, Δ is halved.
        """
        program = self._program
        alpha = self.level_for(sought)
        memory = 1 - 1 / self.links
        pieces = np.empty((0, self.links + 1), np.int64)
        for _ in range(self.batches):
            program.monitor.count("chains")
            direction = rng.standard_normal(vectors.shape[1:], np.float32)
            matchings = []
            for _ in range(self.links):
                matching = self.match(vectors, direction, sought)
                routing = self._flows.routing(vectors, rng)
                if separates(routing, alpha):
                    return flow_feedback(routing)
                matchings.append(matching)
                fresh = rng.standard_normal(direction.shape, np.float32)
                direction = memory * direction + math.sqrt(1 - memory**2) * fresh
            pieces = np.concatenate([pieces, violated_pieces(vectors, matchings, self.short)])
            program.budget.spend(self.links * program.n)
            if len(pieces) >= self._enough:
                return chain_feedback(program, vectors, pieces, alpha)
        program.monitor.count("chain_halvings")
        self.short /= 2
        return None
