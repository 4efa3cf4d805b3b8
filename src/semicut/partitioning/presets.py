"""Presets for two sides: budgets for the stages of one pipeline.

Budgets count arcs visited and never seconds, so that a seed fixes the result.
"""

from dataclasses import dataclass, field, replace
from typing import Literal

from semicut.paper.settings import PaperSettings


@dataclass(frozen=True, kw_only=True)
class Allowance:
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

    def for_share(self, share: float) -> "Allowance":
        return replace(self, cap=self.cap * share, least=self.least * share)


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The choices of one multilevel bisection."""

    clustering: Literal["matching", "label_propagation"] = "label_propagation"
    #: A cluster may outweigh the level's mean vertex by this factor.
    growth: float = 4
    #: No cluster outweighs this share of the lighter side.
    largest: float = 0.1
    #: Rounds of label propagation.
    rounds: int = 2
    #: Coarsening ends at this many vertices, where so many regions are grown.
    coarsest: int = 60
    regions: int = 4
    #: A coarse level may miss the balance by this many of its heaviest vertices.
    coarse_room: float = 0.5
    #: A level is solved `branches` times if it has `branch_shrinkage` times fewer entries than the
    #: last one that was, and more than `smallest_branch` vertices.
    branches: int = 2
    branch_shrinkage: int = 10
    smallest_branch: int = 150


@dataclass(frozen=True, kw_only=True)
class Strategy:
    """How the search spends its budget on one kind of graph."""

    #: The first multilevel run, and those that later steps draw from.
    first: Recipe
    recipes: tuple[Recipe, ...]
    #: The share of the budget that is the opening, and the chance of a new start in it and after.
    opening: float = 0.35
    early_starts: float = 0.9
    late_starts: float = 0.2
    #: The chance that a step anneals; it takes a share of the budget, within numbers of sweeps.
    annealing: float = 0.0
    annealing_share: float = 0.025
    sweeps: tuple[int, int] = (10, 100)
    #: Flows run on cuts within `promising` of the best, in bands with these shares of each side.
    flow_rounds: int = 0
    band_shares: tuple[float, ...] = (0.08, 0.16, 0.3)
    promising: float = 1.25


MESH = Strategy(
    first=Recipe(growth=12, branches=3),
    recipes=(Recipe(clustering="matching"), Recipe(growth=8), Recipe(growth=24, rounds=3)),
    flow_rounds=4,
)
EXPANDER = Strategy(
    first=Recipe(growth=24, branches=3),
    # Long propagation without a cap on growth finds whole communities, which then move as one.
    recipes=(
        *MESH.recipes,
        Recipe(growth=1e9, largest=0.03, rounds=8),
        Recipe(growth=1e9, largest=0.3, rounds=10),
    ),
    annealing=0.3,
)


@dataclass(frozen=True)
class Plan:
    #: The most passes of the low-rank start.
    passes: int
    #: They end once one lowers the relaxed value by less than this share.
    tolerance: float
    #: Directions along which the embedding is rounded.
    directions: int
    #: Work for further starts, recombination, flows and annealing, on a mesh and otherwise.
    mesh_search: Allowance
    expander_search: Allowance
    #: Cuts kept for recombination.
    population: int
    #: The work of a large graph ends once its cut is within this factor of the relaxed value.
    settled: float

    #: A settled graph of fewer arcs goes on, as it is cheap, with this share of its search.
    settled_arcs: int = 1_000_000
    settled_share: float = 0.125

    #: This plan is carried out first, so that the cut is never worse than its.
    begins_with: "Plan | None" = None

    low_rank_start: bool = True
    multilevel: bool = True
    #: No preset runs the paper's loop, which did not pay for its time.
    paper_loop: bool = False
    refine: bool = True
    paper_work: Allowance = Allowance(per_arc=80, cap=5e6)
    paper: PaperSettings = field(default_factory=PaperSettings)

    def for_share(self, share: float) -> "Plan":
        """Return the plan for a subgraph, so that many of them cost no more than the whole."""
        if share == 1:
            return self
        return replace(
            self,
            begins_with=self.begins_with and self.begins_with.for_share(share),
            mesh_search=self.mesh_search.for_share(share),
            expander_search=self.expander_search.for_share(share),
            paper_work=self.paper_work.for_share(share),
        )


FAST = Plan(
    passes=24,
    tolerance=0.02,
    directions=1,
    mesh_search=Allowance(),
    expander_search=Allowance(),
    population=2,
    settled=1.15,
)
DEFAULT = Plan(
    begins_with=FAST,
    passes=60,
    tolerance=0.002,
    directions=3,
    mesh_search=Allowance(per_arc=170, cap=8e7, per_arc_when_large=25, least=3e6),
    expander_search=Allowance(per_arc=1500, cap=1.2e8, per_arc_when_large=40, least=3e6),
    population=6,
    settled=1.06,
)
STRONG = Plan(
    begins_with=DEFAULT,
    passes=200,
    tolerance=1e-4,
    directions=8,
    mesh_search=Allowance(per_arc=20_000, cap=3e9, per_arc_when_large=400, least=5e7),
    expander_search=Allowance(per_arc=60_000, cap=4e9, per_arc_when_large=400, least=5e7),
    population=24,
    settled=1.005,
    paper_work=Allowance(per_arc=3000, cap=3e8),
)
PRESETS = {"fast": FAST, "default": DEFAULT, "strong": STRONG}
