"""Every constant that steers the search. Budgets count arcs visited, so a seed fixes the result."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

from semicut.coarsening.levels import Merging
from semicut.initial.embedding import Embedding
from semicut.initial.splitting import Halving
from semicut.refinement.annealing import Annealing
from semicut.refinement.balancer import Balancer
from semicut.refinement.flows import Band
from semicut.refinement.fm import Searches
from semicut.refinement.guarded import Goals, GuardedAnnealing
from semicut.refinement.jet import Jet
from semicut.refinement.pairs import Flows, LocalSearch
from semicut.refinement.refiner import Refiner
from semicut.refinement.resplitting import Resplitting
from semicut.refinement.schedule import Schedule
from semicut.refinement.swapping import Swapping

#: What the interpreter adds to a step, and to each call of a kernel, in arcs.
STEP_OVERHEAD, CALL_OVERHEAD = 50_000, 10_000
#: A kind of start that has only done this much worse than the best yields to recombination.
HOPELESS = 1.1
#: From this many kept partitions on, the first parent is drawn too; below, it is the best.
TOURNAMENT_FROM = 6
#: The fresh starts that are added while no parts are valid.
RETRIES = 8
#: Initial parts are improved for this share of a time limit, and then fresh ones are tried.
INITIAL_SHARE = 0.6


class Budget(NamedTuple):
    """Work for a graph of some size, its vertices and arcs, in some parts."""

    per_arc: float = 0.0
    #: For each part that has a size of `part_size`; smaller ones have less to gain.
    per_part: float = 0.0
    least: float = 0.0
    #: What a small graph gets on top: so much an arc, up to `bonus_cap` in all.
    bonus: float = 0.0
    bonus_cap: float = 0.0
    part_size: float = 100.0

    def of(self, size: int, parts: int = 0) -> float:
        by_parts = self.per_part * min(parts, size / self.part_size)
        return self.least + self.per_arc * size + by_parts + min(self.bonus * size, self.bonus_cap)


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The choices of one multilevel run."""

    merging: Merging
    #: A fresh run coarsens to the size `small`, and splits a part on the first level that gives it
    #: `part_vertices`. A V-cycle coarsens to about `cycle_vertices` a part. No cluster outweighs
    #: `heaviest` times the mean of those.
    small: Budget
    part_vertices: int = 150
    cycle_vertices: int = 8
    heaviest: float = 1.5
    #: In place of splits, let clusters grow to `heaviest` parts, and pack those.
    packs: bool = False
    #: Each split is the best of as many halvings as `split_work` allows, up to `most_tries`.
    halving: Halving
    split_work: Budget
    most_tries: float
    #: Each level passes through the refiners, which take their shares of `work`. With s times fewer
    #: vertices it gets s^work_decay times less. Splits alone do for less than `least_work`.
    refiners: tuple[Refiner, ...]
    work: Budget
    work_decay: float = 0.4
    least_work: float
    #: Connected parts are refined freely if no more than this share of a part goes astray.
    tolerated_strays: float = 0.05


class Start(Enum):
    #: Halving or packing on a contraction; the cells of an embedding; two kept partitions.
    FRESH = auto()
    LOW_RANK = auto()
    PARENTS = auto()


class Step(NamedTuple):
    stage: str
    start: Start
    recipe: Recipe
    #: True if it is only for graphs that expand, and False if only for the others.
    expanders: bool | None = None
    #: Unless it is required, it is taken only while the work that is left covers its overhead.
    overhead: int = STEP_OVERHEAD
    required: bool = False


@dataclass(frozen=True, kw_only=True)
class Phase:
    """Rounds of steps. Those of one round are independent, and run at once."""

    opening: tuple[tuple[Step, ...], ...]
    repeated: tuple[tuple[Step, ...], ...] = ()
    #: The work of this and all earlier phases: `work`, and `effort` times that of the first. Once
    #: an embedding has settled the graph, it is at most `settled_work`.
    work: Budget
    effort: float = 0.0
    settled_work: float = 0.0
    embedding: Embedding
    #: The partitions that are kept.
    population: int = 8
    #: All assignments are tried if they are at most so many.
    enumerated: int = 100_000


# The refiners. An irregular graph gains most from straying out of balance, and little from heat.
FM = LocalSearch(0.4, Searches(rounds=2, localised=0, patience=15, patience_per_seed=0.2, width=4))
LOCALISED_FM = LocalSearch(0.5, FM.searches._replace(localised=3))
ANNEALING = Annealing(1.0, Schedule(28.0, 0.67, 0.07, 0.1, 0.3), final_price=2.0)
LONG_ANNEALING = Annealing(1.0, Schedule(3000.0, 0.85, 0.15, 0.1, 0.3), final_price=2.0)
SOFT_ANNEALING = Annealing(1.0, Schedule(35.0, 0.35, 0.06, 0.01, 0.1), final_price=2.0)
LONG_SOFT_ANNEALING = SOFT_ANNEALING._replace(schedule=SOFT_ANNEALING.schedule._replace(sweeps=3e3))
BALANCER = Balancer(rounds=2)
JET = Jet(2.0, tolerance=0.5, patience=3, least_gain=0.002)
COOL_JET = JET._replace(tolerance=0.1)
FLOWS = Flows(10.0, Band(share=0.2, passes=20.0))

