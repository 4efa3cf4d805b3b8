"""G⁽ⁱ⁾ of `algorithm:balanced-cut`: what the phases so far have left of the graph."""

from dataclasses import dataclass, replace

import numpy as np

from semicut.graph import from_edges
from semicut.graph.connectivity import linked_groups
from semicut.initial.packing import pack_pieces
from semicut.paper.carving import Carving
from semicut.paper.geometry import rising_order
from semicut.paper.incumbent import Incumbent
from semicut.paper.program import Program

#: A completed cut may weigh this multiple of the edges between the pieces and the two sides.
PACKING_LOSS = 1.02
#: A graph without its long edges falls apart within so many rounds, or was not held by them.
LATER_ROUNDS = 10


def with_components(
    program: Program, pieces: np.ndarray, dropped: np.ndarray | None = None
) -> np.ndarray:
    """Label the `pieces`, and the components of the rest (−1) without the `dropped` edges."""
    tails, heads, _ = program.edges
    left = pieces < 0
    kept = left[tails] & left[heads]
    if dropped is not None:
        kept &= ~dropped
    program.budget.charge(tails.size)
    groups = linked_groups(program.n, tails[kept], heads[kept])
    return np.where(left, groups, program.n + pieces)


def heaviest_component(program: Program, labels: np.ndarray) -> np.ndarray | None:
    """Mark the heaviest component of `with_components`, if it is too heavy for a side."""
    totals = np.bincount(labels, program.graph.vertex_weights)[: program.n]
    inside = labels == totals.argmax()
    return inside if totals.max() > max(program.limits) and inside.sum() > 1 else None


def packed(program: Program, pieces: np.ndarray) -> np.ndarray:
    """Return sides that keep each of the `pieces` whole, in O(m + n·ln n) time."""
    program.budget.charge(2 * program.graph.m)
    return pack_pieces(program.graph.csr, pieces, program.limits)


@dataclass(frozen=True)
class Remainder:
    #: The program of the whole graph, and that of what is left.
    whole: Program
    program: Program
    #: The position in the whole graph of each vertex that is left.
    vertices: np.ndarray
    #: The piece of each vertex of the whole graph that was removed, from 2 up.
    removed: np.ndarray
    #: δ⁽ⁱ⁾.
    delta: float
    #: Whether a phase has removed anything, and not only other components are left out.
    later: bool = False
    #: Whether long edges were removed.
    thinned: bool = False

    @classmethod
    def of(cls, program: Program) -> "Remainder":
        removed = np.ones(program.n, np.int64)
        return cls(program, program, np.arange(program.n), removed, program.settings.delta)

    @property
    def share(self) -> float:
        """ℓ."""
        return float(self.whole.masses[self.vertices].sum()) / self.whole.n

    def _pieces(self, sides: np.ndarray) -> np.ndarray:
        pieces = self.removed.copy()
        pieces[self.vertices] = sides
        return pieces

    def completed(self, sides: np.ndarray) -> np.ndarray:
        """Return a cut of the whole graph: `sides` of what is left, and the pieces packed."""
        return packed(self.whole, self._pieces(sides))

    def incumbent(self, best: Incumbent) -> Incumbent:
        """Return a keeper of this graph's best cut, which hands each one on to `best`."""
        if self.program is self.whole:
            return best

        def hand_on(sides: np.ndarray, stage: str) -> None:
            best.consider(self.completed(sides), "later_phase" if self.later else stage)

        own = Incumbent(self.program, on_best=hand_on)
        own.value = best.value
        if best.sides is not None:
            known = best.sides[self.vertices]
            if self.program.limits.admit(self.program.graph.vertex_weights, known):
                own.keep(known, best.stage)
        return own

    def packs_badly(self, own: Incumbent, best: Incumbent) -> bool:
        """Whether the pieces did not fit beside the cut of what is left, and had to be broken."""
        if own is best or own.sides is None:
            return False
        tails, heads, weights = self.whole.edges
        pieces = self._pieces(own.sides)
        return bool(best.value > PACKING_LOSS * weights[pieces[tails] != pieces[heads]].sum())

    def without_long_edges(
        self, lengths: np.ndarray, carving: Carving | None, own: Incumbent
    ) -> "Remainder | None":
        """Remove E⁽ⁱ⁾, P₁ and P₂, and shrink δ. Offer the packed pieces if nothing is left to cut.

        E⁽ⁱ⁾ is the longest edges, up to the weight of the best cut. P₁ and P₂ stay if they are all
        but a side of the graph, since they were packed already.
        """
        program = self.program
        settings = program.settings
        order = rising_order(-lengths)
        dropped = np.zeros(lengths.size, bool)
        dropped[order[np.cumsum(program.edges.amounts[order]) <= own.value]] = True
        program.monitor.count("edges_removed", int(dropped.sum()))
        nothing = np.full(program.n, -1)
        rest = None if carving is None else self.without(carving.pieces, dropped)
        if (rest := rest or self.without(nothing, dropped)) is None:
            own.consider(packed(program, with_components(program, nothing, dropped)), "later_phase")
            return None
        shorter = replace(settings, T=min(settings.T, LATER_ROUNDS))
        later = Program(rest.program.graph, program.limits, shorter, program.budget)
        return replace(rest, program=later, delta=self.delta / settings.delta_shrink, thinned=True)

    def without(self, pieces: np.ndarray, dropped: np.ndarray | None = None) -> "Remainder | None":
        """Remove the `pieces` and the `dropped` edges, and all but the heaviest component then.

        Returns None if that fits in a side, so that packing is all that there is left to do.
        """
        program = self.program
        graph = program.graph
        labels = with_components(program, pieces, dropped)
        if (inside := heaviest_component(program, labels)) is None:
            return None
        tails, heads, weights = program.edges
        kept = inside[tails] & inside[heads]
        if dropped is not None:
            kept &= ~dropped
        position = inside.cumsum() - 1
        rest = from_edges(
            position[-1] + 1,
            position[tails[kept]],
            position[heads[kept]],
            weights[kept],
            undirected=True,
            vertex_weights=graph.vertex_weights[inside],
        )
        removed = self.removed.copy()
        removed[self.vertices] = removed.max() + 1 + np.unique(labels, return_inverse=True)[1]
        later = Program(rest, program.limits, program.settings, program.budget)
        by_phase = dropped is not None or bool(pieces.max() >= 0)
        vertices = self.vertices[inside]
        return replace(self, program=later, vertices=vertices, removed=removed, later=by_phase)
