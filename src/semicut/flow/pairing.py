"""Which source feeds which sink, without walking the paths between them.

Walking each path is quadratic on a long, thin graph. Here every source issues a token instead,
and vertices hand on linked lists of tokens in the order of the flow. The widest arc out of a
vertex takes the rest of its list in one step, however long that is.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from semicut.flow.push_relabel import Network
from semicut.runtime.jit import inline, kernel

#: One call of the kernel visits about this many arcs, or as many as the graph has.
CHUNK = 1 << 12
_NEW, _DONE = -1, -2
_END = -1


class Pairs(NamedTuple):
    """Weighted pairs of vertices, such as the two ends of each path. Pairs may repeat."""

    tails: np.ndarray
    heads: np.ndarray
    amounts: np.ndarray

    def matrix(self, n: int) -> sparse.csr_array:
        """Return the symmetric matrix that holds the total amount of each pair."""
        ends = self.tails.astype(np.int32), self.heads.astype(np.int32)
        one_way = sparse.csr_array((self.amounts, ends), shape=(n, n))
        return one_way + one_way.T


class _Tokens(NamedTuple):
    """Parcels of flow in linked lists, one list a vertex."""

    sources: np.ndarray
    amounts: np.ndarray
    following: np.ndarray
    #: The two ends of each vertex's list, and the amount in it.
    first: np.ndarray
    last: np.ndarray
    held: np.ndarray
    #: Each token that has arrived, and its sink.
    arrivals: np.ndarray
    #: Tokens issued, tokens arrived, and steps taken.
    tally: np.ndarray


@inline
def _issue(tokens: _Tokens, source: int, amount: float) -> int:
    token = tokens.tally[0]
    tokens.tally[0] += 1
    tokens.sources[token], tokens.amounts[token], tokens.following[token] = source, amount, _END
    return token


@inline
def _detach(tokens: _Tokens, vertex: int, amount: float, dust: float) -> tuple[int, int]:
    """Take `amount` from the front of the vertex's list; return the ends of what was taken."""
    front, back, token = np.int64(tokens.first[vertex]), np.int64(_END), tokens.first[vertex]
    while token != _END and amount > dust:
        tokens.tally[2] += 1
        back, after = np.int64(token), tokens.following[token]
        if tokens.amounts[token] > amount + dust:
            rest = _issue(tokens, tokens.sources[token], tokens.amounts[token] - amount)
            tokens.amounts[token], tokens.following[rest] = amount, after
            if after == _END:
                tokens.last[vertex] = rest
            after = np.int32(rest)
        amount -= tokens.amounts[token]
        token = after
    tokens.first[vertex] = token
    if back == _END:
        return _END, _END
    tokens.following[back] = _END
    return int(front), int(back)


@inline
def _attach(tokens: _Tokens, vertex: int, front: int, back: int, amount: float) -> None:
    if front != _END:
        if tokens.first[vertex] == _END:
            tokens.last[vertex] = back
        tokens.following[back] = tokens.first[vertex]
        tokens.first[vertex] = front
        tokens.held[vertex] += amount


@inline
def _hand_on(
    tokens: _Tokens,
    vertex: int,
    arcs: tuple[int, int],
    indices: np.ndarray,
    flow: np.ndarray,
    balance: float,
    dust: float,
) -> None:
    """Share out a vertex's tokens, once all have come, to itself as a sink and to its arcs."""
    needed, widest, most = max(-balance, 0.0), -1, 0.0
    for arc in range(*arcs):
        if flow[arc] > dust:
            needed += flow[arc]
            if flow[arc] > most:
                widest, most = arc, flow[arc]
    own = min(max(balance, 0.0), needed)
    # What came and cannot go on is stuck here.
    _detach(tokens, vertex, tokens.held[vertex] + own - needed, dust)
    if own > dust:
        token = _issue(tokens, vertex, own)
        _attach(tokens, vertex, token, token, own)
    token = _detach(tokens, vertex, -balance, dust)[0]
    while token != _END:
        tokens.arrivals[0, tokens.tally[1]], tokens.arrivals[1, tokens.tally[1]] = token, vertex
        tokens.tally[1] += 1
        token = tokens.following[token]
    if widest >= 0:
        for arc in range(*arcs):
            if flow[arc] > dust and arc != widest:
                front, back = _detach(tokens, vertex, flow[arc], dust)
                _attach(tokens, indices[arc], front, back, flow[arc])
        _attach(tokens, indices[widest], tokens.first[vertex], tokens.last[vertex], most)


