"""Presets for any number of parts. Each begins with all the steps of the one before it."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from semicut.partitioning.presets import Allowance
from semicut.refinement.penalty import Schedule


@dataclass(frozen=True, kw_only=True)
class DeepRecipe:
    """The choices of one multilevel run."""

    #: Label propagation: a cluster may outweigh the level's mean vertex by this factor.
    growth: float = 3
    rounds: int = 1
    #: Merge only what is this many times denser than the whole graph.
    resolution: float = 0
    #: Passes of the low-rank start that rate the edges before each level is clustered.
    guide_passes: int = 0
    #: A part is split on the first level that gives it this many vertices. A V-cycle coarsens to
    #: about `cycle_vertices` a part. No cluster outweighs `heaviest` times the mean of those.
    part_vertices: int = 100
    cycle_vertices: int = 8
    heaviest: float = 1.5
    #: In place of splits, let clusters grow to `heaviest` parts, and pack those.
    agglomerate: bool = False
    #: A split is the best of this many grown regions, and may miss its share by `split_slack`.
    regions: int = 4
    split_slack: float = 0.01
    #: A part that will be split again may use this share of its spare room.
    early_room: float = 0.5
    #: A level is solved `branches` times, on shared work, if it has `branch_shrinkage` times
    #: fewer entries than the last one that was, and at least `smallest_branch` vertices.
    branches: int = 1
    branch_shrinkage: int = 4
    smallest_branch: int = 300
    #: The finest level is annealed for at most `sweeps` sweeps, and `work` visits an arc plus
    #: `part_work` a part. With s times fewer vertices, a level gets s^sweep_growth times more
    #: sweeps, and s^work_decay times less work.
    sweeps: float = 50
    work: float = 1.0
    part_work: float = 15_000
    #: With fewer parts than this the boundary is short, and each gets less of `part_work`.
    many_parts: int = 40
    sweep_growth: float = 0.5
    work_decay: float = 0.3
    #: Each level's first and last heat and stiffness; see `Schedule`.
    heat: tuple[float, float] = (0.45, 0.05)
    stiffness: tuple[float, float] = (0.1, 0.3)
    final_stiffness: float = 2.0

    def scaled(self, share: float) -> "DeepRecipe":
        return replace(self, work=self.work * share, part_work=self.part_work * share)


class Attempt(NamedTuple):
    """A multilevel run from nothing, or a V-cycle that recombines two kept partitions."""

    stage: str
    recipe: DeepRecipe
    recombines: bool = False
    #: Replaces the recipe on a small graph, where fixed costs take much of the time.
    lean: DeepRecipe | None = None
    #: It is made only if the best cut so far holds this share of all edge weight, the parts have
    #: this many vertices each, and the graph has no more arcs than this.
    least_cut: float = 0.0
    least_part: int = 0
    most_arcs: float = math.inf
    #: Whether it is made only where a start from communities came close to the best other one.
    clustered: bool = False
    #: If given, the run favours the edges on short cycles, and this V-cycle then fits its parts
    #: to the true weights.
    after_cycles: DeepRecipe | None = None


@dataclass(frozen=True)
class PartsPlan:
    #: The attempts of one round are independent, and may run at once.
    rounds: tuple[tuple[Attempt, ...], ...]
    #: Each of these rounds is then repeated until the work of all so far reaches its allowance.
    repeated: tuple[tuple[Allowance, tuple[Attempt, ...]], ...] = ()
    population: int = 12
    #: A kind of start that has only done this much worse than the best yields to recombination.
    hopeless: float = 1.1
    #: A start from communities comes close if it does less than this much worse.
    close: float = 1.02
    #: The run that repairs a given start, and that is retried while nothing is valid.
    repair: DeepRecipe = DeepRecipe(work=2)
    retries: int = 8
    #: The annealing of the graph itself that ends each attempt, for volume or connected parts.
    guarded_work: Allowance = Allowance(per_arc=20, cap=2e7, per_arc_when_large=4, least=2e5)
    volume_schedule: Schedule = Schedule(300.0, 0.0, 0.5, 0.05, 0.1, 2.0)
    connected_schedule: Schedule = Schedule(300.0, 0.0, 0.4, 0.05, 0.02, 2.0)

    def without(self, stage: str) -> "PartsPlan":
        rounds = (
            tuple(each for each in attempts if each.stage != stage) for attempts in self.rounds
        )
        return replace(self, rounds=tuple(rounds))

    def for_given_start(self) -> "PartsPlan":
        """Return the plan that only improves a given partition, by V-cycles."""

        def cycles(attempts: tuple[Attempt, ...]) -> tuple[Attempt, ...]:
            plain = (each for each in attempts if not each.recipe.agglomerate)
            return tuple(each._replace(stage="refinement", recombines=True) for each in plain)

        repeated = tuple((until, cycles(attempts)) for until, attempts in self.repeated)
        return replace(self, rounds=tuple(map(cycles, self.rounds)), repeated=repeated)


QUICK = DeepRecipe(branches=2, branch_shrinkage=20, smallest_branch=1000)
THOROUGH = DeepRecipe(sweeps=3000, work=7, part_work=1.6e5, heat=(0.6, 0.1), branches=2)
LOUVAIN = DeepRecipe(
    growth=1e9, rounds=5, resolution=0.25, agglomerate=True, heaviest=1.03, work=0.5
)
GUIDED = replace(LOUVAIN, growth=12, rounds=3, guide_passes=6)
#: Long propagation finds whole communities within the parts, which then move as one.
REGROUPING = DeepRecipe(growth=12, rounds=3, cycle_vertices=1, heat=(0.3, 0.05))
#: With little heat, that mends a few misplaced communities and leaves the rest.
SETTLING = replace(REGROUPING, heat=(0.1, 0.02))
#: A lower price on an excess lets the starts differ more, which recombination then uses.
VARIED = replace(THOROUGH, stiffness=(0.03, 0.2), early_room=1)
RECOMBINING = replace(THOROUGH.scaled(3), heat=(0.5, 0.12), cycle_vertices=40, work_decay=0.1)
#: Where most vertices lie on the boundary, clusters say little and only long annealing helps.
FLAT = DeepRecipe(
    cycle_vertices=2**31, sweeps=3000, work=300, heat=(0.3, 0.15), stiffness=(0.01, 0.05)
)

_FAST = ((Attempt("multilevel", QUICK, lean=replace(QUICK, growth=4, regions=3, work=0.7)),),)
#: Finds parts that are meshes inside. Its copy of the weights is too much for a large graph.
_BY_CYCLES = Attempt(
    "cycles", replace(LOUVAIN, resolution=2), most_arcs=2e6, clustered=True, after_cycles=SETTLING
)
_DEFAULT = (
    *_FAST,
    (Attempt("communities", LOUVAIN), Attempt("low_rank", GUIDED)),
    (Attempt("multilevel", THOROUGH),),
    (_BY_CYCLES,),
    (Attempt("recombination", REGROUPING, recombines=True),),
    (Attempt("recombination", SETTLING, recombines=True, most_arcs=2e6, clustered=True),),
    (Attempt("annealing", FLAT, recombines=True, least_cut=0.33, least_part=500, most_arcs=2e6),),
)
_STARTS = (Attempt("multilevel", VARIED),) * 2
_CROSSINGS = (Attempt("recombination", RECOMBINING, recombines=True),) * 2
#: On a tiny graph, where only exchanges keep the balance, more attempts and more heat pay.
_MELTING = Attempt("annealing", DeepRecipe(sweeps=300, heat=(1.5, 0.05)), recombines=True)
_TINY = Allowance(least=1.6e7), (Attempt("multilevel", QUICK), _MELTING)
PARTS_PRESETS = {
    "fast": PartsPlan(_FAST),
    "default": PartsPlan(_DEFAULT, (_TINY,)),
    "strong": PartsPlan(
        _DEFAULT,
        (
            _TINY,
            (Allowance(per_arc=2400, cap=5e8, per_arc_when_large=200, least=1e8), _STARTS),
            (Allowance(per_arc=6000, cap=1.2e9, per_arc_when_large=450, least=2e8), _CROSSINGS),
        ),
    ),
}
