"""A maximum flow whose terminals may grow, and the search for a balanced minimum cut."""

import numpy as np

from semicut.jit import kernel, signed

#: In `owner` and `reach`: neither the source's (0) nor the sink's (1).
FREE = 2
_ARCS_PER_CALL = 50_000_000


@kernel
def augment(
    starts: np.ndarray,
    ends: np.ndarray,
    arcs: np.ndarray,
    residual: np.ndarray,
    owner: np.ndarray,
    enough: float,
    tiny: float,
    work: np.ndarray,
) -> tuple[float, int, bool]:
    """Add flow from owner 0 to owner 1, in phases along shortest paths to any sink.

    Stops at `enough`. Returns the flow added, the arcs visited and whether it is finished.
    """
    depth, cursor, queue = work[0], work[1], work[2]
    flow, visited = 0.0, 0
    while flow < enough and visited < _ARCS_PER_CALL:
        count = 0
        for node in range(owner.size):
            depth[node], cursor[node], queue[count] = owner[node] == 1, starts[node], node
            count += owner[node] == 1
        scanned, reached = 0, False
        while scanned < count:
            node = queue[scanned]
            scanned += 1
            if owner[node] == 0:
                reached = True
                continue
            further = depth[node] + 1
            visited += signed(ends[node] - starts[node])
            for arc in range(starts[node], ends[node]):
                head = arcs[arc, 0]
                fresh = (depth[head] == 0) & (residual[arcs[arc, 1]] > tiny)
                depth[head] = further if fresh else depth[head]
                queue[count] = head
                count += fresh
        if not reached:
            return flow, visited, True
        for source in range(owner.size):
            if owner[source] != 0 or depth[source] == 0:
                continue
            node, length = source, 0
            while True:
                if owner[node] == 1:
                    amount = np.inf
                    for step in range(length):
                        amount = min(amount, residual[queue[step]])
                    for step in range(length - 1, -1, -1):
                        residual[queue[step]] -= amount
                        residual[arcs[queue[step], 1]] += amount
                        length = step if residual[queue[step]] <= tiny else length
                    flow += amount
                else:
                    arc, nearer = signed(cursor[node]), depth[node] - 1
                    while arc < ends[node] and (
                        depth[arcs[arc, 0]] != nearer
                        or residual[arc] <= tiny
                        or owner[arcs[arc, 0]] == 0
                    ):
                        arc += 1
                    visited += 1 + arc - signed(cursor[node])
                    cursor[node] = arc
                    if arc < ends[node]:
                        queue[length] = arc
                        length += 1
                    elif length == 0:
                        break
                    else:
                        depth[node] = 0
                        length -= 1
                node = signed(arcs[queue[length - 1], 0]) if length else source
    return flow, visited, flow >= enough


@kernel
def settle(
    starts: np.ndarray,
    ends: np.ndarray,
    arcs: np.ndarray,
    residual: np.ndarray,
    owner: np.ndarray,
    node_weights: np.ndarray,
    needs: np.ndarray,
    total: float,
    tiny: float,
    claims: int,
    reach: np.ndarray,
    queue: np.ndarray,
) -> int:
    """Look for a minimum cut whose sides weigh at least `needs`, given a maximum flow.

    Returns the side that is marked in `reach` if there is one. Otherwise the needier terminal
    claims nodes in `owner`, and the result is -1, or -2 if none is left.
    """
    nodes = owner.size
    held = np.zeros(2)
    cursors = np.zeros(2, dtype=np.int64)
    for node in range(nodes):
        reach[node] = owner[node]
    turn = 0
    while True:
        count = 0
        side = turn if turn < 2 else signed(needs[1] - held[1] > needs[0] - held[0])
        if turn < 2:
            for node in range(nodes):
                queue[count] = node
                count += owner[node] == side
        else:
            # A node that neither terminal reaches can be claimed without raising the flow.
            while count == 0 and cursors[side] < nodes:
                node = nodes - 1 - cursors[side] if side else cursors[side]
                cursors[side] += 1
                if reach[node] == FREE:
                    reach[node], queue[0], count = side, node, 1
            if count == 0:
                break
        turn += 1
        scanned = 0
        while scanned < count:
            node = queue[scanned]
            scanned += 1
            held[side] += node_weights[node]
            for arc in range(starts[node], ends[node]):
                head = arcs[arc, 0]
                if reach[head] == FREE and residual[arcs[arc, 1] if side else arc] > tiny:
                    reach[head], queue[count] = side, head
                    count += 1
        if held[side] >= needs[side] and total - held[side] >= needs[1 - side]:
            return side
    outcome = -2
    for place in range(nodes):
        node = nodes - 1 - place if side else place
        if reach[node] == side:
            owner[node] = side
        elif claims > 0 and owner[node] == FREE:
            owner[node], outcome = side, -1
            claims -= 1
    return outcome
