import io
import zipfile

import numpy as np
import pytest
from bounds_support import certified, halves
from numpy.lib import format as npy
from support import grid

import semicut
from semicut.certificate import Certificate, archive
from semicut.errors import CertificateError, InputError
from semicut.graph import side_limits

GRAPH = grid(4, 4)


@pytest.fixture
def saved(tmp_path):
    certified(GRAPH, side_limits(GRAPH, 0), halves(16))[0].save(tmp_path / "grid.cert")
    return tmp_path / "grid.cert"


def rewritten(path, **changes):
    with np.load(path, allow_pickle=False) as original:
        arrays = {
            name: value for name, value in {**original, **changes}.items() if value is not None
        }
    with path.open("wb") as file:
        np.savez(file, **arrays)
    return path


def test_numpy_alone_reads_and_writes_the_format(saved):
    assert semicut.verify(GRAPH, saved).lower_bound == 4
    assert semicut.verify(GRAPH, str(rewritten(saved))).lower_bound == 4


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"version": 3}, "format 3"),
        ({"version": 2}, "missing or unknown"),
        ({"version": None}, "no version"),
        ({"y": None}, "missing or unknown"),
        ({"extra": 1.0}, "missing or unknown"),
        ({"y": np.array([{}], object)}, "plain array"),
        ({"y": np.zeros((4, 4))}, "vector of float64"),
        ({"z": np.zeros(2)}, "z must be"),
        ({"kind": np.array(["balanced", "sparsest"])}, "kind must be"),
        ({"kind": "é"}, "ASCII"),
    ],
)
def test_a_foreign_archive_is_refused(saved, changes, complaint):
    with pytest.raises(CertificateError, match=complaint):
        Certificate.load(rewritten(saved, **changes))


def test_every_truncation_is_refused(saved):
    content = saved.read_bytes()
    for size in range(0, len(content), len(content) // 60):
        saved.write_bytes(content[:size])
        with pytest.raises(CertificateError, match="damaged"):
            semicut.verify(GRAPH, saved)


def test_a_flipped_bit_is_refused_or_changes_nothing(saved):
    content, rng, refused = saved.read_bytes(), np.random.default_rng(0), 0
    for position in rng.integers(len(content), size=300):
        damaged = bytearray(content)
        damaged[position] ^= 1 << rng.integers(8)
        saved.write_bytes(damaged)
        try:
            verdict = semicut.verify(GRAPH, saved)
        except CertificateError:
            refused += 1
        else:
            assert (verdict.lower_bound, verdict.side_limit) == (4, 8)
    assert refused > 200


def test_an_archive_that_unpacks_to_far_more_is_refused(saved, monkeypatch):
    monkeypatch.setattr(archive, "_FREE_BYTES", 1 << 16)
    with saved.open("wb") as file:
        np.savez_compressed(file, y=np.zeros(1 << 17))
    with pytest.raises(CertificateError, match="oversized"):
        Certificate.load(saved)


def test_a_large_regular_certificate_stays_readable(tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "_FREE_BYTES", 1 << 16)
    archive.write_arrays(tmp_path / "large", {"sizes": np.zeros(1 << 17, np.int32)})
    assert archive.read_arrays(tmp_path / "large")["sizes"].size == 1 << 17


def test_a_declared_shape_is_not_allocated(saved):
    header = io.BytesIO()
    npy.write_array_header_1_0(header, {"descr": "<f8", "fortran_order": False, "shape": (10**13,)})
    with zipfile.ZipFile(saved, "w") as container:
        container.writestr("y.npy", header.getvalue())
    with pytest.raises(CertificateError, match="declares"):
        Certificate.load(saved)


def test_a_failed_write_keeps_the_old_file_and_leaves_nothing(saved, monkeypatch):
    certificate, before = Certificate.load(saved), saved.read_bytes()

    def full_disk(_descriptor):
        raise OSError("no space left")

    monkeypatch.setattr(archive.os, "fsync", full_disk)
    with pytest.raises(OSError, match="no space"):
        certificate.save(saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


def test_bad_paths_are_named(saved):
    certificate = Certificate.load(saved)
    for path in (saved.parent, saved.parent / "absent" / "file"):
        with pytest.raises(InputError, match="cannot write"):
            certificate.save(path)
        with pytest.raises(InputError, match="cannot read"):
            Certificate.load(path)
