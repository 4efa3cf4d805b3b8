"""Presets: budgets for the stages of one pipeline.

Budgets count arcs visited and never seconds, so that a seed fixes the result.
"""

from dataclasses import dataclass, field, replace

from semicut.sdp.settings import PaperSettings


@dataclass(frozen=True)
class Budget:
    """Work in proportion to a graph's arcs, capped for large graphs."""

    per_arc: float = 0
    #: Beyond this the budget grows only by `per_arc_when_large`.
    cap: float = 0
    per_arc_when_large: float = 0
    least: float = 0

    def for_arcs(self, arcs: int) -> int:
        return int(
            max(min(self.per_arc * arcs, self.cap), self.per_arc_when_large * arcs, self.least)
        )

    def for_share(self, share: float) -> "Budget":
        return replace(self, cap=self.cap * share, least=self.least * share)


@dataclass(frozen=True)
class Plan:
    #: The most passes of the low-rank start.
    passes: int
    #: They end once one lowers the relaxed value by less than this share.
    tolerance: float
    #: Directions along which the embedding is rounded.
    directions: int
    #: Work for further starts, recombination, flows and annealing, on a mesh and otherwise.
    mesh_search: Budget
    rugged_search: Budget
    #: Cuts kept for recombination.
    population: int
    #: The work of a large graph ends once its cut is within this factor of the relaxed value.
    settled: float
    #: Rounds of improving pairs of parts, where there are more than two.
    pair_rounds: int

    low_rank_start: bool = True
    multilevel: bool = True
    paper_loop: bool = True
    refine: bool = True
    paper_work: Budget = Budget(80, 5e6)
    paper: PaperSettings = field(default_factory=PaperSettings)

    def for_share(self, share: float) -> "Plan":
        """Return the plan for a subgraph, so that many of them cost no more than the whole."""
        if share == 1:
            return self
        return replace(
            self,
            mesh_search=self.mesh_search.for_share(share),
            rugged_search=self.rugged_search.for_share(share),
            paper_work=self.paper_work.for_share(share),
        )


PRESETS = {
    "fast": Plan(
        passes=24,
        tolerance=0.02,
        directions=1,
        mesh_search=Budget(),
        rugged_search=Budget(),
        population=2,
        settled=1.15,
        pair_rounds=1,
        paper_loop=False,
    ),
    "default": Plan(
        passes=60,
        tolerance=0.002,
        directions=3,
        mesh_search=Budget(170, 8e7, 40, 3e6),
        rugged_search=Budget(1500, 1.2e8, 40, 3e6),
        population=6,
        settled=1.06,
        pair_rounds=4,
    ),
    "strong": Plan(
        passes=200,
        tolerance=1e-4,
        directions=8,
        mesh_search=Budget(20_000, 3e9, 400, 5e7),
        rugged_search=Budget(60_000, 4e9, 400, 5e7),
        population=24,
        settled=1.005,
        pair_rounds=20,
        paper_work=Budget(3000, 3e8),
    ),
}
