"""An interior that looks at the cross edges, and builds a second, heavier cut that seems lighter.

All sides lie along one line, in an order that keeps the cross edges short, and each is a random
band along it. The cut through the line's middle is the decoy. Its edges are short, so a vector that
changes slowly along the line costs less than the planted cut's, whose edges all jump.
"""

import numpy as np
from scipy import sparse

from semicut.models.sampling import random_band
from semicut.models.side import Interior, Side

_SMOOTHING_PASSES = 30
#: At strength 1, the decoy is heavier than the planted cut by this share.
SURPLUS = 0.5


def line_positions(across: np.ndarray, n: int) -> np.ndarray:
    """Rank the vertices so that cross edges are short. Every side comes to the same ranks."""
    links = sparse.csr_array((np.ones(across.shape[1]), tuple(across)), (n, n))
    counts = np.bincount(across.ravel(), minlength=n)
    ranks = np.random.default_rng(0).permutation(n)
    for _ in range(_SMOOTHING_PASSES):
        # Half a step, or the sides would swap places for ever. Ranking again keeps the vertices
        # from gathering at one point.
        pulled = (ranks + links @ ranks + ranks @ links) / (counts + 1)
        order = np.argsort(ranks + pulled, kind="stable")
        ranks[order] = np.arange(n)
    return ranks


def decoy(side: Side) -> Interior:
    """Choose the band's width so that the middle cut has 1 + strength / 2 times the cross edges."""
    ranks, size = line_positions(side.across, side.n), side.size
    halves = ranks[side.across] < side.n // 2
    wanted = (1 + SURPLUS * side.strength) * side.across.shape[1]
    middle = (wanted - np.count_nonzero(halves[0] != halves[1])) * size / side.n
    distances = np.arange(1, max(size, 2))
    # For each width: the density that gives the degree, and the edges over the middle at that.
    densities = side.degree * size / 2 / np.maximum(np.cumsum(size - distances), 1)
    crossing = densities * np.cumsum(np.minimum(distances, size - distances))
    enough = (densities <= 1) & (crossing >= min(middle, crossing.max()))
    width = int(enough.argmax()) + 1 if enough.any() else distances.size
    band = random_band(size, width, min(densities[width - 1], 1.0), side.rng)
    order = np.argsort(ranks[side.first : side.first + size]).astype(np.int32)
    return Interior(order[band], size)
