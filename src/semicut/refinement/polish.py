"""The local refinement that any method's cut can take."""

import numpy as np

from semicut.graph import Csr, Limits, crossing_weight
from semicut.refinement.fm import FmRefiner
from semicut.runtime.monitor import Monitor
from semicut.state.bisection import Level, Split, prepare, split_of

PASSES = 8
# On a boundary this long, only the vertices with a real chance start in the queue.
_LONG_BOUNDARY = 50_000
_LEAST_SHARE = 0.3
# There every move misses the cache, and long uphill runs seldom pay.
_LONG_PATIENCE = 400


def polish(
    level: Level,
    split: Split,
    limits: Limits,
    rng: np.random.Generator,
    monitor: Monitor,
    effort: float = 1.0,
) -> Split:
    """Repair and improve `split` in place by local moves, and score it."""
    boundary = int(np.count_nonzero(split.external > 0))
    least_share = _LEAST_SHARE if boundary > max(_LONG_BOUNDARY, level.csr.n / 4) else 0.0
    # A longer boundary needs more fruitless moves before a pass gives up.
    patience = effort * (12 + min(boundary, 20 * min(boundary, _LONG_BOUNDARY) ** 0.5) / 2)
    patience = effort * _LONG_PATIENCE if least_share else patience
    patience = 0 if monitor.expired() else int(min(patience, level.csr.n / 3 + 2))
    return FmRefiner(level, limits, monitor).improve(split, rng, PASSES, patience, least_share)


def repair(
    level: Level, split: Split, limits: Limits, rng: np.random.Generator, monitor: Monitor
) -> Split:
    """Move only what the balance needs, in place, and score `split`."""
    return FmRefiner(level, limits, monitor).improve(split, rng, PASSES, patience=0)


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
