"""Simulated annealing, for expanders, where moves in order of gain get stuck."""

import numpy as np

from semicut.graph import Limits
from semicut.refinement.polish import polish
from semicut.runtime.jit import kernel, kernel_seed, next_random, signed
from semicut.runtime.monitor import Monitor
from semicut.state.bisection import Level, Split

_NOISE_BITS = 12
#: Quantiles of the exponential distribution: a move is made if it costs less than heat · noise.
_NOISE = -np.log((np.arange(1 << _NOISE_BITS) + 0.5) / (1 << _NOISE_BITS))
_ARCS_PER_CALL = 30_000_000
_COLDEST = 0.15
_STIFFNESS = 0.05


@kernel
def _cool(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    vertex_weights: np.ndarray,
    signs: np.ndarray,
    fields: np.ndarray,
    heats: np.ndarray,
    noise: np.ndarray,
    offset: float,
    room: float,
    stiffness: float,
    state: int,
) -> tuple[float, int]:
    """Make one sweep at each heat, changing `signs` (±1) and their neighbour sums `fields`.

    Side 1's `offset` from the middle of its range costs stiffness · (excess over `room`)².
    Returns the new offset and the work done.
    """
    visited = 0
    penalty = stiffness * max(0.0, abs(offset) - room) ** 2
    for heat in heats:
        visited += signs.size // 2
        for vertex in range(signs.size):
            cost = fields[vertex] * signs[vertex]
            if cost > 8 * heat + penalty:
                continue
            visited += 2
            moved = offset - vertex_weights[vertex] * signs[vertex]
            new_penalty = stiffness * max(0.0, abs(moved) - room) ** 2
            state = next_random(state)
            if cost + new_penalty - penalty < heat * noise[state >> (48 - _NOISE_BITS)]:
                offset, penalty = moved, new_penalty
                signs[vertex] = -signs[vertex]
                change = 2.0 * signs[vertex]
                visited += 4 + signed(indptr[vertex + 1] - indptr[vertex]) // 2
                for arc in range(indptr[vertex], indptr[vertex + 1]):
                    fields[indices[arc]] += change * weights[arc] if weights.size else change
    return offset, visited


def anneal(
    level: Level,
    start: Split,
    limits: Limits,
    heat: float,
    sweeps: int,
    rng: np.random.Generator,
    monitor: Monitor,
) -> Split:
    """Return where `start` settles after cooling from `heat` mean edge weights; it may be worse."""
    csr = level.csr
    unit = float(level.degrees.sum()) / max(csr.arcs, 1)
    signs = 2.0 * start.sides - 1
    fields = signs * (level.degrees - 2 * start.external)
    # In units of the mean vertex, so that extreme weights cannot overflow the penalty.
    mean = level.total / csr.n or 1.0
    masses, lowest, highest = (
        csr.vertex_weights / mean,
        csr.n - limits.first / mean,
        limits.second / mean,
    )
    offset = float(masses.sum(where=start.sides == 1)) - (lowest + highest) / 2
    stiffness = _STIFFNESS * unit if level.total else 0.0
    heats = unit * np.geomspace(heat, _COLDEST, sweeps)
    for stretch in np.array_split(heats, min(sweeps, 1 + sweeps * csr.arcs // _ARCS_PER_CALL)):
        if monitor.expired():
            break
        balance = offset, (highest - lowest) / 2, stiffness
        offset, visited = _cool(
            *csr[:3], masses, signs, fields, stretch, _NOISE, *balance, kernel_seed(rng)
        )
        monitor.visit(visited)
    cooled = Split((signs > 0).view(np.uint8), (level.degrees - signs * fields) / 2)
    return polish(level, cooled, limits, rng, monitor)
