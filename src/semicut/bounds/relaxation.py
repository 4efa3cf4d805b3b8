"""The cut's SDP in low rank, with an augmented Lagrangian for its balance and its paths."""

import math
from typing import NamedTuple

import numpy as np

from semicut.bounds.crowding import Crowding
from semicut.bounds.descent import descend
from semicut.bounds.effort import ProofBudget
from semicut.bounds.levels import Preconditioner
from semicut.bounds.problem import Bundle, Problem
from semicut.bounds.rows import RANK, distance, pull
from semicut.runtime.jit import kernel, prefetch
from semicut.runtime.vectors import aligned_rows

#: Rows are fetched this many links before they are needed.
_AHEAD = 16
#: How much of its capacity a pair takes on for each unit that it is too long.
_PAIR_STIFFNESS = 0.5


@kernel
def _link_terms(
    vectors: np.ndarray,
    links: np.ndarray,
    weights: np.ndarray,
    lengths: np.ndarray,
    forces: np.ndarray,
) -> float:
    """Set each link's squared length, add Laplacian·vectors to `forces`, return the energy."""
    energy = 0.0
    for link in range(weights.size):
        coming = np.int64(links[min(link + _AHEAD, weights.size - 1), 1]) * vectors.shape[1]
        prefetch(vectors, coming)
        prefetch(forces, coming)
        tail, head = links[link, 0], links[link, 1]
        length = distance(vectors, tail, head)
        lengths[link] = length
        energy += np.float64(weights[link]) * length
        pull(vectors, tail, head, weights[link], forces)
    return energy


@kernel
def _path_terms(
    vectors: np.ndarray,
    links: np.ndarray,
    lengths: np.ndarray,
    offsets: np.ndarray,
    hops: np.ndarray,
    ends: np.ndarray,
    centres: np.ndarray,
    stiffness: np.ndarray,
    amounts: np.ndarray,
    loads: np.ndarray,
    forces: np.ndarray,
) -> float:
    """Set each path's amount, add to `loads` and `forces`, and return the paths' penalty."""
    penalty = 0.0
    for path in range(centres.size):
        first, last = np.uint64(offsets[path]), np.uint64(offsets[path + 1])
        violation = distance(vectors, ends[path, 0], ends[path, 1])
        for hop in range(first, last):
            violation -= lengths[hops[hop]]
        amount = max(0.0, centres[path] + stiffness[path] * violation)
        amounts[path] = amount
        penalty += (amount * amount - centres[path] ** 2) / (2 * stiffness[path])
        if amount > 0:
            pull(vectors, ends[path, 0], ends[path, 1], amount, forces)
            for hop in range(first, last):
                loads[hops[hop]] += np.float32(amount)
    for link in range(loads.size):
        if loads[link] > 0:
            pull(vectors, links[link, 0], links[link, 1], -loads[link], forces)
    return penalty


@kernel
def _project(
    vectors: np.ndarray,
    shares: np.ndarray,
    push: np.ndarray,
    inverse: np.ndarray,
    forces: np.ndarray,
    y: np.ndarray,
) -> None:
    """Add the balance's push; move each force's radial part to `y`, leaving the gradient."""
    for vertex in range(y.size):
        share, scale, radial = shares[vertex], inverse[vertex] + inverse[vertex], np.float32(0)
        for axis in range(push.size):
            radial += (forces[vertex, axis] + share * push[axis]) * vectors[vertex, axis]
        y[vertex] = radial
        for axis in range(push.size):
            force = forces[vertex, axis] + share * push[axis]
            forces[vertex, axis] = (force - radial * vectors[vertex, axis]) * scale


