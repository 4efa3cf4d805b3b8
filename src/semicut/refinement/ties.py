"""What ties a vertex to its own part and to the others: the table from which refiners start."""

import numpy as np

from semicut.graph import Csr
from semicut.runtime.jit import inline, kernel, prefetch, signed, unsigned
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool, row_blocks
from semicut.state.partition import State, Task

# The columns: a vertex's edge weight to its own part, at least that to its target, and at most
# that to any third part. A vertex without a neighbour in another part has its own as its target.
INTERNAL, TOWARD, RIVAL, TARGET = range(4)
LOOKAHEAD = 12


@inline
def survey(
    csr: Csr,
    labels: np.ndarray,
    active: tuple[int, int],
    vertex: int,
    salt: int,
    pull: np.ndarray,
    ties: np.ndarray,
) -> None:
    """Fill a vertex's row, seeing only the `active` range of parts. `salt` breaks ties."""
    start, stop, own = csr.indptr[vertex], csr.indptr[vertex + 1], labels[vertex]
    internal, seen, count = 0.0, pull[pull.size // 2 :], 0
    for arc in range(start, stop):
        part, weight = labels[csr.indices[arc]], csr.weights[arc] if csr.weights.size else 1.0
        if part == own:
            internal += weight
        elif active[0] <= part < active[1]:
            seen[count] = part
            count += pull[unsigned(part)] == 0
            pull[unsigned(part)] += weight
    best, second, target = 0.0, 0.0, signed(own)
    for place in range(count):
        part = signed(seen[place])
        weight = pull[part] * (1.0 + ((part * salt >> 12) & 255) * 1e-12)
        second, pull[part] = max(second, min(best, weight)), 0.0
        target = part if weight > best else target
        best = max(best, weight)
    ties[vertex, INTERNAL], ties[vertex, TOWARD] = internal, best
    ties[vertex, RIVAL], ties[vertex, TARGET] = second, target


@kernel
def new_pull(parts: int) -> np.ndarray:
    """Return the scratch space of `survey`: a sum for each part, and then a list of parts."""
    return np.zeros(2 * parts + 2)


@kernel
def _survey_marked(
    csr: Csr, state: State, marks: np.ndarray, salt: int, ties: np.ndarray, first: int, last: int
) -> int:
    pull, visited = new_pull(state.sizes.size), (last - first) // 8
    marked, count = np.empty(last - first + 1, np.uint32), 0
    for vertex in range(first, last):
        marked[count] = vertex
        count += marks[vertex]
    for place in range(count):
        vertex = marked[place]
        prefetch(csr.indptr, marked[min(place + 2 * LOOKAHEAD, count - 1)])
        prefetch(csr.indices, csr.indptr[marked[min(place + LOOKAHEAD, count - 1)]])
        mix = (signed(vertex) * 40503 + salt) & 0xFFFFFF | 1
        survey(csr, state.labels, (signed(0), state.sizes.size), vertex, mix, pull, ties)
        marks[vertex], state.boundary[vertex] = False, ties[vertex, TOWARD] > 0
        visited += 2 + signed(csr.indptr[vertex + 1] - csr.indptr[vertex])
    return visited


def survey_marked(
    task: Task,
    state: State,
    marks: np.ndarray,
    ties: np.ndarray,
    salt: int,
    monitor: Monitor,
    pool: ThreadPool,
) -> None:
    """Fill the rows of the marked vertices, unmark them, and put right their `state.boundary`."""
    arguments = task.level.csr, state, marks, salt, ties
    blocks = row_blocks(task.level.csr.indptr)
    monitor.visit(sum(pool.map(lambda rows: _survey_marked(*arguments, *rows), blocks)))
