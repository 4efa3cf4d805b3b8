"""The first stage: a low-rank embedding, and the directions along which to round it."""

from collections.abc import Iterator

import numpy as np

from semicut.coarsening.levels import NO_BLOCKS, Merging, coarsen
from semicut.graph import Limits
from semicut.initial.low_rank import Relaxation, in_bytes
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL, ThreadPool
from semicut.state.bisection import Level

_DECIDED = 0.75
_FIRST_PASSES = 4
_COARSEST = 200
_CLUSTER_GROWTH = 8
_PASSES_PER_LEVEL = 5
# A mesh's vectors turn slowly, and want floats for as long as their memory does not matter.
_PRECISE_VERTICES = 200_000


def is_decided(relaxation: Relaxation) -> bool:
    """Whether the vectors lie mostly along one axis, as those of a single cut do."""
    return bool(relaxation.axes()[1][0] > _DECIDED)


def relax_directly(
    level: Level,
    limits: Limits,
    passes: int,
    tolerance: float,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool = SERIAL,
) -> Relaxation:
    """Relax from random vectors, until they are decided and a pass gains less than `tolerance`.

    Nothing is merged, so no local structure can mislead it; but news travels only an edge or so
    in a pass.
    """
    relaxation = Relaxation(level.csr, limits, rng, pool)
    relaxation.improve(_FIRST_PASSES, monitor)
    for _ in range(passes - _FIRST_PASSES):
        before = relaxation.value
        relaxation.improve(1, monitor)
        steady = before - relaxation.value <= tolerance * relaxation.value
        if monitor.expired() or (steady and is_decided(relaxation)):
            break
    return relaxation


def relax_coarse_to_fine(
    level: Level, limits: Limits, passes: int, rng: np.random.Generator, monitor: Monitor
) -> Relaxation:
    """Relax a contraction first, as a graph of large diameter needs."""
    merging = Merging(level.total * 4 / _COARSEST, growth=_CLUSTER_GROWTH)
    if level.csr.n > _COARSEST and (step := coarsen(level, NO_BLOCKS, merging, rng, monitor)):
        vectors = relax_coarse_to_fine(step.coarse, limits, passes, rng, monitor).vectors()
        if level.csr.n > _PRECISE_VERTICES:
            vectors = in_bytes(vectors)
        relaxation = Relaxation(level.csr, limits, rng, start=vectors.take(step.mapping, axis=0))
        relaxation.improve(_PASSES_PER_LEVEL, monitor)
        return relaxation
    relaxation = Relaxation(level.csr, limits, rng)
    relaxation.improve(passes, monitor)
    return relaxation


def projections(relaxation: Relaxation, rng: np.random.Generator) -> Iterator[np.ndarray]:
    """Yield the vertices' scores along the main axis, then along random likely directions."""
    axes, shares = relaxation.axes()
    yield relaxation.scores(axes[0])
    while True:
        yield relaxation.scores((rng.standard_normal(shares.size) * np.abs(shares) ** 0.5) @ axes)
