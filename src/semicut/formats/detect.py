"""Which format a file has: by its content first, and by its name where content leaves a choice."""

import re
from collections.abc import Callable
from functools import partial

from semicut.errors import InputError
from semicut.formats import adjacency, dimacs, gml, matrix_market, pajek
from semicut.formats.edge_index import read_edge_index
from semicut.formats.edge_list import read_edge_list
from semicut.formats.foreign import refuse_foreign
from semicut.formats.graphml import read_graphml
from semicut.formats.meshes import mesh
from semicut.formats.meshes.dual import read_mesh_graph
from semicut.formats.meshes.metis import read_metis_mesh, resembles_mesh
from semicut.formats.metis import read_metis
from semicut.formats.npz import read_npz
from semicut.formats.options import SWITCHES, flag
from semicut.formats.source import ZIP_MAGIC, Source
from semicut.formats.table.dialect import guess_dialect
from semicut.formats.table.edge_layout import KONECT
from semicut.formats.table.matrix_layout import is_matrix
from semicut.formats.table.metis_or_table import MetisEvidence
from semicut.formats.table.preamble import commented_header
from semicut.formats.table.rows import sample_rows
from semicut.formats.writers import METIS_SUFFIXES
from semicut.graph import Graph

_HEAD_BYTES = 1 << 16
_READERS: dict[str, Callable[[Source], Graph]] = {
    "metis": read_metis,
    "mtx": matrix_market.read_matrix_market,
    "dimacs": dimacs.read_dimacs,
    "gml": gml.read_gml,
    "graphml": read_graphml,
    "pajek": pajek.read_pajek,
    "npz": read_npz,
    "mesh": read_metis_mesh,
    **{name: partial(read_mesh_graph, name=name) for name in mesh.SIGNATURES},
}
_TABLE_READERS = {
    "matrix": adjacency.read_matrix,
    "adjlist": adjacency.read_adjacency_list,
    "edge_index": read_edge_index,
}
_SIGNATURES = {
    **mesh.SIGNATURES,
    "graphml": re.compile(rb"\A\s*+<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml|gexf|html)", re.I),
    "mtx": matrix_market.BANNER,
    "pajek": pajek.OPENING,
    "gml": re.compile(
        rb'^(?:[ \t]*+\w++[ \t]++(?:"[^"\n]*+"|[0-9.]++))*+[ \t]*+graph\s*+\[', re.I | re.M
    ),
    "dimacs": re.compile(
        rb"\A(?:[ \t]*+(?:[c#%].*+)?\n)*+p[ \t]+[a-z][\w-]*([ \t]+[0-9]+){2}[ \t]*$", re.M
    ),
}
_MESH_SUFFIXES = {".mesh": "mesh", ".msh": "gmsh", ".vtk": "vtk", ".vtu": "vtu"}


def _by_signature(source: Source) -> str | None:
    head = source.data[:_HEAD_BYTES]
    if head.startswith(ZIP_MAGIC):
        return "npz"
    if head.startswith(b"version https://git-lfs"):
        raise InputError("it is a Git LFS pointer; fetch the graph with `git lfs pull`")
    for name, signature in _SIGNATURES.items():
        if signature.search(head):
            return name
    refuse_foreign(head, source.suffix)
    if source.suffix in _MESH_SUFFIXES:
        return _MESH_SUFFIXES[source.suffix]
    return {".gml": "gml", ".graphml": "graphml"}.get(source.suffix) if b"[" in head else None


def _read_table(source: Source, name: str | None) -> tuple[str, Graph]:
    options = source.options
    dialect = guess_dialect(source)
    sample = sample_rows(source, dialect)
    if name is None and KONECT.match(source.data):
        name = "konect"
    if name in (None, "csv", "tsv") and sample and not options.columns:
        if source.suffix == ".adjlist" or adjacency.is_adjacency_list(source, sample):
            name = "adjlist"
        elif is_matrix(sample, options.header) and not commented_header(source, dialect, sample):
            name = "matrix"
    if options.two_mode and name in ("adjlist", "edge_index"):
        raise InputError(f"two_mode applies to lists of edges and to matrices, not to {name}")
    name = name or {" ": "edgelist", "\t": "edgelist"}.get(dialect.separator, "csv")
    return name, _TABLE_READERS.get(name, read_edge_list)(source, dialect, sample)


def read_detected(source: Source) -> tuple[str, Graph]:
    """Return the name of the format, and the graph."""
    options = source.options
    name = options.format or _by_signature(source)
    undecoded = mesh.is_binary_mesh(source.data) and name not in mesh.SIGNATURES
    if undecoded or (name == "npz") != source.data.startswith(ZIP_MAGIC):
        raise InputError(f"its content is not of the format {name}")
    about_tables = bool(options.columns or options.separator)
    about_tables = about_tables or any(getattr(options, each) is not None for each in SWITCHES)
    if name is None and not about_tables and not KONECT.match(source.data):
        evidence = MetisEvidence(source)
        if source.suffix in METIS_SUFFIXES:
            if evidence.belies_name():
                source.notes.append("despite its name, the file is a table and not METIS's")
            else:
                name = "metis"
        elif graph := evidence.unnamed_graph():
            return "metis", graph
        elif resembles_mesh(source):
            source.notes.append(f"read as a table; for a METIS mesh, give {flag('format', 'mesh')}")
    if name in _READERS:
        if about_tables:
            raise InputError(
                f"columns, header, separator, two_mode and comments apply to tables, not to {name}"
            )
        return name, _READERS[name](source)
    return _read_table(source, name)
