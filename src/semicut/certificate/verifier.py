"""Recompute a lower bound from a graph and a certificate alone.

Let A be the Laplacian of the edges, less that of each path's hops, plus that of each path's
two ends, paths weighted by their amounts. Put each of k parts on a corner of a regular simplex,
so that unit vectors in different parts lie Δ = 2k / (k - 1) apart, squared, and let G be their
Gram matrix. A cut that parts a path's ends cuts one of its hops, so ⟨A, G⟩ ≤ Δ·cut. If
Z = A + z·wwᵀ - Diag(y) is positive semidefinite,

    Δ·cut ≥ Σy - z·⟨wwᵀ, G⟩,

and the balance limits ⟨wwᵀ, G⟩. Axes and pairs add to Z in the same way, each at its own cost.
docs/certificates.md has the whole proof, rounding included.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import sparse

from semicut.certificate.definite import (
    DENSE_LIMIT,
    EPSILON,
    FAILURE_PROBABILITY,
    Mapper,
    Matrix,
    passes_cholesky,
    passes_descent,
)
from semicut.certificate.record import Certificate, Instance
from semicut.errors import CertificateError

#: Far above any error from underflow, and far below any weight that matters.
_TINY = 2.0**-200
#: The randomised test needs at most about this many steps times √(highest / lowest eigenvalue).
_STEPS_PER_ROOT = 10


@dataclass(frozen=True)
class Verdict:
    """A verified lower bound, and which cuts it holds for."""

    lower_bound: float
    #: The most that the chance of accepting a false claim can be; 0 if no chance is involved.
    failure_probability: float
    #: "balanced" bounds the cut, "sparsest" bounds cut / (w(S)·w(V∖S)).
    kind: str
    #: The most that any part may weigh under a "balanced" bound.
    side_limit: float | None
    #: That bound holds for as many non-empty parts as there are limits, each within one of them.
    limits: tuple[float, ...] | None = None
    #: What vertices weigh: "given", "degrees", or "weight N" of several, from 1.
    vertex_weights: str = "given"


class Balance(NamedTuple):
    """What the limits say about the vertex weights w, in their units."""

    w: np.ndarray
    #: At least ⟨wwᵀ, G⟩; for a sparsest cut, the square of `heaviest`.
    spread: Fraction
    #: At least the weight of any part.
    heaviest: Fraction


def _normalised(values: np.ndarray) -> tuple[np.ndarray, Fraction]:
    """Return the values in units of the least power of two above them all, and that unit."""
    exponent = math.frexp(values.max(initial=0.0))[1]
    return np.ldexp(values, -exponent), Fraction(2) ** exponent


def _sum_between(values: np.ndarray) -> tuple[Fraction, Fraction]:
    """Return a lower and an upper bound on the exact sum."""
    total = math.fsum(values)
    return Fraction(total) - Fraction(math.ulp(total)), Fraction(total) + Fraction(math.ulp(total))


def edge_weights(instance: Instance, cap: float) -> tuple[np.ndarray, Fraction]:
    """Return the weights of A's edges and their unit. Lowering a weight raises no cut."""
    weights, unit = _normalised(np.minimum(instance.weights, cap))
    return np.where(weights < _TINY, 0.0, weights), unit


def balance_terms(instance: Instance, kind: str, limits: tuple[float, ...]) -> Balance:
    """Bound the balance of the cuts that a certificate speaks of."""
    w, unit = _normalised(instance.vertex_weights)
    least, most = (total / unit for total in _sum_between(instance.vertex_weights))
    if kind == "sparsest":
        return Balance(w, most**2, most)
    # Also covers a part that meets its limit only as a floating-point sum, and underflow in w.
    parts, room = len(limits), w.size * Fraction(EPSILON) * most
    sizes = [Fraction(limit) / unit + room for limit in sorted(limits, reverse=True)]
    if sum(sizes) < least:
        raise CertificateError(f"no cut has {parts} parts within limits up to {max(limits):.15g}")
    if 2 * sizes[0] >= least + most:
        # The limit excludes nothing, but each part still holds a vertex.
        w, least, most = np.ones(w.size), Fraction(w.size), Fraction(w.size)
        sizes = [Fraction(max(w.size - parts + 1, 1))] + [Fraction(1)] * (parts - 1)
    if parts == 2:
        return Balance(w, (2 * sizes[0] - least) ** 2, sizes[0])
    # The sum of the parts' squared weights is greatest when the largest fill up first.
    left, squares = most, Fraction(0)
    for size in sizes:
        squares += min(size, left) ** 2
        left -= min(size, left)
    return Balance(w, max(parts * squares - least**2, Fraction(0)) / (parts - 1), sizes[0])


