"""Fiduccia–Mattheyses local search with gain buckets, for real weights.

A pass moves vertices one at a time, best gain first, also uphill, and then returns to the
best state that it saw. States compare by overload, then by cut, so a pass also repairs balance.
"""

from typing import NamedTuple

import numpy as np

from semicut.graph import Csr, Limits
from semicut.runtime.jit import inline, kernel, kernel_seed, next_random, random_below, signed
from semicut.runtime.monitor import Monitor
from semicut.state.bisection import Level, Split

# Buckets are exact up to 32 grains, then 16 to a doubling.
_REACH = 320
BUCKETS = 2 * _REACH + 1
# The columns of `links`: a vertex's place in its bucket's list, and whether it is `active`.
_NEXT, _PREVIOUS, _BUCKET, _LISTED = range(4)
_IDLE, _MOVED = -1, -2
_SHUFFLE_WINDOW = 1024
# One call returns after about this many arcs, so that the clock and Ctrl-C are heard.
_ARCS_PER_CALL = 20_000_000


class Rules(NamedTuple):
    #: Side 1 must weigh between these.
    lowest: float
    highest: float
    grain: float
    least_share: float
    patience: int


@inline
def _bucket(gain: float, per_grain: float) -> int:
    bits = signed(np.float64(abs(gain) * per_grain + 16.5).view(np.int64))
    step = min((bits >> 48) - (1027 << 4), _REACH)
    return _REACH + step if gain > 0 else _REACH - step


@inline
def _push(heads: np.ndarray, links: np.ndarray, vertex: int, bucket: int) -> None:
    following = heads[bucket]
    links[vertex, _NEXT], links[vertex, _PREVIOUS], links[vertex, _BUCKET] = following, -1, bucket
    if following >= 0:
        links[following, _PREVIOUS] = vertex
    heads[bucket] = vertex


@inline
def _unlink(heads: np.ndarray, links: np.ndarray, vertex: int) -> None:
    following, previous = links[vertex, _NEXT], links[vertex, _PREVIOUS]
    if previous >= 0:
        links[previous, _NEXT] = following
    else:
        heads[links[vertex, _BUCKET]] = following
    if following >= 0:
        links[following, _PREVIOUS] = previous


@inline
def _overload(second: float, members: int, n: int, lowest: float, highest: float) -> float:
    if members == 0 or members == n:
        return np.inf
    return max(0.0, second - highest, lowest - second)


@inline
def _fill_buckets(
    indptr: np.ndarray,
    cut: tuple[np.ndarray, np.ndarray, np.ndarray],
    active: np.ndarray,
    listed: int,
    per_grain: float,
    heads: np.ndarray,
    links: np.ndarray,
) -> tuple[int, int]:
    """Queue the active vertices that may move; return each side's highest bucket."""
    degrees, sides, external = cut
    for bucket in range(2 * BUCKETS):
        heads[bucket] = -1
    top0, top1 = 0, BUCKETS
    for place in range(listed):
        vertex = signed(active[place])
        links[vertex, _BUCKET] = _IDLE
        if external[vertex] > 0 or indptr[vertex + 1] - indptr[vertex] <= 1:
            bucket = _bucket(2 * external[vertex] - degrees[vertex], per_grain)
            if sides[vertex]:
                bucket += BUCKETS
                top1 = max(top1, bucket)
            else:
                top0 = max(top0, bucket)
            _push(heads, links, vertex, bucket)
    return top0, top1


@inline
def _take_back(csr: Csr, cut: tuple[np.ndarray, np.ndarray, np.ndarray], vertex: int) -> None:
    degrees, sides, external = cut
    side = 1 - signed(sides[vertex])
    sides[vertex] = side
    external[vertex] = degrees[vertex] - external[vertex]
    for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
        head = csr.indices[arc]
        weight = csr.weights[arc] if csr.weights.size else 1.0
        external[head] += weight if sides[head] != side else -weight


