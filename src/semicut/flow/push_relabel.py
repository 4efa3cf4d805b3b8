"""Degree-bounded maximum flow by push-relabel.

Terminals are not vertices of the network: a source starts with an excess and a sink with a
deficit. Flow is stored once per arc and is antisymmetric, so no residual graph is built.
"""

from collections.abc import Callable

import numpy as np

from semicut.graph import Csr
from semicut.runtime.jit import kernel, prefetch, subroutine

#: Told the arcs visited after each bounded chunk of work. It may raise to abandon the work.
Spend = Callable[[int], None]

#: An excess below this share of the mean terminal capacity is rounding error.
DUST = 1e-11
#: Labels are recomputed after discharges that cost this share of one pass over the graph.
RELABEL_PERIOD = 1.0
#: The label of a vertex that can reach no sink.
DEAD = np.iinfo(np.int32).max
_UNSEEN = -1


@kernel
def pair_arcs(
    indptr: np.ndarray, indices: np.ndarray, cursor: np.ndarray, reverse: np.ndarray
) -> bool:
    """Fill `reverse` with each arc's opposite; fail unless the rows are sorted."""
    for tail in range(indptr.size - 1):
        for arc in range(indptr[tail], indptr[tail + 1]):
            opposite = cursor[indices[arc]]
            if indices[opposite] != tail:
                return False
            reverse[arc] = opposite
            cursor[indices[arc]] = opposite + 1
    return True


@kernel
def _relabel_all(
    indptr: np.ndarray,
    indices: np.ndarray,
    capacity: np.ndarray,
    flow: np.ndarray,
    excess: np.ndarray,
    dust: float,
    labels: np.ndarray,
    queue: np.ndarray,
) -> tuple[int, np.int64]:
    """Set `labels` to distances from the deficits, and list the excesses in `queue`.

    Returns how many were listed, nearest first, and the arcs visited. The search stops once it
    has met every excess; otherwise all that it did not reach can never reach a deficit.
    """
    n = labels.size
    end = waiting = 0
    for vertex in range(n):
        if labels[vertex] != DEAD:
            labels[vertex] = _UNSEEN
            waiting += excess[vertex] > dust
            if excess[vertex] < -dust:
                labels[vertex] = 0
                queue[end] = vertex
                end += 1
    complete = waiting == 0
    begin = depth = 0
    work = np.int64(n)
    while begin < end and (complete or waiting > 0):
        vertex = queue[begin]
        begin += 1
        if begin + 4 < end:
            prefetch(indices, indptr[queue[begin + 4]])
            prefetch(flow, indptr[queue[begin + 4]])
        depth = labels[vertex] + 1
        work += np.int64(indptr[vertex + 1] - indptr[vertex])
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            head = indices[arc]
            if labels[head] == _UNSEEN and (capacity[arc] if capacity.size else 1.0) > -flow[arc]:
                labels[head] = depth
                queue[end] = head
                end += 1
                waiting -= excess[head] > dust
    beyond = DEAD if begin == end else depth
    for vertex in range(n):
        if labels[vertex] == _UNSEEN:
            labels[vertex] = beyond
    active = 0
    for place in range(end):
        if excess[queue[place]] > dust:
            queue[active] = queue[place]
            active += 1
    return active, work


@kernel
def _discharge(
    indptr: np.ndarray,
    indices: np.ndarray,
    capacity: np.ndarray,
    reverse: np.ndarray,
    flow: np.ndarray,
    excess: np.ndarray,
    dust: float,
    labels: np.ndarray,
    queue: np.ndarray,
    active: int,
    budget: int,
) -> int:
    """Push excesses downhill, first in first out, for about `budget` arcs; return how many.

    The ring `queue` is read backwards, so that the farthest excess moves first and gathers
    the others on its way.
    """
    n = labels.size
    read, write = active - 1, n - 1
    work = 0
    while active > 0 and work < budget:
        vertex = queue[read]
        read = read - 1 if read > 0 else n - 1
        active -= 1
        if active > 4 and read >= 4:
            ahead = indptr[queue[read - 4]]
            prefetch(indices, ahead)
            prefetch(flow, ahead)
            prefetch(reverse, ahead)
        left, label = excess[vertex], labels[vertex]
        while left > dust and label < n:
            lowest = n
            for arc in range(indptr[vertex], indptr[vertex + 1]):
                work += 1
                head = indices[arc]
                limit = capacity[arc] if capacity.size else 1.0
                room = limit - flow[arc]
                if labels[head] >= label:
                    lowest = min(lowest, labels[head] if room > 0 else n)
                elif room > 0:
                    amount = min(room, left)
                    flow[arc] = limit if amount == room else flow[arc] + amount
                    flow[reverse[arc]] = -flow[arc]
                    left -= amount
                    before = excess[head]
                    excess[head] = before + amount
                    if before <= dust < before + amount:
                        queue[write] = head
                        write = write - 1 if write > 0 else n - 1
                        active += 1
                    if left <= dust:
                        break
            if left > dust:
                label = lowest + 1
        excess[vertex] = left
        labels[vertex] = label if label < n else DEAD
    return work