def _terms(instance: Instance, certificate: Certificate) -> sparse.coo_array:
    """Return the signed edges whose Laplacian is in Z, above the diagonal, with repeats."""
    vertices, sizes = certificate.path_vertices, certificate.path_sizes
    last = np.cumsum(sizes, dtype=np.int64) - 1
    # Close each path into a cycle: the step from its last vertex to its first counts positive.
    following = np.roll(vertices, -1)
    following[last] = vertices[last + 1 - sizes]
    amounts = -np.repeat(certificate.path_amounts, sizes)
    amounts[last] *= -1
    moves = vertices != following
    pairs = np.sort(certificate.pair_vertices.reshape(-1, 2))
    apart = pairs[:, 0] != pairs[:, 1]
    rows = np.concatenate([instance.tails, np.minimum(vertices, following)[moves], pairs[apart, 0]])
    columns = np.concatenate(
        [instance.heads, np.maximum(vertices, following)[moves], pairs[apart, 1]]
    )
    weights = edge_weights(instance, certificate.cap)[0]
    values = np.concatenate([weights, amounts[moves], certificate.pair_amounts[apart]])
    return sparse.coo_array((values, (rows, columns)), shape=(certificate.y.size,) * 2)


def scaled_matrix(instance: Instance, certificate: Certificate) -> tuple[Matrix, np.ndarray]:
    """Return a matrix that is semidefinite only if Z is, and each row's scale.

    It is Z divided on both sides by the scales' roots, with the diagonal lowered by more than
    the rounding errors of its row. The scales do not depend on y, z or the axes.
    """
    y, z, n = certificate.y, certificate.z, certificate.y.size
    w = balance_terms(instance, certificate.kind, certificate.part_limits).w
    axes = certificate.axes.reshape(n, -1) * w[:, None]

    def by_vertex(edges: sparse.coo_array, values: np.ndarray | None) -> np.ndarray:
        return np.bincount(edges.row, values, n) + np.bincount(edges.col, values, n)

    terms = _terms(instance, certificate)
    mass = by_vertex(terms, np.abs(terms.data)) + z * w * w.sum() + np.abs(y)
    mass += np.abs(axes) @ np.abs(axes).sum(axis=0)
    allowance = 2 * EPSILON * (by_vertex(terms, None) + 8) * mass + _TINY**2
    upper = terms.tocsr().tocoo()
    scales = by_vertex(upper, np.abs(upper.data))
    # Any positive scales are sound. These even out the spectrum without magnifying light rows.
    floor = w + (w.mean() / 4 if certificate.kind == "balanced" else 0.0)
    scales = scales + floor * (scales.sum() / max(16 * floor.sum(), 1.0)) + _TINY
    roots = 1 / np.sqrt(scales)
    diagonal = (by_vertex(upper, upper.data) - y - allowance) * roots * roots
    # An empty row of Z has no bearing on the rest.
    diagonal[(mass == 0) & (w == 0)] = 1.0
    upper.data = -upper.data * roots[upper.row] * roots[upper.col]
    entries = sparse.csr_array(upper + upper.T + sparse.diags_array(diagonal))
    return Matrix(entries, np.column_stack([math.sqrt(z) * w, axes]) * roots[:, None]), scales


