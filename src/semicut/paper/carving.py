"""`algorithm:heavy-vertex-removal-procedure`: find dense balls by sampling, and carve them out."""

import math
from typing import NamedTuple

import numpy as np

from semicut.graph.connectivity import linked_groups
from semicut.paper.geometry import ball_weights, nearest, spaced_out, weighted_sample
from semicut.paper.program import Program

#: ρ: two points of a ball of squared radius δ lie within ρ·δ of each other.
REACH = 4.0
#: A ball is weighed on a sample that gives a barely heavy one this many points.
PROBES_PER_BALL = 32
MAX_SAMPLES = 2048
MAX_PROBES = 8192
#: A heavy ball exceeds what the sketch's noise alone would put in it by this many deviations.
DEVIATIONS = 5.0


class Carving(NamedTuple):
    """Pieces around heavy vertices, and the edges that are too long to keep."""

    #: Each vertex's piece, named by a centre in it; -1 in the remainder.
    pieces: np.ndarray
    #: Each carved vertex's own centre; -1 in the remainder.
    centres: np.ndarray
    #: Whether each of the program's edges is at least δ long.
    long_edges: np.ndarray


def probe_count(delta: float) -> int:
    return min(math.ceil(PROBES_PER_BALL / delta**2), MAX_PROBES)


def chance_within(length: float, dimensions: int) -> float:
    """Return the chance that two random unit vectors lie within this squared distance.

    Examples
    --------
    >>> round(chance_within(1.0, 3), 3)
    0.25
    """
    if dimensions == 1:
        return 0.5 if length < 4 else 1.0
    from scipy.special import betainc

    return float(betainc((dimensions - 1) / 2, (dimensions - 1) / 2, min(length / 4, 1.0)))


class Carver:
    """Carves one embedding at the scale δ. The program holds `share` of the whole graph."""

    def __init__(
        self,
        program: Program,
        vectors: np.ndarray,
        lengths: np.ndarray,
        delta: float,
        share: float,
        rng: np.random.Generator,
    ) -> None:
        self._program, self._vectors, self._lengths = program, vectors, lengths
        self._delta, self._rng = delta, rng
        # Without the floor, one vertex of a small graph would be heavy by itself.
        self._heavy_weight = max(delta**2 * program.n / share, 1.5)
        # A sketch crowds even orthogonal vectors together.
        exact = program.settings.exponential == "exact"
        self._noise = 0.0 if exact else chance_within(REACH * delta, program.settings.d)
        self._pieces = np.full(program.n, -1, np.int32)
        self._centres = np.full(program.n, -1, np.int32)

    def find_centres(self, left: np.ndarray) -> np.ndarray:
        """`lemma:procedure-find-heavy-vertices`: return V*, thinned to lie δ apart.

        A vertex is heavy (`definition:heavy-vertex`) if its ρδ-ball holds δ²n of the vertices
        `left`. O(1/δ²) vertices are sampled and weighed on O(1/δ²) others, in O(n + d/δ⁴) time.
        """
        program, vectors, delta = self._program, self._vectors, self._delta
        measure = program.masses[left]
        count = min(math.ceil(program.settings.heavy_samples / delta**2), MAX_SAMPLES)
        samples = self._rng.permutation(left[weighted_sample(measure, count, self._rng)[0]])
        probes, shares = weighted_sample(measure, probe_count(delta), self._rng)
        balls = ball_weights(
            vectors[samples], vectors[left[probes]], shares, REACH * delta, program.budget
        )
        order = np.argsort(-balls, kind="stable")
        noise, probe = self._noise * float(measure.sum()), float(shares.mean())
        # A small count deviates by more than its root.
        deviation = math.sqrt(noise * probe) + probe / 2 if noise else 0.0
        least = self._heavy_weight + noise + DEVIATIONS * deviation
        heavy = samples[order[balls[order] >= least]]
        program.budget.monitor.count("heavy_vertices", heavy.size)
        return heavy[spaced_out(vectors[heavy], delta)]

    def _within(self, left: np.ndarray, centres: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        which, distances = nearest(
            self._vectors[left], self._vectors[centres], self._program.budget
        )
        return centres[which], distances

    def _radius(self) -> float:
        return REACH * self._delta * self._rng.uniform(1, 2)

    def _carve_balls(self, left: np.ndarray, centres: np.ndarray) -> None:
        """Remove a ball of squared radius r·ρδ around each centre, for one r in [1, 2]."""
        own, distances = self._within(left, centres)
        inside = (distances <= self._radius()) | (own == left)
        self._pieces[left[inside]] = self._centres[left[inside]] = own[inside]
        self._program.budget.monitor.count("ball_steps")

    def _carve_components(self, left: np.ndarray, centres: np.ndarray) -> bool:
        """`algorithm:heavy-vertex-removal-last-iteration-subroutine`, in O(m + n·d·|V*|) time.

        Carves around each group of linked centres, unless one would outweigh a side.
        """
        program, (tails, heads, _) = self._program, self._program.edges
        own, distances = self._within(left, centres)
        assigned = np.full(program.n, -1, np.int32)
        assigned[left] = np.where(distances <= REACH * self._delta, own, -1)
        short = self._lengths <= program.settings.link_length * self._delta
        first, second = assigned[tails[short]], assigned[heads[short]]
        linked = (first != second) & (first >= 0) & (second >= 0)
        groups = linked_groups(program.n, first[linked], second[linked])
        program.budget.spend(tails.size)
        inside = distances <= self._radius()
        carved, pieces = left[inside], groups[own[inside]]
        heaviest = np.bincount(pieces, program.graph.vertex_weights[carved]).max(initial=0)
        if heaviest > max(program.limits):
            return False
        self._pieces[carved], self._centres[carved] = pieces, own[inside]
        program.budget.monitor.count("component_steps")
        return True

    def carve(self) -> Carving:
        """Remove balls while many centres lie far apart, then whole groups of centres.

        Each step cuts a pair of length d_ij with probability at most d_ij/(ρδ), where the triangle
        inequality holds (`lemma:heavy-vertex-removal-procedure-probability-cut`).
        """
        program, delta = self._program, self._delta
        gap = program.settings.centre_separation * delta
        many = 10 * min(program.least) / program.n / gap
        left = np.arange(program.n)
        while left.size and (centres := self.find_centres(left)).size:
            apart = centres[spaced_out(self._vectors[centres], gap)]
            if apart.size < many and self._carve_components(left, centres):
                break
            self._carve_balls(left, apart)
            left = left[self._pieces[left] < 0]
        return Carving(self._pieces, self._centres, self._lengths >= delta)