# The multilevel runs.
QUICK = Recipe(
    merging=Merging(growth=10.0, crowding=0.5, greedy=True),
    small=Budget(per_arc=0.01, least=15_000),
    halving=Halving(
        Merging(growth=6.0, crowding=0.5, greedy=True),
        coarsest=30,
        regions=3,
        searches=Searches(rounds=2, localised=0, patience=10, patience_per_seed=0.3, width=4),
        coarse_room=0.5,
        early_room=0.5,
        least_room=0.005,
    ),
    split_work=Budget(per_arc=0.3, per_part=1000, bonus=0.5, bonus_cap=10_000),
    most_tries=3,
    refiners=(ANNEALING, BALANCER, FM),
    work=Budget(per_arc=0.3, per_part=8000, bonus=0.35, bonus_cap=1.5e5, part_size=400),
    least_work=30_000,
)
#: Once the time is up, a split is one grown region.
HURRIED_HALVING = QUICK.halving._replace(
    coarsest=1000, regions=1, searches=Searches(1, 0, 5, 0.0, 4)
)
QUICK_SOFT = replace(QUICK, merging=Merging(16.0, 0.5), refiners=(SOFT_ANNEALING, BALANCER, FM))
PLAIN = replace(
    QUICK,
    merging=Merging(12.0, 0.5),
    split_work=Budget(per_arc=0.1, per_part=2000, least=20_000, bonus=0.9, bonus_cap=1e6),
    most_tries=6,
    least_work=0,
    work=Budget(per_arc=0.8, per_part=10_000),
)
#: Without a cap on their growth, clusters follow the dense regions, and give quite other starts.
UNCAPPED = replace(PLAIN, merging=Merging(1e9, rounds=2), heaviest=5.0)
WITH_JET = replace(PLAIN, merging=QUICK_SOFT.merging, refiners=(JET, FM))
WITH_FLOWS = replace(PLAIN, refiners=(ANNEALING, BALANCER, FM, FLOWS, LOCALISED_FM))
THOROUGH = replace(
    PLAIN,
    merging=Merging(6.0, 0.5),
    refiners=(
        LONG_ANNEALING,
        BALANCER,
        FLOWS._replace(share=3.0),
        LOCALISED_FM._replace(share=0.2),
    ),
    work=Budget(per_arc=6.0, per_part=60_000),
)
#: Pairs merge, so that many levels each get their moves.
GRADUAL = replace(WITH_JET, merging=Merging(2.2, 1.0))
JET_AND_FLOWS = replace(WITH_JET, refiners=(JET, FM, FLOWS, FM))
SOFT = replace(
    WITH_JET,
    refiners=(JET._replace(share=1.0), LONG_SOFT_ANNEALING, BALANCER, FM),
    work=Budget(per_arc=4.0, per_part=20_000),
)
#: Long propagation finds whole communities within the parts, which then move as one.
REGROUPING = replace(
    PLAIN, merging=Merging(12.0, rounds=3), cycle_vertices=1, refiners=(COOL_JET, FM)
)
#: Clusters grow into whole communities, which are packed. Halving can give one half a community
#: too many; this cannot. Under a cap on their growth, they need more rounds to find their shape.
LOUVAIN = replace(
    REGROUPING, merging=Merging(1e9, rounds=5, resolution=0.25), packs=True, heaviest=1.03
)
SLOW_LOUVAIN = replace(LOUVAIN, merging=Merging(30.0, rounds=20, resolution=1.0))
#: For the graph of an embedding's cells, and then for the graph itself.
ON_CELLS = (
    replace(PLAIN, small=Budget(least=math.inf), split_work=Budget(least=1e6), refiners=(FM,)),
    replace(LOUVAIN, refiners=(BALANCER, FM)),
)
ROUNDING = replace(PLAIN, refiners=(JET._replace(share=5.0, tolerance=0.0, patience=1),))
#: For parts that come from elsewhere.
POLISH = replace(PLAIN, refiners=(BALANCER, LOCALISED_FM), work=Budget(per_arc=40.0, least=1e5))
UNREFINED = replace(PLAIN, refiners=())

