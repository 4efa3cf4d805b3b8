"""Compression, pipes and the limits."""

import bz2
import gzip
import io
import lzma
import os
import tarfile
import tracemalloc
import zipfile

import numpy as np
import pytest
from formats_support import read

from semicut import InputError, read_graph

TEXT = b"1 2\n2 3\n"


def zipped(members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(members):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:bz2") as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def npz(**changes):
    arrays = {"format": b"csr", "shape": (2, 2), "data": [1, 1], "indices": [1, 0]}
    np.savez_compressed(packed := io.BytesIO(), **{"indptr": [0, 1, 2]} | arrays | changes)
    return packed.getvalue()


PACKED = {
    "gz": gzip.compress(TEXT),
    "bz2": bz2.compress(TEXT),
    "xz": lzma.compress(TEXT),
    "joined": gzip.compress(TEXT[:4]) + gzip.compress(TEXT[4:]),
    "zip": zipped({"README.txt": "about", "__MACOSX/._g": "x", "edges.csv": TEXT}),
    "tar": tarred({"g/meta.g": b"about", "g/out.g": TEXT}),
}


@pytest.mark.parametrize("kind", PACKED)
def test_compression_is_told_by_content_and_damage_is_named(tmp_path, kind):
    assert read(tmp_path, PACKED[kind]).m == 2
    with pytest.raises(InputError, match="damaged or cut short"):
        read(tmp_path, PACKED[kind][:-9])


def test_a_plain_file_may_be_named_as_compressed(tmp_path):
    assert read(tmp_path, TEXT, "graph.txt.gz").m == 2


def test_pipes_and_standard_input(monkeypatch):
    reader, writer = os.pipe()
    os.write(writer, PACKED["gz"])
    os.close(writer)
    assert read_graph(f"/dev/fd/{reader}").m == 2
    os.close(reader)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"3 2\n2\n1 3\n2\n")))
    assert read_graph("-").m == 2


def test_missing_files_and_folders_are_bad_input(tmp_path):
    for path, cause in ((tmp_path / "none", "No such file"), (tmp_path, "directory")):
        with pytest.raises(InputError, match=cause):
            read_graph(path)


LAUGHS = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
HOSTILE = {
    "metis": (f"{10**12} 1\n2\n1\n", "promises"),
    "metis below 2**31": (f"{2 * 10**9} 1\n2\n1\n", "promises"),
    "constraints": (f"2 1 10 {10**12}\n2\n1\n", "limit is 1,000"),
    "mtx": (f"%%MatrixMarket matrix coordinate real general\n{10**12} {10**12} 0\n", "promises"),
    "entries": (f"%%MatrixMarket matrix coordinate real general\n2 2 {10**12}\n", "promises"),
    "dense": ("%%MatrixMarket matrix array real general\n1000000 1000000\n1\n", "promises"),
    "pajek": (f"*Vertices {10**12}\n", "promises"),
    "dimacs": (f"p edge {10**12} 0\n", "promises"),
    "counts": (f"{10**12} {10**12} 1\n1 2\n", "promises|METIS header"),
    "npz": (npz(shape=(10**12, 10**12)), "promises"),
    "npz indices": (npz(indices=[1, 9]), "damaged"),
    "npz offsets": (npz(indptr=[0, 9, 0]), "out of order|damaged"),
    "npz pickle": (npz(data=np.array([1, None])), "damaged|promises"),
    "npz bomb": (npz(data=np.zeros(80 << 20, dtype=bool)), "bomb"),
    "gz bomb": (gzip.compress(TEXT * (1 << 19)) * 2000, "bomb"),
    "nested bomb": (gzip.compress(gzip.compress(TEXT * (1 << 19)) * 2000), "bomb"),
    "bz2 bomb": (bz2.compress(b"1" * (1 << 22)) * 2000, "bomb"),
    "layers": (gzip.compress(gzip.compress(gzip.compress(PACKED["gz"]))), "layers"),
    "entities": (f'<!DOCTYPE g [<!ENTITY e0 "x">{LAUGHS}]><graphml>&e9;</graphml>', "entities"),
    "external": ('<!DOCTYPE g [<!ENTITY e SYSTEM "other.txt">]><graphml>&e;</graphml>', "entities"),
    "deep xml": ("<graphml>" + "<a>" * 10**5, "nesting"),
    "deep gml": ("graph [" + " a [" * 10**5, "nesting"),
    "two graphs": (zipped({"a.txt": TEXT, "b.txt": TEXT}), "name one"),
    "workbook": (zipped({"[Content_Types].xml": "", "xl/sheet.xml": ""}), "save .* as CSV"),
    "binary": (bytes(range(256)), "binary"),
}


@pytest.mark.parametrize("kind", HOSTILE)
def test_a_small_file_cannot_take_much_memory(tmp_path, kind):
    content, cause = HOSTILE[kind]
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause):
            read(tmp_path, content, "g.graph")
        assert tracemalloc.get_traced_memory()[1] < 200 << 20
    finally:
        tracemalloc.stop()
