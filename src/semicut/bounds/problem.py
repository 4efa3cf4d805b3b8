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
#: A graph is like a mesh if its cut holds less than this share of the weight, over √(k - 1).
_MESH_SHARE = 0.03
_LEAST_MESH = 500
_HUGE_LINKS, _TILE_BITS = 2_000_000, 16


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
    """Minimise Σ weights·|v_i - v_j|² over links, with |Σ w_i·v_i|² at most `spread`.

    For "balanced" the v_i are unit vectors. For "sparsest" they have mean 0 and variance 1.
    Vertices are numbered by their place in `order`.
    """

    instance: Instance
    kind: str
    limits: tuple[float, ...]
    cap: float
    order: np.ndarray
    meshlike: bool
    #: Pairs that a path may hop between: the edges, or all pairs of a tiny graph.
    links: np.ndarray
    weights: np.ndarray
    w: np.ndarray
    spread: float
    #: The most of the vectors' variance that one direction can hold.
    fullest: float
    #: The objective at the known cut, which no bound can exceed.
    ceiling: float
    #: A bound this close to the ceiling is as good as any: with whole weights it rounds up.
    negligible: float

    @property
    def balanced(self) -> bool:
        return self.kind == "balanced"

    @property
    def parts(self) -> int:
        return len(self.limits)

    @property
    def apart(self) -> float:
        """The squared distance between two parts."""
        return 2 * self.parts / (self.parts - 1)

    @property
    def huge(self) -> bool:
        return len(self.links) > _HUGE_LINKS

    @property
    def all_pairs(self) -> bool:
        return self.n <= _ALL_PAIRS_LIMIT

    @property
    def n(self) -> int:
        return self.w.size

    @cached_property
    def total(self) -> float:
        return float(self.w.sum())

    @cached_property
    def degrees(self) -> np.ndarray:
        tails, heads = self.links.T
        return np.bincount(tails, self.weights, self.n) + np.bincount(heads, self.weights, self.n)

    @cached_property
    def roots(self) -> np.ndarray:
        """Rows are stored stretched by these, which preconditions the descent."""
        masses = self.degrees + self.ceiling * (self.w / self.total + 0.01 / self.n)
        return np.sqrt(masses).astype(np.float32)[:, None]

    @cached_property
    def ranks(self) -> np.ndarray:
        """Each of the instance's vertices' number here."""
        return np.argsort(self.order, kind="stable")

    @cached_property
    def capacities(self) -> np.ndarray:
        """The weights, raised where they are too small to set the size of a step."""
        typical = min(self.ceiling / self.apart, float(np.median(self.weights[self.weights > 0])))
        return np.where(self.weights > 0, np.maximum(self.weights, typical / 100), typical)

    @cached_property
    def cut_links(self) -> float:
        """About how many links the known cut has."""
        return self.ceiling / self.apart / float(self.capacities.mean())

    @cached_property
    def arcs(self) -> tuple[np.ndarray, ...]:
        """The links in compressed rows: offsets, heads, and each arc's link."""
        numbers = np.tile(np.arange(1, len(self.links) + 1, dtype=np.int32), 2)
        ends = self.links[:, ::-1].T.ravel(), self.links.T.ravel()
        rows = sparse.csr_array((numbers, ends), (self.n, self.n))
        return tuple(part.astype(np.uint32) for part in (rows.indptr, rows.indices, rows.data - 1))

    def bound(self, y: np.ndarray, z: float) -> float:
        """Return what feasible multipliers prove, in the units of `ceiling`."""
        return float(y.sum()) - (z * self.spread if self.balanced else 0.0)

    def bundle(self, paths: Paths, room: int) -> Bundle:
        """Return those of `paths` that keep to links, the heaviest first, up to `room` hops."""
        sizes = np.diff(paths.offsets) - 1
        order = np.argsort(-paths.amounts, kind="stable")
        keep = np.zeros(sizes.size, bool)
        keep[order[np.cumsum(sizes[order]) <= room]] = True
        keep &= sizes > 1
        if not keep.any():
            return Bundle.empty()
        vertices, sizes = self.ranks[paths.vertices[np.repeat(keep, sizes + 1)]], sizes[keep]
        last = np.cumsum(sizes + 1) - 1
        tails, heads = np.delete(vertices, last), np.delete(vertices, last - sizes)
        wanted = np.minimum(tails, heads) * self.n + np.maximum(tails, heads)
        keys = self.links[:, 0].astype(np.int64) * self.n + self.links[:, 1]
        rising = np.argsort(keys, kind="stable")
        hops = rising[np.minimum(np.searchsorted(keys[rising], wanted), keys.size - 1)]
        ends = np.column_stack([vertices[last - sizes], vertices[last]]).astype(np.uint32)
        whole = Bundle(np.concatenate([[0], np.cumsum(sizes)]), hops.astype(np.uint32), ends)
        return whole.select(np.logical_and.reduceat(keys[hops] == wanted, whole.offsets[:-1]))


