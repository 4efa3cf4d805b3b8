"""What a certificate holds, and the graph as the verifier sees it."""

import hashlib
import math
import os
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np

from semicut.certificate.archive import read_arrays, write_arrays
from semicut.errors import CertificateError

VERSION = 1
KINDS = ("balanced", "sparsest")
#: Keeps every sum that the verifier forms far from overflow.
MAX_MULTIPLIER = 1e30
_ARRAY_TYPES = {"y": "<f8", "path_sizes": "<i4", "path_vertices": "<i4", "path_amounts": "<f8"}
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
    #: The most that a side may weigh; ignored for "sparsest".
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
        for values in (self.y, amounts, self.z):
            bounded = np.all(np.abs(values) <= MAX_MULTIPLIER)
            _require(bounded, f"multipliers must lie within ±{MAX_MULTIPLIER:g}")
        low, high = self.spectrum_low, self.spectrum_high
        ordered = 1 / MAX_MULTIPLIER <= low <= high / 2 <= MAX_MULTIPLIER
        _require(ordered, "spectrum_low must be positive and at most half of spectrum_high")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate, replacing `path` only once the whole file is on disk."""
        arrays = {entry.name: np.asarray(getattr(self, entry.name)) for entry in fields(self)}
        write_arrays(path, {"version": np.asarray(VERSION), **arrays})

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Certificate":
        """Read a certificate; raise `CertificateError`, a ValueError, if it is damaged."""
        arrays = read_arrays(path)
        values = {name: item if item.ndim else item.item() for name, item in arrays.items()}
        version = values.pop("version", None)
        if not isinstance(version, int):
            raise CertificateError(f"{path} is not a semicut certificate: it has no version")
        if version != VERSION:
            raise CertificateError(
                f"{path} has certificate format {version}, but this semicut reads {VERSION}"
            )
        odd = sorted(set(values) ^ {entry.name for entry in fields(cls)})
        _require(not odd, f"missing or unknown fields {odd}")
        certificate = cls(**values)  # type: ignore[arg-type]
        certificate.validate(np.size(certificate.y))
        return certificate
