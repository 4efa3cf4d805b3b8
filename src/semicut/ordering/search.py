"""The ordering of least work among a dissection and greedy ones."""

from typing import NamedTuple

import numpy as np

from semicut.graph import Csr
from semicut.graph.parts import connected_pieces
from semicut.ordering.dissection import batches, dissect
from semicut.ordering.efforts import FILL, OrderEffort
from semicut.ordering.factor import column_operations, inverse
from semicut.ordering.greedy import Greed, order_pieces
from semicut.ordering.reduction import reduce
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.level import prepare

_LEAST_LEAF = 8
#: The time kept back from the dissection, in greedy orders: for its leaves, and for the counts.
_RESERVE = 2.0


class _Rival(NamedTuple):
    """An order in which `ranges` were ordered greedily, and each place's operations."""

    ranges: np.ndarray
    order: np.ndarray
    operations: np.ndarray


def _by_component(csr: Csr) -> tuple[np.ndarray, np.ndarray]:
    """Return the vertices with each component in one range, and those ranges."""
    components = connected_pieces(csr, np.zeros(csr.n, np.int32))[0]
    bounds = np.append(0, np.cumsum(np.bincount(components)))
    order = np.argsort(components, kind="stable").astype(np.uint32)
    return order, np.column_stack([bounds[:-1], bounds[1:]])


def _take_cheaper(best: _Rival, rival: _Rival) -> None:
    """Change `best` range by range: a piece's work does not depend on the order outside it."""
    n, saved = best.order.size, np.append(0, np.cumsum(best.operations - rival.operations))
    cheaper = rival.ranges[saved[rival.ranges[:, 1]] > saved[rival.ranges[:, 0]]]
    begun, ended = (np.bincount(places, minlength=n + 1)[:n] for places in cheaper.T)
    taken = np.cumsum(begun - ended) > 0
    best.order[taken], best.operations[taken] = rival.order[taken], rival.operations[taken]


def _order_core(
    csr: Csr, effort: OrderEffort, rng: np.random.Generator, monitor: Monitor, pool: ThreadPool
) -> np.ndarray:
    seconds: list[float] = []

    def greedily(order: np.ndarray, ranges: np.ndarray, greed: Greed) -> _Rival | None:
        """No deadline stops a greedy order, so all but the first begin only if they can end."""
        if seconds and monitor.remaining() < min(seconds):
            return None
        began, order, work = monitor.elapsed(), order.copy(), effort.greedy_work
        pool.map(lambda own: order_pieces(csr, order, ranges[own], greed, work), batches(ranges))
        found = _Rival(ranges, order, column_operations(csr, order))
        seconds.append(monitor.elapsed() - began)
        return found

    order, components = _by_component(csr)
    with monitor.stage("greedy"):
        best, *others = filter(
            None, pool.map(lambda greed: greedily(order, components, greed), effort.greeds)
        )
    while others:
        _take_cheaper(best, others.pop(0))
    spare = 1 - _RESERVE * min(seconds) / max(monitor.remaining(), 1e-9)
    if spare <= 0:
        return best.order
    leaf = min(effort.leaf, max(csr.n // effort.leaves, _LEAST_LEAF))
    with monitor.stage("dissection"):
        tree = dissect(
            prepare(csr), order, components, effort, leaf, rng, monitor.within(spare), pool
        )
    sizes = tree.ranges[:, 1] - tree.ranges[:, 0]
    choices = [tree.ranges[tree.whole]]
    for size in (leaf * multiple for multiple in effort.rivals):
        choices.append(tree.ranges[(sizes <= size) & (size < tree.parent_sizes)])
    with monitor.stage("greedy"):
        dissected, *rivals = pool.map(lambda ranges: greedily(order, ranges, FILL), choices)
    if dissected is not None:
        for rival in filter(None, rivals):
            _take_cheaper(dissected, rival)
        _take_cheaper(best, dissected._replace(ranges=components))
    return best.order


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