@kernel
def search(
    csr: Csr,
    arrays: tuple[np.ndarray, np.ndarray, np.ndarray],
    rules: Rules,
    passes: int,
    state: int,
    scratch: tuple[np.ndarray, np.ndarray, np.ndarray],
) -> tuple[float, float, float, int, int]:
    """Improve `sides` and `external` in place; `arrays` holds them after the degrees.

    Returns the cut at the start (infinite if overloaded), the cut and the overload at the end,
    the arcs visited, and the passes that are still worth making.
    """
    indptr, indices, weights, vertex_weights = csr
    (degrees, sides, external), (links, lists, heads) = arrays, scratch
    lowest, highest, grain, least_share, patience = rules
    n = sides.size
    active, moves = lists[0], lists[1]
    per_grain, tolerance, middle = 1.0 / grain, 1e-9 * grain, (lowest + highest) / 2
    listed, members, visited = 0, 0, n // 4
    second, cut = 0.0, 0.0
    for vertex in range(n):
        # Leaves and isolated vertices are cheap ballast even far from the cut.
        wanted = (external[vertex] > least_share * degrees[vertex]) | (
            indptr[vertex + 1] - indptr[vertex] <= 1
        )
        links[vertex, _BUCKET], links[vertex, _LISTED] = _IDLE, wanted
        active[listed] = vertex
        listed += wanted
        members += signed(sides[vertex])
        second += vertex_weights[vertex] * sides[vertex]
        cut += external[vertex] * sides[vertex]
    overload = _overload(second, members, n, lowest, highest)
    initial = np.inf if overload > 0 else cut

    while passes > 0 and visited < _ARCS_PER_CALL:
        passes -= 1
        for place in range(listed):
            state = next_random(state)
            other = place - random_below(state, min(place + 1, _SHUFFLE_WINDOW))
            active[place], active[other] = active[other], active[place]
        top0, top1 = _fill_buckets(indptr, arrays, active, listed, per_grain, heads, links)
        visited += listed

        first_cut, first_overload = cut, overload
        best_cut, best_second, best_members = cut, second, members
        moved, kept, cursor = 0, 0, 0
        while moved - kept < patience or (overload > 0 and moved - kept < 16):
            while top0 > 0 and heads[top0] < 0:
                top0 -= 1
            while top1 > BUCKETS and heads[top1] < 0:
                top1 -= 1
            from0, from1 = signed(heads[top0]), signed(heads[top1])
            if second > highest or second < lowest or members == 0 or members == n:
                heavy = 1 if members == n or (second > highest and members > 0) else 0
                vertex = from1 if heavy else from0
                while vertex < 0 and cursor < n:
                    # No boundary is left on the heavy side: start a new region.
                    if sides[cursor] == heavy and links[cursor, _BUCKET] == _IDLE:
                        vertex = cursor
                    cursor += 1
            elif from0 < 0 or from1 < 0:
                vertex = max(from0, from1)
            elif top0 == top1 - BUCKETS:
                vertex = from1 if second > middle else from0
            else:
                vertex = from1 if top1 - BUCKETS > top0 else from0
            if vertex < 0:
                break

            if links[vertex, _BUCKET] >= 0:
                _unlink(heads, links, vertex)
            elif not links[vertex, _LISTED]:
                links[vertex, _LISTED], active[listed] = 1, vertex
                listed += 1
            links[vertex, _BUCKET] = _MOVED
            side = 1 - signed(sides[vertex])
            sides[vertex] = side
            second += vertex_weights[vertex] * (2 * side - 1)
            members += 2 * side - 1
            cut += degrees[vertex] - 2 * external[vertex]
            external[vertex] = degrees[vertex] - external[vertex]
            moves[moved] = vertex
            moved += 1
            visited += 3 * signed(indptr[vertex + 1] - indptr[vertex])
            for arc in range(indptr[vertex], indptr[vertex + 1]):
                head = indices[arc]
                weight = weights[arc] if weights.size else 1.0
                external[head] += weight if sides[head] != side else -weight
                if links[head, _BUCKET] == _MOVED:
                    continue
                if links[head, _BUCKET] >= 0:
                    _unlink(heads, links, head)
                elif not links[head, _LISTED]:
                    links[head, _LISTED], active[listed] = 1, head
                    listed += 1
                bucket = _bucket(2 * external[head] - degrees[head], per_grain)
                top0 = max(top0, 0 if sides[head] else bucket)
                bucket += BUCKETS * signed(sides[head])
                top1 = max(top1, bucket)
                _push(heads, links, head, bucket)

            now = _overload(second, members, n, lowest, highest)
            # Among equal cuts prefer the more even one: it leaves room for later moves.
            evener = abs(second - middle) < abs(best_second - middle)
            if now < overload or (
                now == overload and cut < best_cut + (tolerance if evener else -tolerance)
            ):
                overload, best_cut, best_second, best_members = now, cut, second, members
                kept = moved

        for place in range(moved - 1, kept - 1, -1):
            _take_back(csr, arrays, signed(moves[place]))
        cut, second, members = best_cut, best_second, best_members
        if overload == first_overload and cut >= first_cut * (1 - 1e-4) - tolerance:
            passes = 0
    return initial, cut, overload, visited, passes


class FmRefiner:
    """Local search on one level, with its scratch space."""

    def __init__(self, level: Level, limits: Limits, monitor: Monitor) -> None:
        n = level.csr.n
        self._monitor = monitor
        self._level = level
        self._window = level.total - limits.first, float(limits.second), level.grain
        self._scratch = (
            np.empty((n, 4), dtype=np.int32),
            np.empty((2, n + 1), dtype=np.int32),
            np.empty(2 * BUCKETS, dtype=np.int32),
        )

    def improve(
        self,
        split: Split,
        rng: np.random.Generator,
        passes: int,
        patience: int,
        least_share: float = 0.0,
    ) -> Split:
        """Change `split` in place; a pass ends after `patience` moves without a new best.

        With no passes it is only scored, and with no patience only its balance is repaired.
        A vertex waits for a neighbour to move unless over `least_share` of its degree is cut.
        """
        arrays = self._level.degrees, split.sides, split.external
        rules = Rules(*self._window, least_share, patience)
        while True:
            initial, split.value, split.overload, visited, passes = search(
                self._level.csr, arrays, rules, passes, kernel_seed(rng), self._scratch
            )
            self._monitor.visit(visited)
            split.unrefined = initial if split.unrefined is None else split.unrefined
            if passes == 0 or self._monitor.expired():
                return split
