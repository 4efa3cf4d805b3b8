"""Flow refinement: the least cut between two parts inside a band around their boundary.

All beyond the band is tied to a source or a sink. While the minimum cut breaks the balance,
the lighter terminal claims more of the band, from the far edge inwards, and the flow goes on.
"""

from typing import NamedTuple

import numpy as np

from semicut.flow.push_relabel import pair_arcs, route_excess
from semicut.graph import Csr
from semicut.refinement.fm import pair_balance
from semicut.runtime.jit import inline, kernel, next_random, random_below, signed, subroutine
from semicut.state.partition import State, Task, is_fixed, move

#: Neither the source's (0) nor the sink's (1).
_FREE = 2
_ROUNDING = 1e-9


class Band(NamedTuple):
    #: The most of each part's vertices that it holds.
    share: float
    #: A band is narrowed until the work allows so many passes over it.
    passes: float


@kernel
def _collect(
    task: Task,
    state: State,
    part: int,
    seeds: np.ndarray,
    most: int,
    arcs: float,
    nodes: np.ndarray,
    random: int,
) -> np.ndarray:
    """List at most `most` free vertices of a part by distance from the seeds, and mark them."""
    indptr, indices, _, _ = task.level.csr
    found, count, scanned = np.empty(most, np.uint32), 0, 0
    for vertex in seeds:
        if count < most and state.labels[vertex] == part and not is_fixed(task, vertex):
            random = next_random(random)
            other = random_below(random, count + 1)
            found[count] = found[other]
            nodes[vertex], found[other] = 1, vertex
            count += 1
    while scanned < count and arcs > 0:
        vertex = found[scanned]
        scanned += 1
        arcs -= indptr[vertex + 1] - indptr[vertex]
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            head = indices[arc]
            open_to_it = count < most and state.labels[head] == part and not is_fixed(task, head)
            if open_to_it and nodes[head] == 0:
                nodes[head], found[count] = 1, head
                count += 1
    for vertex in found[scanned:count]:
        nodes[vertex] = 0
    return found[:scanned]


@subroutine
def _network(
    task: Task, labels: np.ndarray, pair: tuple[int, int], band: np.ndarray, nodes: np.ndarray
) -> tuple[Csr, np.ndarray, float]:
    """Return the band with sorted rows, its capacities to both terminals, and its present cut.

    `nodes` holds each vertex's place in the band, plus one.
    """
    csr, cut = task.level.csr, 0.0
    indptr, terminals = np.zeros(band.size + 1, np.uint32), np.zeros((2, band.size))
    for node, vertex in enumerate(band):
        inner = 0
        for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
            head, weight = csr.indices[arc], csr.weights[arc] if csr.weights.size else 1.0
            part = labels[head]
            if part == pair[0] or part == pair[1]:
                cut += weight * (part != labels[vertex]) * (0.5 if nodes[head] else 1.0)
                terminals[signed(part == pair[1]), node] += weight * (nodes[head] == 0)
                inner += nodes[head] > 0
        indptr[node + 1] = indptr[node] + inner
    ends, indices = indptr.copy(), np.empty(indptr[-1], np.uint32)
    weights, masses = np.empty(indices.size if csr.weights.size else 0), np.empty(band.size)
    for node, vertex in enumerate(band):
        masses[node] = task.masses[vertex, 0]
        for side in range(2):
            # No better cut crosses an arc this wide, so it serves as infinity.
            terminals[side, node] = min(terminals[side, node], 2 * cut)
        for arc in range(csr.indptr[vertex], csr.indptr[vertex + 1]):
            head = csr.indices[arc]
            if (labels[head] == pair[0] or labels[head] == pair[1]) and nodes[head]:
                indices[ends[nodes[head] - 1]] = node
                if weights.size:
                    weights[ends[nodes[head] - 1]] = min(csr.weights[arc], 2 * cut)
                ends[nodes[head] - 1] += 1
    return Csr(indptr, indices, weights, masses), terminals, cut


@inline
def _balanced_side(
    network: Csr,
    flow: np.ndarray,
    excess: np.ndarray,
    tolerance: float,
    lacking: np.ndarray,
    spare: float,
    reach: np.ndarray,
    queue: np.ndarray,
) -> tuple[int, bool]:
    """Mark in `reach` what each terminal holds, given a maximum preflow.

    Returns a side and whether its marks are a balanced minimum cut; if not, it must claim more.
    `lacking` is the weight that each side needs from the band, and is used up.
    """
    indptr, indices, capacity, node_weights = network
    nodes, lowest, highest, turn = reach.size, 0, reach.size - 1, 0
    for node in range(nodes):
        reach[node] = 0 if excess[node] > tolerance else 1 if excess[node] < -tolerance else _FREE
    while True:
        count, side = 0, turn if turn < 2 else signed(lacking[1] > lacking[0])
        for node in range(nodes if turn < 2 else 0):
            queue[count] = node
            count += reach[node] == side
        # A node that neither terminal reaches can be claimed without raising the flow.
        while turn >= 2 and count == 0:
            if lowest > highest:
                return side, False
            node = highest if side else lowest
            lowest, highest = lowest + 1 - side, highest - side
            if reach[node] == _FREE:
                reach[node], queue[0], count = side, node, 1
        turn, scanned = turn + 1, 0
        while scanned < count:
            node = queue[scanned]
            scanned += 1
            lacking[side] -= node_weights[node]
            for arc in range(indptr[node], indptr[node + 1]):
                room = (capacity[arc] if capacity.size else 1.0) + (2 * side - 1) * flow[arc]
                if reach[indices[arc]] == _FREE and room > tolerance:
                    reach[indices[arc]], queue[count] = side, indices[arc]
                    count += 1
        if -spare <= lacking[side] <= 0:
            return side, True


