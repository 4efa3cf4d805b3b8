"""Recompute a lower bound from a graph and a certificate alone.

Let A be the Laplacian of the edges, less that of each path's hops, plus that of each path's
two ends, paths weighted by their amounts. A cut that parts a path's ends cuts one of its hops,
so xᵀAx ≤ 4·cut(x) for every x in {±1}ⁿ. If Z = A + z·wwᵀ - Diag(y) is positive semidefinite,

    4·cut(x) ≥ Σy - z·(w·x)²,

and the balance limits |w·x|. docs/certificates.md has the whole proof, rounding included.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import sparse

from semicut.certificate.definite import (
    DENSE_LIMIT,
    EPSILON,
    FAILURE_PROBABILITY,
    Matrix,
    passes_chebyshev,
    passes_cholesky,
)
from semicut.certificate.record import Certificate, Instance
from semicut.errors import CertificateError

#: Far above any error from underflow, and far below any weight that matters.
_TINY = 2.0**-200


@dataclass(frozen=True)
class Verdict:
    """A verified lower bound, and which cuts it holds for."""

    lower_bound: float
    #: The most that the chance of accepting a false claim can be; 0 if no chance is involved.
    failure_probability: float
    #: "balanced" bounds the cut, "sparsest" bounds cut / (w(S)·w(V∖S)).
    kind: str
    #: A "balanced" bound holds for two non-empty sides that each weigh at most this.
    side_limit: float | None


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


def balance_terms(instance: Instance, kind: str, side_limit: float) -> tuple[np.ndarray, Fraction]:
    """Return w, and a bound on |w·x| over the cuts that the certificate speaks of."""
    w, unit = _normalised(instance.vertex_weights)
    least, most = _sum_between(instance.vertex_weights)
    if kind == "sparsest":
        return w, most / unit
    # Also covers a side that meets the limit only as a floating-point sum, and underflow in w.
    spread = 2 * Fraction(side_limit) - least + 2 * w.size * Fraction(EPSILON) * most
    if spread < 0:
        raise CertificateError(f"no cut has two sides that weigh at most {side_limit:.15g}")
    if spread >= most:
        # The limit excludes nothing, but each side still holds a vertex.
        return np.ones(w.size), Fraction(max(w.size - 2, 0))
    return w, spread / unit


def _terms(instance: Instance, certificate: Certificate) -> sparse.coo_array:
    """Return the signed edges whose Laplacian is A, above the diagonal, repeats not yet added."""
    vertices, sizes = certificate.path_vertices, certificate.path_sizes
    last = np.cumsum(sizes, dtype=np.int64) - 1
    # Close each path into a cycle: the step from its last vertex to its first counts positive.
    following = np.roll(vertices, -1)
    following[last] = vertices[last + 1 - sizes]
    amounts = -np.repeat(certificate.path_amounts, sizes)
    amounts[last] *= -1
    moves = vertices != following
    rows = np.concatenate([instance.tails, np.minimum(vertices, following)[moves]])
    columns = np.concatenate([instance.heads, np.maximum(vertices, following)[moves]])
    values = np.concatenate([edge_weights(instance, certificate.cap)[0], amounts[moves]])
    return sparse.coo_array((values, (rows, columns)), shape=(certificate.y.size,) * 2)


def scaled_matrix(instance: Instance, certificate: Certificate) -> tuple[Matrix, np.ndarray]:
    """Return a matrix that is semidefinite only if Z is, and each row's scale.

    It is Z divided on both sides by the scales' roots, with the diagonal lowered by more than
    the rounding errors of its row. The scales do not depend on y or z.
    """
    y, z, n = certificate.y, certificate.z, certificate.y.size
    w = balance_terms(instance, certificate.kind, certificate.side_limit)[0]

    def by_vertex(edges: sparse.coo_array, values: np.ndarray | None) -> np.ndarray:
        return np.bincount(edges.row, values, n) + np.bincount(edges.col, values, n)

    terms = _terms(instance, certificate)
    mass = by_vertex(terms, np.abs(terms.data)) + z * w * w.sum() + np.abs(y)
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
    return Matrix(entries, math.sqrt(z) * w * roots), scales


def implied_bound(instance: Instance, certificate: Certificate) -> float:
    """Return the bound that holds if Z is semidefinite, rounded to the safe side."""
    y, unit = certificate.y, edge_weights(instance, certificate.cap)[1]
    w, spread = balance_terms(instance, certificate.kind, certificate.side_limit)
    if certificate.kind == "balanced":
        bound = unit * (_sum_between(y)[0] - Fraction(certificate.z) * spread**2) / 4
        if np.all(instance.weights == np.floor(instance.weights)):
            bound = Fraction(math.ceil(bound))
    elif w.any() and y.min() >= 0 and np.all(w[instance.vertex_weights > 0] >= _TINY):
        ratio = Fraction(math.nextafter((y[w > 0] / w[w > 0]).min(), 0))
        bound = unit * ratio / (spread * _normalised(instance.vertex_weights)[1] ** 2)
    else:
        return 0.0
    nearest = float(min(max(bound, Fraction(0)), Fraction(1e308)))
    return nearest if nearest <= bound else math.nextafter(nearest, 0)


def check(
    instance: Instance,
    certificate: Certificate,
    *,
    dense_limit: int = DENSE_LIMIT,
    patience: float = 4.0,
) -> Verdict:
    """Confirm the certificate's claim, or raise `CertificateError`.

    `patience` is how many times longer than its hints promise the randomised test may run.
    """
    n = instance.vertex_weights.size
    if str(certificate.fingerprint) != instance.fingerprint():
        raise CertificateError(
            "the certificate is for another graph: the vertices' order, the edges or the weights "
            "differ; read the graph with the same options as when it was cut"
        )
    certificate.validate(n)
    claim, kind, implied = certificate.claim, certificate.kind, implied_bound(instance, certificate)
    if claim > implied:
        raise CertificateError(
            f"the certificate claims {claim:.17g}, but its multipliers give only {implied:.17g}"
        )
    side_limit = certificate.side_limit if kind == "balanced" else None
    if claim == 0:
        return Verdict(0.0, 0.0, kind, side_limit)
    with np.errstate(over="ignore", invalid="ignore"):
        matrix = scaled_matrix(instance, certificate)[0]
        if n <= dense_limit:
            proved, risk = passes_cholesky(matrix), 0.0
        else:
            hints = certificate.spectrum_low, certificate.spectrum_high
            proved, risk = passes_chebyshev(matrix, *hints, patience), FAILURE_PROBABILITY
    if not proved:
        raise CertificateError(
            f"the certificate does not prove its claim of {claim:.15g}: "
            "its matrix failed the test for positive semidefiniteness"
        )
    return Verdict(claim, risk, kind, side_limit)
