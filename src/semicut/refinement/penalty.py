"""The price that a part pays for its excess, and how it and the heat change during annealing."""

from typing import NamedTuple

import numpy as np

from semicut.runtime.jit import inline
from semicut.state.assignment import Assignment, Task

#: A typical vertex counts as at most this share of a part, or whole clusters would overflow it.
_COARSEST_UNIT = 0.03


class Schedule(NamedTuple):
    """A run ends after `sweeps` sweeps or `work` arcs, whichever comes first."""

    sweeps: float
    work: float
    #: In units of a typical vertex's edge weight across the cut.
    hottest: float
    coldest: float
    #: The penalty for an excess of one typical vertex, in the same units.
    softest: float
    stiffest: float
    #: Whether to go to the last sweep as soon as no part is overloaded.
    balancing: bool = False

    def piece(self, index: int, count: int) -> "Schedule":
        """Return one of `count` consecutive pieces."""
        ends = index / count, (index + 1) / count
        hot, cold = (self.hottest + (self.coldest - self.hottest) * end for end in ends)
        soft, stiff = (self.softest * (self.stiffest / self.softest) ** end for end in ends)
        return Schedule(
            self.sweeps / count, self.work / count, hot, cold, soft, stiff, self.balancing
        )


@inline
def heat_and_stiffness(schedule: Schedule, progress: float, unit: float) -> tuple[float, float]:
    """Return both as edge weights, at a `progress` from 0 to 1."""
    heat = unit * (schedule.hottest + (schedule.coldest - schedule.hottest) * progress + 1e-9)
    return heat, unit * schedule.softest * (schedule.stiffest / schedule.softest) ** progress


class PartLoads(NamedTuple):
    #: Load less limit, in typical vertices.
    excess: np.ndarray
    sizes: np.ndarray
    scales: np.ndarray
    #: The parts that may gain and lose vertices, as a list and as a mask.
    members: np.ndarray
    active: np.ndarray


@inline
def penalty(parts: PartLoads, masses: np.ndarray, vertex: int, part: int, sign: float) -> float:
    """Return the change in the part's squared excess if it gains (+1) or loses the vertex."""
    change = 0.0
    for kind in range(masses.shape[1]):
        before = parts.excess[part, kind]
        after = max(before + sign * masses[vertex, kind] * parts.scales[kind], 0.0)
        before = max(before, 0.0)
        change += (after - before) * (after + before + 1.0)
    return change


@inline
def shift_load(parts: PartLoads, masses: np.ndarray, vertex: int, own: int, target: int) -> None:
    parts.sizes[own] -= 1
    parts.sizes[target] += 1
    for kind in range(masses.shape[1]):
        parts.excess[own, kind] -= masses[vertex, kind] * parts.scales[kind]
        parts.excess[target, kind] += masses[vertex, kind] * parts.scales[kind]


def load_scales(task: Task, balancing: bool = False) -> np.ndarray:
    """Return one over a typical vertex's weight, of each kind."""
    # One of several weights may be a sparse mask, which a sample would miss.
    sample = (
        task.masses if task.masses.shape[1] > 1 else task.masses[:: 1 + task.level.csr.n // 512]
    )
    typical = np.square(sample).sum(axis=0) / np.maximum(sample.sum(axis=0), 1e-300)
    if balancing and sample.shape[1] > 1:
        # Plain means make the kinds alike, so that an excess in one can turn into another's.
        typical = sample.sum(axis=0) / np.maximum(np.count_nonzero(sample, axis=0), 1)
    lightest = sample.min(axis=0, initial=np.inf, where=sample > 0)
    typical = np.minimum(typical, np.maximum(_COARSEST_UNIT * task.limits.max(axis=0), lightest))
    # Powers of two keep whole loads exact.
    return np.exp2(-np.round(np.log2(np.where(typical > 0, typical, 1.0))))


def part_loads(task: Task, state: Assignment, scales: np.ndarray, active: np.ndarray) -> PartLoads:
    excess = (state.loads - task.limits) * scales
    return PartLoads(excess, state.sizes.copy(), scales, np.flatnonzero(active), active)