@subroutine
def _least_balanced_cut(
    network: Csr, terminals: np.ndarray, cut: float, needs: tuple[float, float], work: float
) -> tuple[np.ndarray, int]:
    """Return sides for the band that cut no more than `cut`, or none; and the work."""
    size, arcs = network.vertex_weights.size, network.indices.size
    reverse, flow, excess = np.empty(arcs, np.uint32), np.zeros(arcs), np.empty(size)
    heights, queue = np.empty(size, np.int32), np.empty(size + 1, np.uint32)
    reach, claimed, lacking = np.empty(size, np.uint8), np.zeros(size, np.bool_), np.empty(2)
    pair_arcs(network.indptr, network.indices, network.indptr.copy(), reverse)
    for arc in range(network.weights.size):
        # A contraction sums an edge's two arcs in different orders, and the flow needs them equal.
        network.weights[arc] = network.weights[reverse[arc]]
    demand, spare, claims, visited = 0.0, -needs[0] - needs[1], 1, 4 * (arcs + size)
    for node in range(size):
        excess[node] = terminals[0, node] - terminals[1, node]
        demand, spare = demand + terminals[1, node], spare + network.vertex_weights[node]
    tolerance = _ROUNDING * cut / size
    while visited < 2 * work:
        visited += route_excess(network, reverse, flow, excess, tolerance, heights, queue)
        routed = demand
        for node in range(size):
            routed += min(excess[node], 0.0)
        if routed > cut * (1 + _ROUNDING):
            break
        lacking[0], lacking[1] = needs
        side, found = _balanced_side(network, flow, excess, tolerance, lacking, spare, reach, queue)
        visited += arcs + 2 * size
        if found:
            for node in range(size):
                reach[node] = reach[node] == 1 if side else reach[node] != 0
            return reach, visited
        left = claims
        for place in range(size):
            node = size - 1 - place if side else place
            if left and reach[node] != side and not claimed[node]:
                excess[node] += 2 * cut * (1 - 2 * side)
                demand, claimed[node], left = demand + 2 * cut * side, True, left - 1
        if left == claims:
            break
        claims = 2 * claims + size // 200
    return reach[:0], visited


@inline
def _apply(
    task: Task, state: State, pair: tuple[int, int], band: np.ndarray, sides: np.ndarray
) -> None:
    """Give the band these sides, and leave its former ones in `sides`."""
    indptr, indices, _, _ = task.level.csr
    for node, vertex in enumerate(band):
        if state.labels[vertex] != pair[sides[node]]:
            move(task, state, vertex, pair[sides[node]])
            sides[node], state.boundary[vertex] = 1 - sides[node], True
            for arc in range(indptr[vertex], indptr[vertex + 1]):
                state.boundary[indices[arc]] = True


@subroutine
def cut_band(
    task: Task,
    state: State,
    pair: tuple[int, int],
    seeds: np.ndarray,
    rules: Band,
    nodes: np.ndarray,
    random: int,
    work: float,
) -> int:
    """Recut two parts near the seeds, if that is no worse in cut or balance. Returns the work."""
    halves = [
        _collect(
            task,
            state,
            part,
            seeds,
            int(rules.share * state.sizes[part]),
            work / rules.passes / 2,
            nodes,
            random,
        )
        for part in pair
    ]
    # From the far edge of the first part to the far edge of the second.
    band, held = np.empty(halves[0].size + halves[1].size, np.uint32), np.zeros(2)
    for side, half in enumerate(halves):
        held[side] = state.loads[pair[side], 0]
        for place, vertex in enumerate(half):
            node = halves[0].size + (place if side else -1 - place)
            band[node], nodes[vertex] = vertex, node + 1
            held[side] -= task.masses[vertex, 0]
    network, terminals, cut = _network(task, state.labels, pair, band, nodes)
    for vertex in band:
        nodes[vertex] = 0
    if cut == 0:
        return seeds.size + network.indices.size
    total = state.loads[pair[0], 0] + state.loads[pair[1], 0]
    for side, part in enumerate(pair):
        least = max(task.floors[part, 0], total - task.limits[pair[1 - side], 0])
        held[side] = min(least, state.loads[part, 0]) - held[side]
    sides, visited = _least_balanced_cut(network, terminals, cut, (held[0], held[1]), work)
    if sides.size:
        before = pair_balance(task, state, pair[0], pair[1])[0]
        _apply(task, state, pair, band, sides)
        # The flow saw only the first kind of weight.
        if pair_balance(task, state, pair[0], pair[1])[0] > before + _ROUNDING:
            _apply(task, state, pair, band, sides)
    return visited
