"""Annealing which cluster each small community belongs to, for all clusters at once."""

import numpy as np

from semicut.communities.quotient import TINY, Quotient
from semicut.graph import Csr
from semicut.runtime.jit import kernel, kernel_seed, next_random, random_below
from semicut.runtime.monitor import Monitor

#: The heat falls between these shares of what a typical piece's edges add to the cost's logarithm.
_HOTTEST, _COLDEST = 0.4, 0.005
_MOST_SWEEPS = 2000


@kernel
def _anneal(
    csr: Csr,
    own_inner: np.ndarray,
    least: float,
    shortfall: float,
    modularity: float,
    heats: np.ndarray,
    state: int,
    groups: np.ndarray,
    tallies: tuple[np.ndarray, np.ndarray, np.ndarray],
) -> None:
    """Change `groups` and their `tallies`; each sweep offers every piece a neighbour's group."""
    indptr, indices, weights, own_volumes = csr
    inner, volumes, sizes = tallies
    total = volumes.sum()
    for heat in heats:
        for piece in range(groups.size):
            start, stop, own = np.int64(indptr[piece]), np.int64(indptr[piece + 1]), groups[piece]
            state = next_random(state)
            if start == stop or sizes[own] == 1:
                continue
            other = groups[indices[start + random_below(state, stop - start)]]
            left, joined, volume = own_inner[piece], own_inner[piece], own_volumes[piece]
            for arc in range(start, stop):
                left += 2 * weights[arc] * (groups[indices[arc]] == own)
                joined += 2 * weights[arc] * (groups[indices[arc]] == other)
            gain = (inner[own] - left) / max(volumes[own] - volume, least)
            gain += (inner[other] + joined) / max(volumes[other] + volume, least)
            gain -= inner[own] / max(volumes[own], least) + inner[other] / max(
                volumes[other], least
            )
            spread = 2 * volume * (volumes[other] - volumes[own] + volume) / total
            rise = (joined - left - spread) / total
            after = max(shortfall - gain, TINY) / max(modularity + rise, TINY)
            state = next_random(state)
            luck = (2**30 / (random_below(state, 1 << 30) + 1)) ** heat
            if other != own and after < luck * max(shortfall, TINY) / max(modularity, TINY):
                shortfall, modularity = shortfall - gain, modularity + rise
                groups[piece] = other
                inner[own], inner[other] = inner[own] - left, inner[other] + joined
                volumes[own], volumes[other] = volumes[own] - volume, volumes[other] + volume
                sizes[own], sizes[other] = sizes[own] - 1, sizes[other] + 1


def regroup(
    pieces: Quotient, start: Quotient, work: float, rng: np.random.Generator, monitor: Monitor
) -> Quotient:
    """Return `start`, which is a union of `pieces`, or another of lower cost."""
    csr, groups = pieces.level.csr, np.empty(pieces.clusters, np.int64)
    groups[pieces.labels] = start.labels
    sweeps = 0 if monitor.expired() else int(min(work / csr.size, _MOST_SWEEPS))
    unit = pieces.level.degrees.mean() / start.volumes.mean() / max(start.shortfall(), TINY)
    heats = unit * np.geomspace(_HOTTEST, _COLDEST, sweeps)
    tallies = start.inner, start.volumes.copy(), np.bincount(groups)
    terms = start.least_volume(start.clusters), start.shortfall(), start.modularity()
    _anneal(csr, pieces.inner, *terms, np.minimum(heats, 1.0), kernel_seed(rng), groups, tallies)
    monitor.visit(sweeps * csr.arcs)
    return min(start, pieces.merged(groups, monitor), key=Quotient.cost)
