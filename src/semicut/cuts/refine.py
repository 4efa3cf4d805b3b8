"""The local refinement that any method's cut can take."""

import numpy as np

from semicut.cuts.level import Level, Split, prepare, split_of
from semicut.cuts.moves import Mover
from semicut.graph import Csr, Limits, crossing_weight
from semicut.monitor import Monitor

PASSES = 8


def patience(level: Level, split: Split, effort: float = 1.0) -> int:
    """Return how many fruitless moves a pass may make: more for a longer boundary."""
    boundary = np.count_nonzero(split.external)
    return int(min(effort * (12 + min(boundary, 20 * boundary**0.5) / 2), level.csr.n / 3 + 2))


def polish(
    level: Level,
    split: Split,
    limits: Limits,
    rng: np.random.Generator,
    monitor: Monitor,
    effort: float = 1.0,
) -> Split:
    """Repair and improve `split` in place by local moves, and score it."""
    hurried = monitor.expired()
    moves = 0 if hurried else patience(level, split, effort)
    return Mover(level, limits, monitor).improve(split, rng, PASSES, moves)


def refine(
    csr: Csr, sides: np.ndarray, limits: Limits, rng: np.random.Generator, monitor: Monitor
) -> np.ndarray:
    """Return a cut within `limits` that is no worse than `sides`, which must be within them."""
    level = prepare(csr)
    refined = split_of(level, sides.astype(np.uint8), monitor)
    polish(level, refined, limits, rng, monitor, effort=2.0)
    # The running sums of the search round, so the verdict comes from a recount.
    better = crossing_weight(csr, refined.sides) < crossing_weight(csr, sides.astype(np.uint8))
    return refined.sides if better and limits.admit(csr.vertex_weights, refined.sides) else sides