@kernel
def _sweep(
    indptr: np.ndarray,
    indices: np.ndarray,
    reverse: np.ndarray,
    flow: np.ndarray,
    balance: np.ndarray,
    dust: float,
    tokens: _Tokens,
    cursor: np.ndarray,
    trail: np.ndarray,
    place: np.ndarray,
    root: int,
    depth: int,
    budget: int,
) -> tuple[int, int]:
    """Search depth first against the flow, cancelling its cycles, and hand on tokens.

    `trail[: depth + 1]` is the search's stack, and `place` each vertex's depth in it. Returns
    the root and depth to resume at.
    """
    while root < balance.size and tokens.tally[2] < budget:
        if depth < 0:
            if place[root] == _DONE:
                root += 1
                continue
            trail[0], place[root], depth = root, 0, 0
        vertex = trail[depth]
        arc, end = cursor[vertex], np.int64(indptr[vertex + 1])
        while arc < end and (flow[arc] >= -dust or place[indices[arc]] == _DONE):
            arc += 1
        tokens.tally[2] += 1 + arc - cursor[vertex]
        cursor[vertex] = arc
        if arc == end:
            arcs = np.int64(indptr[vertex]), end
            _hand_on(tokens, vertex, arcs, indices, flow, balance[vertex], dust)
            place[vertex] = _DONE
            depth -= 1
        elif place[indices[arc]] == _NEW:
            depth += 1
            trail[depth], place[indices[arc]] = indices[arc], depth
        else:
            top, narrowest = depth, np.inf
            for step in range(place[indices[arc]], top + 1):
                if -flow[cursor[trail[step]]] < narrowest:
                    narrowest, depth = -flow[cursor[trail[step]]], step
            for step in range(place[indices[arc]], top + 1):
                tokens.tally[2] += 1
                flow[cursor[trail[step]]] += narrowest
                flow[reverse[cursor[trail[step]]]] -= narrowest
                if step > depth:
                    place[trail[step]] = _NEW
    return root, depth


def pair_terminals(network: Network) -> Pairs:
    """Return sources, sinks and amounts that the network's flow routes all at once.

    The flow's cycles are cancelled on the way, so it can still be grown or decomposed.
    """
    csr, n = network.csr, network.csr.n
    # A token is issued for each source, and split at most once an arc and once a sink or dead end.
    most = int(np.count_nonzero(network.flow > network.dust)) + 3 * n
    sources, following = np.empty((2, most), np.int32)
    first, last, place = np.full((3, n), _END, np.int32)
    arrivals, tally = np.empty((2, most), np.int32), np.zeros(3, np.int64)
    tokens = _Tokens(sources, np.empty(most), following, first, last, np.zeros(n), arrivals, tally)
    search = csr.indptr[:-1].astype(np.int64), np.empty(n, np.int64), place
    state = (
        *csr[:2],
        network.reverse,
        network.flow,
        network.balance(),
        network.dust,
        tokens,
        *search,
    )
    root, depth = 0, -1
    while root < n:
        tally[2] = 0
        root, depth = _sweep(*state, root, depth, max(CHUNK, csr.arcs))
        network.spend(int(tally[2]))
    # In the order of their sinks, the pairs are kinder to the cache.
    order = np.argsort(arrivals[1, : tally[1]], kind="stable")
    arrived = arrivals[0, order]
    return Pairs(sources[arrived], arrivals[1, order], tokens.amounts[arrived])
