"""One separator of a whole graph, within a limit on its sides."""

import numpy as np

from semicut.graph import Csr
from semicut.ordering.efforts import OrderEffort
from semicut.ordering.multilevel import Pieces, Separating, separate_pieces
from semicut.ordering.sides import SEPARATOR, Aim
from semicut.runtime.jit import kernel_seed
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.level import prepare

_MOST_ENUMERATED = 16
#: An ordering pays for its attempts on many levels; a lone separator repeats them instead.
_REPEATS = 2


def _enumerated(csr: Csr, limit: float) -> np.ndarray:
    """Pair each set of vertices with the heaviest that fits among those that it does not touch."""
    weights, touched = np.zeros(1), np.zeros(1, np.int64)
    for vertex, weight in enumerate(csr.vertex_weights):
        heads = csr.indices[csr.indptr[vertex] : csr.indptr[vertex + 1]]
        weights = np.append(weights, weights + weight)
        touched = np.append(touched, touched | int((1 << heads).sum()) | 1 << vertex)
    sets, fits = np.arange(weights.size), weights <= limit
    heaviest = np.where(fits, sets, 0)
    for vertex in range(csr.n):
        without, holding = heaviest.reshape(-1, 2, 1 << vertex).swapaxes(0, 1)
        np.copyto(holding, without, where=weights[without] > weights[holding])
    first = sets[fits]
    second = heaviest[sets[-1] & ~touched[first]]
    rest = sets[-1] & ~(first | second)
    best = np.lexsort((abs(weights[first] - weights[second]), weights[rest]))[0]
    bits = np.arange(csr.n)
    return (second[best] >> bits & 1) + SEPARATOR * (rest[best] >> bits & 1)


def find_separator(
    csr: Csr,
    limit: float,
    effort: OrderEffort,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool,
) -> np.ndarray:
    """Return each vertex's label."""
    if not csr.vertex_weights.any():
        # Every separator is free then; counting vertices finds a sensible one.
        csr, limit = csr._replace(vertex_weights=np.ones(csr.n)), float((csr.n + 1) // 2)
    if csr.n <= _MOST_ENUMERATED:
        return _enumerated(csr, limit)
    level, nothing = prepare(csr), np.empty(0, np.uint32)
    pieces = Pieces(np.arange(csr.n, dtype=np.uint32), nothing, nothing)
    whole, aim = np.array([[0, csr.n]]), Aim(limit, 0.0)
    tasks = [(plan, kernel_seed(rng)) for plan, _ in effort.attempts * _REPEATS]

    def attempt(task: tuple[Separating, int]) -> tuple[np.ndarray, np.ndarray] | None:
        if task is not tasks[0] and monitor.expired():
            return None
        return separate_pieces(level, pieces, whole, aim, *task)

    with monitor.stage("separator"):
        outcomes = filter(None, pool.map(attempt, tasks))
    return min(outcomes, key=lambda outcome: outcome[1][0])[0]
