"""Find violated path inequalities: pairs that lie farther apart than a path between them."""

from functools import partial
from typing import Any

import numpy as np

from semicut.bounds.effort import ProofBudget
from semicut.bounds.problem import Bundle, Problem
from semicut.bounds.rows import distance
from semicut.runtime.jit import kernel, prefetch

# Prices are whole numbers, so that a cost's high bits name its bucket.
_DIAMETER_PRICE = 1 << 28
_UNREACHED = 1 << 29
#: A tree stops at this many times the vertices of a part.
_REACH = 4
#: Trees grow in batches at the same prices, on as many threads.
_BATCH, _THREADED_VERTICES = 4, 5000
_LEAST_VIOLATION = 1e-5
# The columns of the table of arcs, which a tree reads row by row.
_HEAD, _PRICE, _LINK = range(3)
_AHEAD = 12
#: A full link costs this share of the mean length, on top of its own.
_CONGESTION_PRICE = 0.1


@kernel
def _grow_tree(
    indptr: np.ndarray,
    arcs: np.ndarray,
    source: int,
    shift: int,
    parents: np.ndarray,
    order: np.ndarray,
) -> int:
    """Find nearly shortest paths, by Dijkstra's algorithm on buckets of 2^`shift` costs.

    Fills `parents` with links and `order` as far as it can, and returns how far.
    """
    costs = np.full(parents.size, _UNREACHED, np.int32)
    # Each bucket is a queue of entries, from 1; an entry is its vertex and the next entry.
    buckets = np.zeros(((_UNREACHED >> shift) + 1, 2), np.uint32)
    entries = np.empty((len(arcs) + 2, 2), np.uint32)
    costs[source], buckets[0, 0], buckets[0, 1], entries[1, 0], entries[1, 1] = 0, 1, 1, source, 0
    used, count, bucket, last = 1, 0, 0, 0
    while bucket <= last:
        entry = buckets[bucket, 0]
        while entry:
            tail = entries[entry, 0]
            cost = np.int64(costs[tail])
            if cost >= 0:
                costs[tail], order[count] = -1, tail
                count += 1
                if count == order.size:
                    return count
                for arc in range(np.uint64(indptr[tail]), np.uint64(indptr[tail + 1])):
                    head, longer = arcs[arc, _HEAD], cost + arcs[arc, _PRICE]
                    if longer < costs[head]:
                        costs[head], parents[head] = longer, arcs[arc, _LINK]
                        prefetch(arcs, 3 * np.int64(indptr[head]))
                        prefetch(arcs, 3 * np.int64(indptr[head]) + 16)
                        slot, used = longer >> shift, used + 1
                        entries[used, 0], entries[used, 1] = head, 0
                        entries[buckets[slot, 1], 1] = used
                        buckets[slot, 0] = buckets[slot, 0] if buckets[slot, 0] else used
                        buckets[slot, 1], last = used, max(last, slot)
            entry = entries[entry, 1]
        bucket += 1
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
        coming = np.int64(order[min(rank + 2 * _AHEAD, order.size - 1)])
        prefetch(vectors, coming * vectors.shape[1])
        prefetch(parents, coming)
        prefetch(walked, coming)
        coming = np.int64(parents[order[min(rank + _AHEAD, order.size - 1)]])
        prefetch(links, 2 * coming)
        prefetch(lengths, coming)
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
    link_arcs: np.ndarray,
    arcs: np.ndarray,
    found: int,
    offsets: np.ndarray,
    hops: np.ndarray,
    ends: np.ndarray,
) -> int:
    """Append tree paths after the first `found`, raising their prices; return the new count."""
    for target in targets:
        hop, vertex = offsets[found], np.int64(target)
        while vertex != source and hop < hops.size:
            link = parents[vertex]
            hops[hop] = link
            for arc in link_arcs[link]:
                arcs[arc, _PRICE] = min(arcs[arc, _PRICE] + tolls[link], _UNREACHED)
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

    def __init__(self, problem: Problem, budget: ProofBudget, rng: np.random.Generator) -> None:
        self._problem, self._budget, self._rng = problem, budget, rng
        n, links = problem.n, problem.links
        self._reach = min(n, _REACH * n // problem.parts + 1)
        self._shift = _UNREACHED.bit_length() - min(self._reach.bit_length(), 16)
        self._batch = _BATCH if self._reach >= _THREADED_VERTICES else 1
        self._per_tree = 16
        self._indptr, heads, self._arc_links = problem.arcs
        self._arcs = np.column_stack([heads, heads, self._arc_links])
        self._link_arcs = (
            np.argsort(self._arc_links, kind="stable").astype(np.uint32).reshape(-1, 2)
        )
        self.work_per_tree = (30 * n + 8 * len(links)) * self._reach // n + n + 40_000

    def _prices(self, lengths: np.ndarray, loads: np.ndarray, paths: int, diameter: float) -> Any:
        """Return each link's price, and its rise with each of about `paths` new paths."""
        capacities = self._problem.capacities
        mean = float(lengths @ capacities / capacities.sum())
        congestion = np.minimum(loads / capacities, 3) ** 2 + self._rng.random(lengths.size) / 10
        prices = lengths + _CONGESTION_PRICE * mean * congestion
        tolls = (
            (lengths + mean) * (self._problem.ceiling / self._problem.apart / paths) / capacities
        )
        return [
            (np.fmin(values / diameter, 1.5) * _DIAMETER_PRICE).astype(np.int32) + 1
            for values in (prices, tolls)
        ]

    def _tree(
        self, vectors: Any, lengths: Any, start: tuple[int, float]
    ) -> tuple[np.ndarray, int, np.ndarray]:
        """Grow a tree, and sample its vertices in proportion to their squared violations."""
        problem, (source, phase) = self._problem, start
        parents, order = np.empty(problem.n, np.uint32), np.empty(self._reach, np.uint32)
        count = _grow_tree(self._indptr, self._arcs, source, self._shift, parents, order)
        order, walked, running = order[:count], np.empty(problem.n, "f"), np.empty(count)
        _rate_targets(vectors, problem.links, lengths, order, parents, walked, running)
        draws = (np.arange(self._per_tree) + phase) * (running[-1] / self._per_tree)
        ranks = np.unique(np.searchsorted(running, draws, side="right"))
        return parents, source, order[ranks[(ranks > 0) & (ranks < count)]]

    def route(
        self, vectors: np.ndarray, lengths: np.ndarray, loads: np.ndarray, trees: int, room: int
    ) -> Bundle:
        """Return violated paths from up to `trees` sources, with about `room` hops in all."""
        problem, found, grown = self._problem, 0, 0
        diameter = 4 * float(np.square(vectors).sum(axis=1).max())
        prices, tolls = self._prices(lengths, loads, trees * self._per_tree, diameter)
        most, self._arcs[:, _PRICE] = trees * self._per_tree, prices[self._arc_links]
        space = np.zeros(most + 1, np.int64), np.empty(2 * room, np.uint32)
        bundle = Bundle(*space, np.empty((most, 2), np.uint32))
        sources = self._rng.choice(problem.n, min(trees, problem.n), replace=False).tolist()
        starts = list(zip(sources, self._rng.random(len(sources)).tolist(), strict=True))
        grow, wanted = partial(self._tree, vectors, lengths), 0
        while grown < len(starts) and found == wanted and not (grown and self._budget.expired()):
            for tree in self._budget.pool.map(grow, starts[grown : grown + self._batch]):
                found = _trace_paths(
                    problem.links, *tree, tolls, self._link_arcs, self._arcs, found, *bundle
                )
                grown, wanted = grown + 1, wanted + tree[2].size
                self._budget.spend(self.work_per_tree)
        used = int(bundle.offsets[found])
        fitting = self._per_tree * min(4.0, room * grown / trees / max(used, 1))
        self._per_tree = min(max(round(fitting), 1), problem.n)
        return Bundle(bundle.offsets[: found + 1], bundle.hops[:used], bundle.ends[:found])
