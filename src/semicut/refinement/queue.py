"""Two gain queues over one set of vertices, for real gains: buckets on a logarithmic scale.

Eight buckets share a doubling, so whole gains up to 16 are exact. A bucket is a stack, which
makes a search go on where it last moved. A bitmap of two levels finds the highest one.
"""

from typing import NamedTuple

import numpy as np

from semicut.runtime.jit import inline, kernel, signed

_BUCKETS, _WORDS = 1024, 32
#: Gains below this share of the unit count as 0.
_RESOLUTION = 2.0**-24
# The columns of `links`. A slot is 0 while the vertex is not queued; the flag is the caller's.
_NEXT, _PREVIOUS, SLOT, FLAG = range(4)


class Queue(NamedTuple):
    #: A row of four int32 for each vertex, zero at first. Queues of disjoint vertices share it.
    links: np.ndarray
    heads: np.ndarray
    #: A bit for each bucket that may be filled, and then for each side one for each such word.
    filled: np.ndarray
    scale: float


@kernel
def new_queue(links: np.ndarray, unit: float) -> Queue:
    heads = np.empty(2 * _BUCKETS, np.int32)
    for slot in range(heads.size):
        heads[slot] = -1
    return Queue(links, heads, np.zeros(2 * _WORDS + 2, np.int64), 1 / (unit * _RESOLUTION))


@inline
def _exponent(value: float, digits: int) -> int:
    """Return the binary logarithm of `value`, rounded down, with `digits` fractional bits."""
    return (signed(np.float64(value).view(np.int64)) >> (52 - digits)) - (1023 << digits)


@inline
def bucket_of(queue: Queue, gain: float) -> int:
    step = min(_exponent(abs(gain) * queue.scale + 1.0, 3), _BUCKETS // 2 - 1)
    return _BUCKETS // 2 + (step if gain > 0 else -step)


@inline
def remove(queue: Queue, vertex: int) -> None:
    links = queue.links
    following, previous = links[vertex, _NEXT], links[vertex, _PREVIOUS]
    if previous >= 0:
        links[np.uint32(previous), _NEXT] = following
    else:
        queue.heads[np.uint32(links[vertex, SLOT])] = following
    if following >= 0:
        links[np.uint32(following), _PREVIOUS] = previous
    links[vertex, SLOT] = 0


@inline
def push(queue: Queue, side: int, vertex: int, gain: float) -> None:
    """Queue a vertex, or give it a new gain."""
    links, slot = queue.links, np.uint32(side * _BUCKETS + bucket_of(queue, gain))
    if links[vertex, SLOT]:
        remove(queue, vertex)
    following = queue.heads[slot]
    links[vertex, _NEXT], links[vertex, _PREVIOUS], links[vertex, SLOT] = following, -1, slot
    queue.heads[slot] = vertex
    if following >= 0:
        links[np.uint32(following), _PREVIOUS] = vertex
    else:
        word = signed(slot) >> 5
        queue.filled[word] |= 1 << (signed(slot) & 31)
        queue.filled[2 * _WORDS + side] |= 1 << (word & 31)


@inline
def top(queue: Queue, side: int) -> int:
    """Return the vertex last queued among those of the highest gain, or -1."""
    filled = queue.filled
    while filled[2 * _WORDS + side]:
        word = side * _WORDS + _exponent(float(filled[2 * _WORDS + side]), 0)
        while filled[word]:
            bit = _exponent(float(filled[word]), 0)
            if queue.heads[32 * word + bit] >= 0:
                return signed(queue.heads[32 * word + bit])
            filled[word] ^= 1 << bit
        filled[2 * _WORDS + side] ^= 1 << (word & 31)
    return -1


@inline
def clear(queue: Queue) -> None:
    for side in range(2):
        while top(queue, side) >= 0:
            vertex = top(queue, side)
            queue.heads[queue.links[vertex, SLOT]] = -1
            while vertex >= 0:
                queue.links[vertex, SLOT] = 0
                vertex = signed(queue.links[vertex, _NEXT])
