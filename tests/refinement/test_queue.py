import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from semicut.refinement.queue import clear, new_queue, push, remove, top
from semicut.runtime.jit import kernel


@kernel
def drained(vertices, gains, unit):
    """Push in turn, to the side of a vertex's parity; empty side 0 in order; clear side 1."""
    queue, order = new_queue(np.zeros((40, 4), np.int32), unit), []
    for place in range(vertices.size):
        push(queue, vertices[place] % 2, vertices[place], gains[place])
    while top(queue, 0) >= 0:
        order.append(top(queue, 0))
        remove(queue, order[-1])
    clear(queue)
    return order, top(queue, 1), queue.links[:, 2].any()


@settings(derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.tuples(st.integers(0, 39), st.integers(-16, 16)), min_size=1),
    st.integers(-200, 200),
)
def test_whole_gains_leave_highest_first_and_the_last_pushed_among_equals(pushes, power):
    vertices, gains = np.array(pushes).T.copy()
    latest = {vertex: (gain, turn) for turn, (vertex, gain) in enumerate(pushes) if vertex % 2 == 0}
    expected = sorted(latest, key=latest.get, reverse=True)
    assert drained(vertices, gains * 2.0**power, 2.0**power) == (expected, -1, False)


def test_real_gains_are_told_apart_to_an_eighth_over_many_decades():
    sizes = np.geomspace(1e-5, 1e10, 10)
    gains = np.append(sizes, 1.13 * sizes) * np.tile([1, -1], 10)
    assert drained(np.arange(0, 40, 2), gains, 1.0)[0] == (2 * np.argsort(-gains)).tolist()
