"""The two operations on an embedding's rows that take most of a bound's time."""

import numpy as np

from semicut.runtime.jit import inline, signed
from semicut.runtime.vectors import WIDE_RANK, add_scaled, dot, load_wide, store

#: An embedding is a C-ordered float32 array with a multiple of this many columns.
RANK = WIDE_RANK


@inline
def distance(vectors: np.ndarray, tail: int, head: int) -> np.float32:
    """Return the squared distance between two rows."""
    blocks, total = vectors.shape[1] // RANK, np.float32(0)
    for block in range(blocks):
        first, second = signed(tail) * blocks + block, signed(head) * blocks + block
        difference = add_scaled(load_wide(vectors, first), -1.0, load_wide(vectors, second))
        total += dot(difference, difference)
    return total


@inline
def pull(vectors: np.ndarray, tail: int, head: int, weight: float, forces: np.ndarray) -> None:
    """Add one edge's share of Laplacian·vectors to `forces`."""
    blocks = vectors.shape[1] // RANK
    for block in range(blocks):
        first, second = signed(tail) * blocks + block, signed(head) * blocks + block
        difference = add_scaled(load_wide(vectors, first), -1.0, load_wide(vectors, second))
        store(forces, first, add_scaled(load_wide(forces, first), weight, difference))
        store(forces, second, add_scaled(load_wide(forces, second), -weight, difference))