EMBEDDING = Embedding(
    passes=0.8,
    tolerance=0.08,
    decided=(0.6, 2.5),
    persistent=False,
    settled=1.15,
    cells_per_part=12,
    fine_cells=192,
    cells=(32, 1024),
    samples=400,
    merging=Merging(8.0),
    coarsest=200,
    level_passes=5,
)

_fresh = partial(Step, "multilevel", Start.FRESH)
_communities = partial(Step, "communities", Start.FRESH, expanders=True)
_low_rank = partial(Step, "low_rank", Start.LOW_RANK, expanders=True, overhead=1_000_000)
_recombined = partial(Step, "recombination", Start.PARENTS)
FAST = Phase(
    opening=(
        (_low_rank(ROUNDING),),
        (_fresh(QUICK, False, required=True), _fresh(QUICK_SOFT, True, required=True)),
    ),
    work=Budget(per_arc=10),
    embedding=EMBEDDING,
    enumerated=2**16,
)
DEFAULT = Phase(
    opening=(
        (_low_rank(WITH_JET), _communities(LOUVAIN)),
        (_communities(SLOW_LOUVAIN), _fresh(GRADUAL, True)),
        (_fresh(UNCAPPED, False), _fresh(PLAIN, False)),
    ),
    repeated=(
        (_recombined(REGROUPING, True), _recombined(SOFT, True)),
        (_recombined(WITH_FLOWS, False), _recombined(JET_AND_FLOWS, False)),
        (_fresh(PLAIN, False), _recombined(WITH_FLOWS, False)),
        (_fresh(UNCAPPED, False), _fresh(GRADUAL, True), _recombined(GRADUAL)),
    ),
    work=Budget(per_part=150_000, part_size=400),
    effort=7.3,
    settled_work=1e8,
    embedding=EMBEDDING._replace(passes=3.0, tolerance=0.002, persistent=True, settled=1.06),
)
STRONG = replace(
    DEFAULT,
    opening=((_fresh(WITH_FLOWS), _fresh(replace(WITH_FLOWS, merging=UNCAPPED.merging))),) * 8,
    repeated=(
        *((_recombined(WITH_FLOWS),) * 2,) * 2,
        (_recombined(REGROUPING, True), _recombined(SOFT, True)),
        (_recombined(GRADUAL), _recombined(THOROUGH)),
        (_fresh(GRADUAL, True), _recombined(WITH_JET, True)),
        (_fresh(WITH_FLOWS), _fresh(THOROUGH)),
    ),
    effort=240.0,
    settled_work=2e9,
    population=12,
    embedding=DEFAULT.embedding._replace(settled=1.005),
)
#: Each begins with all the phases of the one before it, so with one seed it never cuts more.
PRESETS = {"fast": (FAST,), "default": (FAST, DEFAULT), "strong": (FAST, DEFAULT, STRONG)}

#: A little heat lets a strain wander through full parts to one with room, before a higher price
#: makes vertices jump there. Their shares are of `RELIEF_WORK`.
RELIEF = (
    Annealing(2.0, Schedule(8.0, 0.1, 0.0, 1.0, 4.0, balancing=True)),
    Annealing(8.0, Schedule(40.0, 0.15, 0.0, 1.0, 100.0, balancing=True)),
)
#: Several weights, or connected parts, may need a long chain of moves through full parts.
LONG_RELIEF = (
    Annealing(100.0, Schedule(40.0, 0.15, 0.0, 30.0, 1e6, balancing=True)),
    Annealing(100.0, Schedule(1000.0, 0.3, 0.0, 0.3, 1e3, balancing=True)),
)
SWAPPING = Swapping(30.0)
#: Where no single move helps connected parts, branches move, and then pairs are cut anew. What
#: that leaves ragged is smoothed at a price that keeps the balance.
RESPLITTING = (Resplitting(20.0, loyal=True), Resplitting(60.0, loyal=False))
SMOOTHING = Schedule(300.0, 0.4, 0.05, 2.0, 1e3)
RELIEF_WORK = Budget(per_arc=1.0, bonus=1000.0, bonus_cap=1e6)
#: Connected parts are annealed under guard on a level where free moves split them.
CONNECTING = GuardedAnnealing(4.0, Schedule(300.0, 0.45, 0.05, 0.1, 1.0), Goals(connected=True))
#: The annealing of the graph itself that ends each step, for volume or connected parts.
BY_VOLUME = Schedule(300.0, 0.5, 0.05, 0.1, 2.0)
RECONNECTING = Schedule(300.0, 0.4, 0.05, 0.02, 2.0)
GUARDED_WORK = Budget(per_arc=4.0, least=2e5, bonus=16.0, bonus_cap=2e7)
PAPER_WORK = dict.fromkeys(PRESETS, Budget(bonus=400, bonus_cap=1e8)) | {
    "strong": Budget(bonus=3000, bonus_cap=3e8)
}
