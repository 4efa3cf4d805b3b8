"""The ordering of least work among dissections and greedy ones."""

import numpy as np

from semicut.graph import Csr
from semicut.ordering.dissection import batches, dissect
from semicut.ordering.efforts import FILL, OrderEffort
from semicut.ordering.factor import column_operations, inverse
from semicut.ordering.greedy import Greed, order_pieces
from semicut.ordering.reduction import reduce
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.level import prepare

_GREEDY_WORK_PER_SECOND = 2e7


def _greedily(
    csr: Csr,
    order: np.ndarray,
    ranges: np.ndarray,
    greed: Greed,
    work: float,
    monitor: Monitor,
    pool: ThreadPool,
) -> tuple[np.ndarray, np.ndarray]:
    """Return `order` with each of the `ranges` reordered, and each place's operations."""
    order = order.copy()
    work = min(work, monitor.remaining() * _GREEDY_WORK_PER_SECOND / csr.size)
    pool.map(lambda batch: order_pieces(csr, order, ranges[batch], greed, work), batches(ranges))
    return order, column_operations(csr, order)


def _covered(ranges: np.ndarray, n: int) -> np.ndarray:
    begun, ended = (np.bincount(places, minlength=n + 1)[:n] for places in ranges.T)
    return np.cumsum(begun - ended) > 0


def _order_core(
    csr: Csr, effort: OrderEffort, rng: np.random.Generator, monitor: Monitor, pool: ThreadPool
) -> np.ndarray:
    n = csr.n
    attempts = [(plan, share * n) for plan, share in effort.attempts]
    aim = effort.aim._replace(limit=effort.aim.limit * csr.vertex_weights.sum())
    with monitor.stage("dissection"):
        tree = dissect(prepare(csr), aim, attempts, effort.leaf, rng, monitor.within(0.5), pool)
    sizes = tree.ranges[:, 1] - tree.ranges[:, 0]
    choices = [(tree.ranges[tree.whole], FILL)]
    for size, greed in effort.rivals:
        choices.append((tree.ranges[(sizes <= size) & (tree.parent_sizes >= size)], greed))
    with monitor.stage("greedy"):
        # The largest pieces go first, which keeps threads busy and little in memory.
        found = pool.map(
            lambda choice: _greedily(csr, tree.order, *choice, effort.greedy_work, monitor, pool),
            choices[::-1],
        )[::-1]
    order, operations = found[0]
    # A piece's work does not depend on the order outside it.
    for (ranges, _), (rival, its_operations) in zip(choices[1:], found[1:], strict=True):
        saved = np.append(0, np.cumsum(operations - its_operations))
        better = _covered(ranges[saved[ranges[:, 1]] > saved[ranges[:, 0]]], n)
        order[better], operations[better] = rival[better], its_operations[better]
    return order


def find_order(
    csr: Csr, effort: OrderEffort, rng: np.random.Generator, monitor: Monitor, pool: ThreadPool
) -> np.ndarray:
    """Return an order of elimination, as uint32. A vertex stands for as many rows as it weighs."""
    with monitor.stage("reduction"):
        core, first, last, between, twins = reduce(csr, monitor)
    if between.size:
        ranks = inverse(_order_core(core, effort, rng, monitor, pool))
        between = between[np.argsort(ranks[twins], kind="stable")]
    return np.concatenate([first, between, last])
