"""Find violated path inequalities: pairs that lie farther apart than a path between them."""

from typing import Any

import numpy as np

from semicut.bounds.effort import Budget
from semicut.bounds.problem import Bundle, Problem
from semicut.bounds.rows import distance
from semicut.jit import inline, kernel

# Prices are whole numbers, so that a heap entry is one integer: a cost above a vertex.
_VERTEX_MASK = 0xFFFFFFFF
_DIAMETER_PRICE = 1 << 28
_UNREACHED = 1 << 29
_LEAST_VIOLATION = 1e-5
#: A full link costs this share of the mean length, on top of its own.
_CONGESTION_PRICE = 0.1


@inline
def _push(heap: np.ndarray, size: int, entry: int) -> None:
    while size > 0 and heap[(size - 1) >> 1] > entry:
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size] = entry


@inline
def _pop(heap: np.ndarray, size: int) -> int:
    """Remove the least entry, leaving `size` of them."""
    least, entry, hole = heap[0], heap[size], 0
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        child += heap[child + 1] < heap[child]
        if heap[child] >= entry:
            break
        heap[hole] = heap[child]
        hole = child
    heap[hole] = entry
    return least


@kernel
def _grow_tree(
    indptr: np.ndarray,
    heads: np.ndarray,
    arc_links: np.ndarray,
    prices: np.ndarray,
    source: int,
    heap: np.ndarray,
    costs: np.ndarray,
    parents: np.ndarray,
    order: np.ndarray,
) -> int:
    """Run Dijkstra's algorithm; fill `parents` with links, and return the length of `order`."""
    for vertex in range(costs.size):
        costs[vertex] = _UNREACHED
    costs[source] = 0
    heap[0] = source
    size, count = 1, 0
    while size > 0:
        size -= 1
        entry = _pop(heap, size)
        tail, cost = np.uint32(entry & _VERTEX_MASK), entry >> 32
        if cost > costs[tail]:
            continue
        order[count] = tail
        count += 1
        for arc in range(np.uint64(indptr[tail]), np.uint64(indptr[tail + 1])):
            head, longer = heads[arc], cost + prices[arc_links[arc]]
            if longer < costs[head]:
                costs[head] = longer
                parents[head] = arc_links[arc]
                _push(heap, size, (longer << 32) | np.int64(head))
                size += 1
    return count


@kernel
def _rate_targets(
    vectors: np.ndarray,
    links: np.ndarray,
    lengths: np.ndarray,
    order: np.ndarray,
    parents: np.ndarray,
    walked: np.ndarray,
    running: np.ndarray,
) -> None:
    """Set `running` to the running sum of the tree paths' squared violations, along `order`."""
    source = order[0]
    walked[source] = running[0] = 0.0
    for rank in range(1, order.size):
        vertex = order[rank]
        link = parents[vertex]
        walked[vertex] = walked[links[link, 0] ^ links[link, 1] ^ vertex] + lengths[link]
        violation = distance(vectors, source, vertex) - walked[vertex] - _LEAST_VIOLATION
        running[rank] = running[rank - 1] + max(violation, 0.0) ** 2


@kernel
def _trace_paths(
    links: np.ndarray,
    parents: np.ndarray,
    source: int,
    targets: np.ndarray,
    tolls: np.ndarray,
    prices: np.ndarray,
    found: int,
    offsets: np.ndarray,
    hops: np.ndarray,
    ends: np.ndarray,
) -> int:
    """Append tree paths after the first `found`, raising `prices`; return how many there are."""
    for target in targets:
        hop, vertex = offsets[found], np.int64(target)
        while vertex != source and hop < hops.size:
            link = parents[vertex]
            hops[hop] = link
            prices[link] = min(prices[link] + tolls[link], _UNREACHED)
            vertex ^= np.int64(links[link, 0] ^ links[link, 1])
            hop += 1
        if vertex != source or found == ends.shape[0]:
            break
        ends[found, 0], ends[found, 1] = target, source
        found += 1
        offsets[found] = hop
    return found


class Router:
    """Draws paths from shortest-path trees, each tree avoiding the links that the last used."""

    def __init__(self, problem: Problem, budget: Budget, rng: np.random.Generator) -> None:
        self._problem, self._budget, self._rng = problem, budget, rng
        n, links = problem.n, problem.links
        self._queue = np.empty(2 * len(links) + 2, np.int64), np.empty(n, np.int32)
        self._parents, self._order = np.empty(n, np.uint32), np.empty(n, np.uint32)
        self._walked, self._running = np.empty(n), np.empty(n)
        self._per_tree = 16
        self.work_per_tree = 80 * n + 8 * len(links) + 40_000

    def _prices(self, lengths: np.ndarray, loads: np.ndarray, paths: int, diameter: float) -> Any:
        """Return each link's price, and its rise with each of about `paths` new paths."""
        capacities = self._problem.capacities
        mean = float(lengths @ capacities / capacities.sum())
        congestion = np.minimum(loads / capacities, 3) ** 2 + self._rng.random(lengths.size) / 10
        prices = lengths + _CONGESTION_PRICE * mean * congestion
        tolls = (lengths + mean) * (self._problem.ceiling / 4 / paths) / capacities
        return [
            (np.fmin(values / diameter, 1.5) * _DIAMETER_PRICE).astype(np.int32) + 1
            for values in (prices, tolls)
        ]

    def _targets(self, vectors: Any, lengths: Any, prices: np.ndarray, source: int) -> np.ndarray:
        """Grow a tree, and sample its vertices in proportion to their squared violations."""
        count = _grow_tree(
            *self._problem.arcs, prices, source, *self._queue, self._parents, self._order
        )
        order, running = self._order[:count], self._running[:count]
        links = self._problem.links
        _rate_targets(vectors, links, lengths, order, self._parents, self._walked, running)
        draws = (np.arange(self._per_tree) + self._rng.random()) * (running[-1] / self._per_tree)
        ranks = np.unique(np.searchsorted(running, draws, side="right"))
        return order[ranks[(ranks > 0) & (ranks < count)]]

    def route(
        self, vectors: np.ndarray, lengths: np.ndarray, loads: np.ndarray, trees: int, room: int
    ) -> Bundle:
        """Return violated paths from up to `trees` sources, with about `room` hops in all."""
        problem, found, grown = self._problem, 0, 0
        diameter = 4 * float(np.square(vectors).sum(axis=1).max())
        prices, tolls = self._prices(lengths, loads, trees * self._per_tree, diameter)
        most = trees * self._per_tree
        space = np.zeros(most + 1, np.int64), np.empty(2 * room, np.uint32)
        bundle = Bundle(*space, np.empty((most, 2), np.uint32))
        for source in self._rng.choice(problem.n, min(trees, problem.n), replace=False).tolist():
            targets = self._targets(vectors, lengths, prices, source)
            tree = problem.links, self._parents, source, targets
            before, found = found, _trace_paths(*tree, tolls, prices, found, *bundle)
            grown += 1
            self._budget.spend(self.work_per_tree)
            if found < before + targets.size or self._budget.expired():
                break
        used = int(bundle.offsets[found])
        wanted = self._per_tree * min(4.0, room * grown / trees / max(used, 1))
        self._per_tree = min(max(round(wanted), 1), problem.n)
        return Bundle(bundle.offsets[: found + 1], bundle.hops[:used], bundle.ends[:found])