@subroutine
def route_excess(
    csr: Csr,
    reverse: np.ndarray,
    flow: np.ndarray,
    excess: np.ndarray,
    dust: float,
    labels: np.ndarray,
    queue: np.ndarray,
) -> int:
    """Do what `Network.push` does in one call, for a small network. Returns the arcs visited."""
    indptr, indices, capacity, _ = csr
    for vertex in range(labels.size):
        labels[vertex] = 0
    period, visited = int(RELABEL_PERIOD * (indices.size + labels.size)) + 64, 0
    while True:
        active, work = _relabel_all(indptr, indices, capacity, flow, excess, dust, labels, queue)
        visited += work
        if active == 0:
            return visited
        visited += _discharge(
            indptr, indices, capacity, reverse, flow, excess, dust, labels, queue, active, period
        )


class Network:
    """An undirected graph whose edge weights are capacities, and one flow in it.

    Takes 12 bytes an arc. The flow is a maximum preflow: what could not reach a sink stays
    where it stuck, which neither the minimum cut nor the paths mind.

    Examples
    --------
    >>> from semicut.graph import from_edges
    >>> network = Network(from_edges(3, [0, 1], [1, 2], [5.0, 2.0]).csr, lambda arcs: None)
    >>> network.solve(np.array([4.0, 0.0, -4.0]))
    2.0
    >>> network.sink_side().tolist()
    [0, 0, 1]
    """

    def __init__(self, csr: Csr, spend: Spend) -> None:
        self.csr, self.spend = csr, spend
        self.reverse = np.empty(csr.arcs, np.uint32)
        if not self._paired():
            rows = np.repeat(np.arange(csr.n), np.diff(csr.indptr))
            order = np.lexsort((csr.indices, rows))
            weights = csr.weights[order] if csr.weights.size else csr.weights
            self.csr = csr._replace(indices=csr.indices[order], weights=weights)
            if not self._paired():
                raise ValueError("the graph is not symmetric")
        self.flow = np.zeros(csr.arcs)
        #: What each source offers (positive) and each sink takes (negative).
        self.terminals = np.zeros(csr.n)
        self.dust = 0.0
        self.excess = np.zeros(csr.n)
        self._labels = np.zeros(csr.n, np.int32)
        self._queue = np.empty(csr.n, np.uint32)

    def _paired(self) -> bool:
        return bool(pair_arcs(*self.csr[:2], self.csr.indptr.copy(), self.reverse))

    def solve(self, terminals: np.ndarray) -> float:
        """Route as much as possible from positive to negative `terminals`; return how much."""
        for array in (self.flow, self.terminals, self.excess):
            array.fill(0.0)
        return self.grow(terminals)

    def grow(self, terminals: np.ndarray) -> float:
        """Like `solve`, from the present flow. No terminal may shrink or change its sign."""
        if terminals.shape != self.terminals.shape:
            raise ValueError(f"terminals have shape {terminals.shape}, expected ({self.csr.n},)")
        supply = terminals - self.terminals
        self.terminals[:] = terminals
        self.dust = DUST * float(np.abs(terminals).mean())
        self.push(supply)
        return float(self.absorbed().sum())

    def push(self, supply: np.ndarray) -> None:
        """Add `supply`, of either sign, to the excesses, and route all that can be routed."""
        self.excess += supply
        self._labels.fill(0)
        state = self.flow, self.excess, self.dust, self._labels, self._queue
        period = int(RELABEL_PERIOD * (self.csr.arcs + self.csr.n)) + 64
        while True:
            active, work = _relabel_all(*self.csr[:3], *state)
            self.spend(work)
            if active == 0:
                return
            self.spend(_discharge(*self.csr[:3], self.reverse, *state, active, period))

    def balance(self) -> np.ndarray:
        """Return what each source offers, and minus what each sink has taken."""
        return np.maximum(self.terminals, 0.0) - self.absorbed()

    def absorbed(self) -> np.ndarray:
        """Return what each sink has taken."""
        return np.maximum(np.minimum(self.excess, 0.0) - self.terminals, 0.0)

    def sink_side(self) -> np.ndarray:
        """Return a minimum cut: 1 where a vertex can still send flow to a sink."""
        return (self._labels != DEAD).view(np.uint8)