def _row_products(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", first, second)


class Dual(NamedTuple):
    """Multipliers, and the bound that they would give if the vectors were optimal."""

    estimate: float
    y: np.ndarray
    z: float
    bundle: Bundle
    amounts: np.ndarray
    #: A row for each vertex, and an amount for each link; both may be empty.
    axes: np.ndarray = np.empty((0, 0))
    pairs: np.ndarray = np.empty(0)


class PathRelaxation:
    """Vectors, and the multipliers that they imply, at the point that was evaluated last."""

    def __init__(
        self,
        problem: Problem,
        vectors: np.ndarray,
        budget: ProofBudget,
        levels: Preconditioner | None = None,
    ) -> None:
        self.problem, self.vectors, self._budget, self._levels = problem, vectors, budget, levels
        self.bundle, self.amounts, self.value = Bundle.empty(), np.empty(0), problem.ceiling
        self._links, self._weights = problem.links, problem.weights.astype(np.float32)
        self.lengths, self.loads = np.zeros_like(self._weights), np.zeros_like(self._weights)
        self._shares = (problem.w / problem.total).astype(np.float32)[:, None]
        self._roots, self._width = problem.roots, vectors.shape[1]
        many = problem.parts > 2
        self._crowding = Crowding(problem, self._width) if many and problem.fullest < 1 else None
        self._pairs = np.zeros(len(problem.links) if many and problem.all_pairs else 0)
        # The multiplier of |weighted mean of the vectors|² ≤ `_allowed`. A large one slows both
        # the descent and the randomised check, which small graphs can afford.
        self._allowed = problem.spread / problem.total**2
        self._most_force = problem.degrees.sum() * max(3.0, 3000 / problem.n)
        eagerness = max(2.0, 0.1 / (math.sqrt(self._allowed) + 1e-9))
        self.force = min(self._most_force, problem.ceiling * eagerness)

    def relax(self, steps: int, stiffness: np.ndarray, breadth: float = 0.0) -> None:
        """Take one step of the method of multipliers; `stiffness` has an entry for each path.

        `breadth` weighs a penalty on vectors that crowd into few dimensions. Without it they
        watch a single cut, and the amounts drift until some other cut is overloaded.
        """
        self._centres, self._force_centre = self.amounts.copy(), self.force
        self._stiffness, self._breadth = (
            stiffness,
            breadth * self.problem.ceiling * (self.problem.parts - 1),
        )
        self._pair_centres = self._pairs
        if self._crowding:
            self._crowding.recentre()
        start = (self.vectors * self._roots).ravel()
        descend(self._evaluate, start, steps, self._budget.expired, self._levels)

    def settle(
        self, amounts: np.ndarray, rounds: int, steps: int, rng: np.random.Generator
    ) -> Dual:
        """Return the best y and z for these fixed amounts, leaving this relaxation as it is."""
        problem, used = self.problem, amounts > 0
        bundle, amounts = self.bundle.select(used), amounts[used]
        # Noise lets the vectors find directions that the amounts have made unstable.
        noise = rng.standard_normal(self.vectors.shape, np.float32) * np.float32(
            0.1 if problem.balanced else 1.0
        )
        if self._levels and problem.balanced:
            noise = self._levels.patchy_noise(self._width, rng) * np.float32(0.1)
        fixed = PathRelaxation(problem, self.vectors + noise, self._budget, self._levels)
        fixed.force, fixed._pairs = self.force, self._pairs
        if self._crowding:
            fixed._crowding = Crowding(problem, self._width, self._crowding.factor())
        loads = np.bincount(bundle.hops, np.repeat(amounts, bundle.sizes), len(problem.links))
        fixed._links = np.concatenate([problem.links, bundle.ends])
        fixed._weights = np.concatenate([problem.weights - loads, amounts]).astype(np.float32)
        fixed.lengths = np.zeros_like(fixed._weights)
        dual = fixed.converge(rounds, steps)
        if fixed._levels and rounds > 2:
            # Coarse steps leave a roughness that hardly shows in the value, but spoils y.
            fixed._levels = None
            self._budget.allow(0.13)
            dual = fixed.converge(1, steps)
        return dual._replace(bundle=bundle, amounts=amounts)

    def converge(self, rounds: int, steps: int) -> Dual:
        """Solve a relaxation that has no paths, and return its y and z."""
        problem = self.problem
        for _ in range(rounds):
            before = self.value
            self.relax(steps, np.empty(0))
            settled = abs(self.value - before) < self._budget.precision * problem.ceiling
            if settled or self._budget.expired():
                break
        z = self.force / problem.total**2
        axes, cost = self._crowding.axes() if self._crowding else (np.empty((problem.n, 0)), 0.0)
        estimate = problem.bound(self._y, z) - cost - problem.apart * self._pairs.sum()
        return Dual(estimate, self._y, z, self.bundle, self.amounts, axes, self._pairs)

    def _pair_terms(self, forces: np.ndarray) -> float:
        """Hold each pair within the distance of two parts; return the penalty."""
        problem, centres = self.problem, self._pair_centres
        rates, lengths = _PAIR_STIFFNESS * problem.capacities, self.lengths[: centres.size]
        self._pairs = np.maximum(centres + rates * (lengths - problem.apart), 0)
        _link_terms(self.vectors, problem.links, self._pairs.astype(np.float32), lengths, forces)
        return float(((self._pairs**2 - centres**2) / (2 * rates)).sum())

    def _energy(self) -> tuple[float, np.ndarray]:
        """Return the objective with the paths' penalty, and half its gradient."""
        forces = aligned_rows(*self.vectors.shape)
        forces[:] = 0
        value = _link_terms(self.vectors, self._links, self._weights, self.lengths, forces)
        if self.bundle.size:
            self.loads[:] = 0
            multipliers = self._centres, self._stiffness, self.amounts, self.loads
            geometry = self.vectors, self._links, self.lengths
            value += _path_terms(*geometry, *self.bundle, *multipliers, forces)
        if self._pairs.size:
            value += self._pair_terms(forces)
        if self._crowding:
            value += self._crowding.add_to(self.vectors, forces)
        self._narrowness = 0.0
        if self._breadth:
            weighted = self._shares * self.vectors
            moments = weighted.T @ self.vectors
            self._narrowness = self._breadth * float(np.square(moments).sum())
            value += self._narrowness
            forces += weighted @ (np.float32(2 * self._breadth) * moments)
        blocks = self._width // RANK
        by_row = 3 * self._weights.size + 10 * self.bundle.size + 150 * self.problem.n
        self._budget.spend(blocks * by_row + self.bundle.hops.size + 60_000)
        return value, forces

    def _evaluate(self, point: np.ndarray) -> tuple[float, np.ndarray]:
        geometry = self._on_spheres if self.problem.balanced else self._standardised
        value, gradient = geometry(point.reshape(-1, self._width))
        self.value = value - self._narrowness
        return value, gradient.ravel()

    def _on_spheres(self, rows: np.ndarray) -> tuple[float, np.ndarray]:
        inverse = 1 / np.sqrt(_row_products(rows, rows))[:, None]
        self.vectors = vectors = np.multiply(rows, inverse, out=aligned_rows(*rows.shape))
        value, forces = self._energy()
        mean = self._mean(vectors)
        excess, centre = float(mean @ mean) - self._allowed, self._force_centre
        rate = 0.5 * max(centre, self.problem.ceiling / 5) / max(self._allowed, 1e-5)
        self.force = min(max(centre + rate * excess, 0.0), self._most_force)
        value += self.force * excess - (self.force - centre) ** 2 / (2 * rate)
        self._y, push = np.empty(len(rows)), (self.force * mean).astype(np.float32)
        _project(vectors, self._shares[:, 0], push, inverse[:, 0], forces, self._y)
        return value, forces

    def _standardised(self, rows: np.ndarray) -> tuple[float, np.ndarray]:
        vectors = rows / self._roots
        vectors -= self._mean(vectors).astype(np.float32)
        variance = _row_products(vectors, vectors) @ self.problem.w / self.problem.total
        inverse = np.float32(1 / np.sqrt(variance))
        self.vectors = vectors = np.multiply(vectors, inverse, out=aligned_rows(*rows.shape))
        value, forces = self._energy()
        quotient = _row_products(forces, vectors).sum(dtype=np.float64)
        forces -= np.float32(quotient) * self._shares * vectors
        forces *= 2 * inverse / self._roots
        self._y = quotient * self.problem.w / self.problem.total
        return value, forces

    def _mean(self, vectors: np.ndarray) -> np.ndarray:
        return (self._shares[:, 0] @ vectors).astype(np.float64)