def _in_bands(
    tails: np.ndarray, heads: np.ndarray, weights: np.ndarray, n: int
) -> tuple[np.ndarray, ...]:
    """Return an order that keeps neighbours close in memory, and the edges under it."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    order = reverse_cuthill_mckee(sparse.csr_array((np.ones(tails.size), (tails, heads)), (n, n)))
    tails, heads = np.sort(np.argsort(order)[[tails, heads]], axis=0)
    edges = np.argsort(tails * n + heads)
    return order, tails[edges], heads[edges], weights[edges]


def pose(instance: Instance, kind: str, limits: tuple[float, ...], sides: np.ndarray) -> Problem:
    """State the problem of proving that no cut is much better than the parts `sides`."""
    tails, heads, n, parts = instance.tails, instance.heads, sides.size, len(limits)
    cut = math.fsum(instance.weights[sides[tails] != sides[heads]])
    w, spread, heaviest = balance_terms(instance, kind, limits)
    if kind == "sparsest":
        lighter, heavier = sorted((np.bincount(sides, w, 2) / max(w.sum(), 0.5)).tolist())
        cut = min(cut / (4 * lighter * heavier), 1e200) if lighter > 0 else 0.0
    # A cut with a heavier edge is worse than `sides` anyway, and the cap evens out the scales.
    cap = 2 * cut
    weights, unit = edge_weights(instance, cap)
    order, apart = np.arange(n), 2 * parts / (parts - 1)
    meshlike = (
        n >= _LEAST_MESH and cut / float(unit) < _MESH_SHARE * (parts - 1) ** 0.5 * weights.sum()
    )
    if meshlike:
        order, tails, heads, weights = _in_bands(tails, heads, weights, n)
    elif tails.size > _HUGE_LINKS:
        # The rows of one tile of heads stay in the cache while all tails go by.
        edges = np.argsort((heads >> _TILE_BITS).astype(np.uint16), kind="stable")
        tails, heads, weights = tails[edges], heads[edges], weights[edges]
    elif n <= _ALL_PAIRS_LIMIT:
        table = np.zeros((n, n))
        table[tails, heads] = weights
        # Nothing limits the vector of a weightless vertex in a sparsest cut, except its edges.
        held = (w > 0) | (kind == "balanced")
        tails, heads = np.nonzero(np.triu(np.outer(held, held) | (table > 0), 1))
        weights = table[tails, heads]
    links = np.column_stack([tails, heads]).astype(np.uint32)
    ceiling = apart * cut / float(unit)
    whole = kind == "balanced" and np.all(instance.weights == np.floor(instance.weights))
    negligible = max(1e-4 * ceiling, apart / 2 / float(unit) if whole else 0.0)
    fullest = float(heaviest) / max(w.sum(), 0.5) * apart / 2
    terms = links, weights, w[order], float(spread), fullest, ceiling, negligible
    return Problem(instance, kind, limits, cap, order, bool(meshlike), *terms)
