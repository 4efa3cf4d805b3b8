"""A cut problem in the verifier's units, and the bundles of paths that tighten its relaxation."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from semicut.certificate import Instance
from semicut.certificate.verifier import balance_terms, edge_weights
from semicut.flow.paths import Paths

#: Up to this many vertices, a path may hop between any two, which gives every triangle inequality.
_ALL_PAIRS_LIMIT = 40


class Bundle(NamedTuple):
    """Path p leads from `ends[p, 0]` to `ends[p, 1]` by links `hops[offsets[p]:offsets[p + 1]]`."""

    offsets: np.ndarray
    hops: np.ndarray
    ends: np.ndarray

    @classmethod
    def empty(cls) -> "Bundle":
        return cls(np.zeros(1, np.int64), np.empty(0, np.uint32), np.empty((0, 2), np.uint32))

    @property
    def size(self) -> int:
        return self.offsets.size - 1

    @property
    def sizes(self) -> np.ndarray:
        return np.diff(self.offsets)

    def select(self, keep: np.ndarray) -> "Bundle":
        sizes = self.sizes
        offsets = np.concatenate([[0], np.cumsum(sizes[keep])])
        return Bundle(offsets, self.hops[np.repeat(keep, sizes)], self.ends[keep])

    def join(self, other: "Bundle") -> "Bundle":
        offsets = np.concatenate([self.offsets, other.offsets[1:] + self.offsets[-1]])
        hops = np.concatenate([self.hops, other.hops])
        return Bundle(offsets, hops, np.concatenate([self.ends, other.ends]))

    def vertices(self, links: np.ndarray) -> np.ndarray:
        """Return each path's vertices in turn: crossing a link is an XOR with both its ends."""
        steps = (links[:, 0] ^ links[:, 1])[self.hops]
        jumps = self.ends[:, 0].copy()
        jumps[1:] ^= self.ends[:-1, 1]
        return np.bitwise_xor.accumulate(np.insert(steps, self.offsets[:-1], jumps))


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise Σ weights·|v_i - v_j|² over links, with |Σ w_i·v_i| at most `spread`.

    For "balanced" the v_i are unit vectors. For "sparsest" they have mean 0 and variance 1.
    """

    instance: Instance
    kind: str
    side_limit: float
    cap: float
    #: Pairs that a path may hop between, sorted: the edges, or all pairs of a tiny graph.
    links: np.ndarray
    weights: np.ndarray
    w: np.ndarray
    spread: float
    #: The objective at the known cut, which no bound can exceed.
    ceiling: float
    #: A bound this close to the ceiling is as good as any: with whole weights it rounds up.
    negligible: float

    @property
    def balanced(self) -> bool:
        return self.kind == "balanced"

    @property
    def n(self) -> int:
        return self.w.size

    @cached_property
    def total(self) -> float:
        return float(self.w.sum())

    @cached_property
    def degrees(self) -> np.ndarray:
        return np.bincount(self.links.ravel(), np.repeat(self.weights, 2), self.n)

    @cached_property
    def capacities(self) -> np.ndarray:
        """The weights, raised where they are too small to set the size of a step."""
        typical = min(self.ceiling / 4, float(np.median(self.weights[self.weights > 0])))
        return np.where(self.weights > 0, np.maximum(self.weights, typical / 100), typical)

    @cached_property
    def arcs(self) -> tuple[np.ndarray, ...]:
        """The links in compressed rows: offsets, heads, and each arc's link."""
        numbers = np.tile(np.arange(1, len(self.links) + 1, dtype=np.int32), 2)
        ends = self.links[:, ::-1].T.ravel(), self.links.T.ravel()
        rows = sparse.csr_array((numbers, ends), (self.n, self.n))
        return tuple(part.astype(np.uint32) for part in (rows.indptr, rows.indices, rows.data - 1))

    def bound(self, y: np.ndarray, z: float) -> float:
        """Return what feasible multipliers prove, in the units of `ceiling`."""
        return float(y.sum()) - (z * self.spread**2 if self.balanced else 0.0)

    def bundle(self, paths: Paths, room: int) -> Bundle:
        """Return those of `paths` that keep to links, the heaviest first, up to `room` hops."""
        sizes = np.diff(paths.offsets) - 1
        order = np.argsort(-paths.amounts, kind="stable")
        keep = np.zeros(sizes.size, bool)
        keep[order[np.cumsum(sizes[order]) <= room]] = True
        keep &= sizes > 1
        if not keep.any():
            return Bundle.empty()
        vertices, sizes = paths.vertices[np.repeat(keep, sizes + 1)].astype(np.int64), sizes[keep]
        last = np.cumsum(sizes + 1) - 1
        tails, heads = np.delete(vertices, last), np.delete(vertices, last - sizes)
        wanted = np.minimum(tails, heads) * self.n + np.maximum(tails, heads)
        keys = self.links[:, 0].astype(np.int64) * self.n + self.links[:, 1]
        hops = np.minimum(np.searchsorted(keys, wanted), keys.size - 1)
        ends = np.column_stack([vertices[last - sizes], vertices[last]]).astype(np.uint32)
        whole = Bundle(np.concatenate([[0], np.cumsum(sizes)]), hops.astype(np.uint32), ends)
        return whole.select(np.logical_and.reduceat(keys[hops] == wanted, whole.offsets[:-1]))


def pose(instance: Instance, kind: str, side_limit: float, sides: np.ndarray) -> Problem:
    """State the problem of proving that no cut is much better than `sides`."""
    tails, heads, n = instance.tails, instance.heads, sides.size
    cut = math.fsum(instance.weights[sides[tails] != sides[heads]])
    w, spread = balance_terms(instance, kind, side_limit)
    if kind == "sparsest":
        lighter, heavier = sorted((np.bincount(sides, w, 2) / max(w.sum(), 0.5)).tolist())
        cut = min(cut / (4 * lighter * heavier), 1e200) if lighter > 0 else 0.0
    # A cut with a heavier edge is worse than `sides` anyway, and the cap evens out the scales.
    cap = 2 * cut
    weights, unit = edge_weights(instance, cap)
    if n <= _ALL_PAIRS_LIMIT:
        table = np.zeros((n, n))
        table[tails, heads] = weights
        # Nothing limits the vector of a weightless vertex in a sparsest cut, except its edges.
        held = (w > 0) | (kind == "balanced")
        tails, heads = np.nonzero(np.triu(np.outer(held, held) | (table > 0), 1))
        weights = table[tails, heads]
    links = np.column_stack([tails, heads]).astype(np.uint32)
    ceiling = 4 * cut / float(unit)
    whole = kind == "balanced" and np.all(instance.weights == np.floor(instance.weights))
    negligible = max(1e-4 * ceiling, 2 / float(unit) if whole else 0.0)
    terms = links, weights, w, float(spread), ceiling, negligible
    return Problem(instance, kind, side_limit, cap, *terms)