def _rounded_down(bound: Fraction) -> float:
    nearest = float(min(max(bound, Fraction(0)), Fraction(1e308)))
    return nearest if nearest <= bound else math.nextafter(nearest, 0)


def connectivity_bound(instance: Instance, parts: int) -> float:
    """Cutting an edge adds at most one component, so k parts need k - c edges cut."""
    from scipy.sparse.csgraph import connected_components

    tails, heads, weights, vertex_weights = instance
    edges = sparse.coo_array((np.ones(tails.size), (tails, heads)), (vertex_weights.size,) * 2)
    needed = max(parts - connected_components(edges, directed=False)[0], 0)
    return _rounded_down(sum(map(Fraction, np.sort(weights)[:needed].tolist()), Fraction(0)))


def implied_bound(instance: Instance, certificate: Certificate) -> float:
    """Return the bound that holds if Z is semidefinite, rounded to the safe side."""
    y, unit = certificate.y, edge_weights(instance, certificate.cap)[1]
    w, spread, heaviest = balance_terms(instance, certificate.kind, certificate.part_limits)
    if certificate.kind == "balanced":
        parts, axes = len(certificate.part_limits), certificate.axes.reshape(y.size, -1)
        bound = _sum_between(y)[0] - Fraction(certificate.z) * spread
        bound *= Fraction(parts - 1, 2 * parts)
        if certificate.limits.size:
            moment = _sum_between(w * np.square(axes).sum(axis=1))[1] + Fraction(_TINY) ** 2
            bound -= moment * Fraction(1 + (axes.shape[1] + 4) * EPSILON) * heaviest / 2
            bound -= _sum_between(certificate.pair_amounts)[1]
        bound *= unit
        if np.all(instance.weights == np.floor(instance.weights)):
            bound = Fraction(math.ceil(bound))
    elif w.any() and y.min() >= 0 and np.all(w[instance.vertex_weights > 0] >= _TINY):
        ratio = Fraction(math.nextafter((y[w > 0] / w[w > 0]).min(), 0))
        bound = unit * ratio / (heaviest * _normalised(instance.vertex_weights)[1] ** 2)
    else:
        return 0.0
    return _rounded_down(bound)


def check(
    instance: Instance,
    certificate: Certificate,
    *,
    dense_limit: int = DENSE_LIMIT,
    patience: float = 4.0,
    risk: float = FAILURE_PROBABILITY,
    mapper: Mapper = map,
) -> Verdict:
    """Confirm the certificate's claim, or raise `CertificateError`.

    `patience` is how many times longer than its hints promise the randomised test may run, and
    `risk` the chance that it may take.
    """
    n = instance.vertex_weights.size
    if str(certificate.fingerprint) != instance.fingerprint():
        raise CertificateError(
            "the certificate is for another graph: the vertices' order, the edges or the weights "
            "differ; read the graph with the same options as when it was cut"
        )
    certificate.validate(n)
    claim, kind, limits = certificate.claim, certificate.kind, certificate.part_limits
    scope = (kind, certificate.side_limit, limits) if kind == "balanced" else (kind, None, None)
    implied = implied_bound(instance, certificate)
    plain = certificate.limits.size and claim > implied
    if claim == 0 or (plain and claim <= connectivity_bound(instance, len(limits))):
        return Verdict(claim, 0.0, *scope)
    if claim > implied:
        raise CertificateError(
            f"the certificate claims {claim:.17g}, but its multipliers give only {implied:.17g}"
        )
    with np.errstate(over="ignore", invalid="ignore"):
        matrix = scaled_matrix(instance, certificate)[0]
        if n <= dense_limit:
            proved, risk = passes_cholesky(matrix), 0.0
        else:
            root = math.sqrt(certificate.spectrum_high / certificate.spectrum_low)
            proved = passes_descent(matrix, patience * _STEPS_PER_ROOT * root, risk, mapper)
    if not proved:
        raise CertificateError(
            f"the certificate does not prove its claim of {claim:.15g}: "
            "its matrix failed the test for positive semidefiniteness"
        )
    return Verdict(claim, risk, *scope)
