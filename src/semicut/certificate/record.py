"""What a certificate holds, and the graph as the verifier sees it."""

import hashlib
import math
import os
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from semicut.certificate.archive import read_arrays, write_arrays
from semicut.errors import CertificateError

VERSION = 2
KINDS = ("balanced", "sparsest")
#: Keeps every sum that the verifier forms far from overflow.
MAX_MULTIPLIER = 1e30
#: What version 2 adds. A certificate without any of it is saved as version 1.
_ADDED_TYPES = {"limits": "<f8", "axes": "<f8", "pair_vertices": "<i4", "pair_amounts": "<f8"}
_ARRAY_TYPES = {"y": "<f8", "path_sizes": "<i4", "path_vertices": "<i4", "path_amounts": "<f8"}
_ARRAY_TYPES |= _ADDED_TYPES
_MOST_AXES = 256
_NUMBERS = ("claim", "side_limit", "cap", "z", "spectrum_low", "spectrum_high")


class Instance(NamedTuple):
    """A graph: each edge once, with tail < head, in lexicographic order; weights 0 or more."""

    tails: np.ndarray
    heads: np.ndarray
    weights: np.ndarray
    vertex_weights: np.ndarray

    def fingerprint(self) -> str:
        digest = hashlib.sha256(np.array([self.vertex_weights.size, self.tails.size], "<i8").data)
        for array, dtype in zip(self, ("<i4", "<i4", "<f8", "<f8"), strict=True):
            # Adding zero turns -0.0 into 0.0.
            digest.update(np.ascontiguousarray(array + 0, dtype).data)
        return digest.hexdigest()


def _require(condition: Any, complaint: str) -> None:
    if not condition:
        raise CertificateError(f"the certificate is malformed: {complaint}")


@dataclass(frozen=True, eq=False)
class Certificate:
    """A claimed lower bound and the multipliers that prove it; see docs/certificates.md.

    Nothing in it is trusted until `semicut.verify` has checked it against the graph.
    """

    #: "balanced" bounds the cut, "sparsest" bounds cut / (w(S)·w(V∖S)).
    kind: str
    fingerprint: str = field(repr=False)
    claim: float
    #: The most that any part may weigh; ignored for "sparsest".
    side_limit: float
    #: Heavier edges count as this much.
    cap: float = field(repr=False)
    z: float = field(repr=False)
    y: np.ndarray = field(repr=False)
    path_sizes: np.ndarray = field(repr=False)
    path_vertices: np.ndarray = field(repr=False)
    path_amounts: np.ndarray = field(repr=False)
    #: Where the scaled matrix's eigenvalues should lie. Wrong hints only make the check fail.
    spectrum_low: float = field(repr=False)
    spectrum_high: float = field(repr=False)
    #: The most that each part may weigh; empty for two sides within `side_limit`.
    limits: np.ndarray = field(repr=False, default_factory=partial(np.empty, 0))
    #: The multipliers that keep parts small: n rows of equal length, one after the other.
    axes: np.ndarray = field(repr=False, default_factory=partial(np.empty, 0))
    #: Those of pairs of vertices, which lie no farther apart than two parts do.
    pair_vertices: np.ndarray = field(repr=False, default_factory=partial(np.empty, 0, "<i4"))
    pair_amounts: np.ndarray = field(repr=False, default_factory=partial(np.empty, 0))

    @property
    def part_limits(self) -> tuple[float, ...]:
        return tuple(self.limits.tolist()) or (self.side_limit,) * 2

    def _validate_parts(self, n: int) -> None:
        limits, vertices, amounts = self.limits, self.pair_vertices, self.pair_amounts
        if not limits.size:
            return _require(
                self.axes.size + vertices.size + amounts.size == 0, "limits are missing"
            )
        _require(self.kind == "balanced" and 2 <= limits.size <= n, "it needs 2 to n limits")
        bounded = limits.min() >= 0 and limits.max() == self.side_limit
        _require(bounded, "limits must be 0 or more, and side_limit the greatest")
        _require(self.axes.size % n == 0 and self.axes.size <= _MOST_AXES * n, "axes need n rows")
        _require(vertices.size == 2 * amounts.size, "each pair needs two vertices and an amount")
        _require(np.all((vertices >= 0) & (vertices < n)), "a pair leaves the graph")
        _require(np.all(amounts >= 0), "the pairs' amounts must be 0 or more")

    def validate(self, n: int) -> None:
        """Raise `CertificateError` unless each field has its type and range, for n vertices."""
        _require(isinstance(self.kind, str) and self.kind in KINDS, f"kind must be in {KINDS}")
        for name in _NUMBERS:
            value = getattr(self, name)
            finite = isinstance(value, float) and 0 <= value < math.inf
            _require(finite, f"{name} must be a finite float, 0 or more")
        for name, dtype in _ARRAY_TYPES.items():
            array = getattr(self, name)
            fits = type(array) is np.ndarray and array.ndim == 1 and array.dtype == dtype
            _require(fits, f"{name} must be a vector of {np.dtype(dtype).name}")
        sizes, vertices, amounts = self.path_sizes, self.path_vertices, self.path_amounts
        _require(self.y.size == n, f"y has {self.y.size} entries for {n} vertices")
        _require(amounts.size == sizes.size, "each path needs one amount")
        _require(np.all(sizes >= 2), "a path needs two vertices or more")
        _require(sizes.sum(dtype=np.int64) == vertices.size, "the paths' sizes do not add up")
        _require(np.all((vertices >= 0) & (vertices < n)), "a path leaves the graph")
        _require(np.all(amounts >= 0), "the paths' amounts must be 0 or more")
        self._validate_parts(n)
        for values in (self.y, amounts, self.z, self.axes, self.pair_amounts):
            bounded = np.all(np.abs(values) <= MAX_MULTIPLIER)
            _require(bounded, f"multipliers must lie within ±{MAX_MULTIPLIER:g}")
        low, high = self.spectrum_low, self.spectrum_high
        ordered = 1 / MAX_MULTIPLIER <= low <= high / 2 <= MAX_MULTIPLIER
        _require(ordered, "spectrum_low must be positive and at most half of spectrum_high")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate, replacing `path` only once the whole file is on disk."""
        arrays = {entry.name: np.asarray(getattr(self, entry.name)) for entry in fields(self)}
        version = VERSION if any(arrays[name].size for name in _ADDED_TYPES) else 1
        kept = {name: arrays[name] for name in arrays if version > 1 or name not in _ADDED_TYPES}
        write_arrays(path, {"version": np.asarray(version), **kept})

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Certificate":
        """Read a certificate; raise `CertificateError`, a ValueError, if it is damaged."""
        arrays = read_arrays(path)
        values = {name: item if item.ndim else item.item() for name, item in arrays.items()}
        version = values.pop("version", None)
        if not isinstance(version, int):
            raise CertificateError(f"{path} is not a semicut certificate: it has no version")
        if not 1 <= version <= VERSION:
            raise CertificateError(
                f"{path} has certificate format {version}, but this semicut reads 1 to {VERSION}"
            )
        names = {entry.name for entry in fields(cls)} - set(_ADDED_TYPES if version == 1 else ())
        odd = sorted(set(values) ^ names)
        _require(not odd, f"missing or unknown fields {odd}")
        certificate = cls(**values)  # type: ignore[arg-type]
        certificate.validate(np.size(certificate.y))
        return certificate
