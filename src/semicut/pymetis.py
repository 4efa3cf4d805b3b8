"""pymetis's functions on semicut: `import semicut.pymetis as pymetis`."""

import warnings
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from semicut.api.metis import TIGHT, USUAL, MetisOptions, mesh_parts, metis_parts
from semicut.api.ordering import order_blocks
from semicut.checks import check_whole
from semicut.errors import InputError
from semicut.graph import Graph, from_edges
from semicut.graph.core import log_notes
from semicut.graph.elements import Elements
from semicut.ordering.factor import inverse

__all__ = [
    *("part_graph", "part_mesh", "nested_dissection", "verify_nd"),
    *("zero_copy_dtype", "Options", "CSRAdjacency"),
    *("GraphPartition", "MeshPartition", "GType", "ObjType", "PType", "CType", "IPType", "RType"),
    *("DebugLevel", "OPType", "OptionKey", "version", "version_tuple"),
]

#: The release of pymetis that this stands in for.
version_tuple = (2025, 2, 2)
version = ".".join(map(str, version_tuple))

GType = IntEnum("GType", "DUAL NODAL", start=0)
ObjType = IntEnum("ObjType", "CUT VOL NODE", start=0)
PType = IntEnum("PType", "RB KWAY", start=0)
CType = IntEnum("CType", "RM SHEM", start=0)
IPType = IntEnum("IPType", "GROW RANDOM EDGE NODE METISRB", start=0)
RType = IntEnum("RType", "FM GREEDY SEP2SIDED SEP1SIDED", start=0)
OPType = IntEnum("OPType", "PMETIS KMETIS OMETIS", start=0)
OptionKey = IntEnum(
    "OptionKey",
    "PTYPE OBJTYPE CTYPE IPTYPE RTYPE DBGLVL NITER NCUTS SEED NO2HOP MINCONN CONTIG COMPRESS "
    "CCORDER PFACTOR NSEPS UFACTOR NUMBERING HELP TPWGTS NCOMMON NOOUTPUT BALANCE GTYPE UBVEC",
    start=0,
)


class DebugLevel(IntEnum):
    INFO = 1
    TIME = 2
    COARSEN = 4
    REFINE = 8
    IPART = 16
    MOVEINFO = 32
    SEPINFO = 64
    CONNINFO = 128
    CONTIGINFO = 256
    MEMORY = 2048


_UNSET = -1
_OPTIONS = tuple(key.name.lower() for key in OptionKey)
_HONOURED = ("seed", "ufactor", "contig", "objtype", "numbering")


class GraphPartition(NamedTuple):
    edge_cuts: int
    vertex_part: Sequence[int]


class MeshPartition(NamedTuple):
    edge_cuts: int
    element_part: Sequence[int]
    vertex_part: Sequence[int]


@dataclass(frozen=True)
class CSRAdjacency:
    """Vertex i's neighbours are `adjacent[adj_starts[i]:adj_starts[i + 1]]`."""

    adj_starts: Any
    adjacent: Any


class Options:
    """METIS's options, each -1 until set.

    `seed`, `ufactor`, `contig` and `objtype` are honoured; any other draws a warning when used.
    """

    def __init__(self, **options: int) -> None:
        for name, value in options.items():
            setattr(self, name, value)

    def __getattr__(self, name: str) -> int:
        if name not in _OPTIONS:
            raise AttributeError(f"METIS has no option {name!r}")
        return _UNSET

    def __setattr__(self, name: str, value: int) -> None:
        getattr(self, name)
        if not isinstance(value, int):
            raise TypeError("METIS options accept only integer values.")
        vars(self)[name] = int(value)

    def set_defaults(self) -> None:
        vars(self).clear()


def zero_copy_dtype() -> np.dtype:
    """Return the type of index arrays that need no conversion."""
    return np.dtype(np.int64)


def _warn(message: str, depth: int = 1) -> None:
    """Warn the user's line, from a function that is `depth` below a public one."""
    warnings.warn(f"semicut.pymetis: {message}", stacklevel=3 + depth)


def _indices(values: Any, name: str) -> np.ndarray:
    found = np.asarray(values)
    if found.ndim != 1 or (found.size and (found.dtype.kind not in "iu" or found.min() < 0)):
        raise InputError(f"{name} must hold whole numbers from 0")
    return found.astype(np.int64, copy=False)


def _flattened(rows: Any, name: str) -> tuple[np.ndarray, np.ndarray]:
    """Return the length of each row, and all their entries."""
    lists = [list(rows[at]) for at in range(len(rows))]
    return _indices(list(map(len, lists)), name), _indices(list(chain(*lists)), name)


def _rows(adjacency: Any, xadj: Any, adjncy: Any) -> Any:
    if (adjacency is None) == (xadj is None) or (xadj is None) != (adjncy is None):
        raise TypeError("pass either adjacency, or both xadj and adjncy")
    return CSRAdjacency(xadj, adjncy) if adjacency is None else adjacency


def _graph(adjacency: Any, vweights: Any, eweights: Any) -> Graph:
    if hasattr(adjacency, "adj_starts"):
        heads = _indices(adjacency.adjacent, "adjncy")
        degrees = np.diff(_indices(adjacency.adj_starts, "xadj"))
        if degrees.min(initial=0) < 0 or degrees.sum() != heads.size:
            raise InputError(f"xadj must rise from 0 to the length of adjncy, {heads.size}")
    else:
        degrees, heads = _flattened(adjacency, "adjacency")
    n = degrees.size
    vweights, eweights = (None if w is None or not len(w) else w for w in (vweights, eweights))
    if eweights is not None and len(eweights) != heads.size:
        raise InputError(f"eweights has {len(eweights)} entries, but adjncy has {heads.size}")
    if vweights is not None and len(vweights) > n > 0 and len(vweights) % n == 0:
        vweights = np.reshape(vweights, (n, -1))
    tails = np.repeat(np.arange(n), degrees)
    return from_edges(n, tails, heads, eweights, vertex_weights=vweights)


def _seed(options: Any, honoured: Sequence[str], depth: int) -> int:
    """Return the seed, having warned of the options that are not `honoured`."""
    if options.numbering not in (_UNSET, 0):
        raise InputError("METIS numbering option must be set to 0 or the default")
    if ignored := [n for n in _OPTIONS if n not in honoured and getattr(options, n) != _UNSET]:
        _warn(f"these options have no effect: {', '.join(ignored)}", depth)
    return 0 if options.seed == _UNSET else int(options.seed) % 2**64


def _settings(options: Any, parts: int, tpwgts: Any, tight: bool, preset: str) -> MetisOptions:
    options = Options() if options is None else options
    if options.objtype not in (_UNSET, ObjType.CUT, ObjType.VOL):
        raise InputError("objtype must be ObjType.CUT or ObjType.VOL")
    check_whole("nparts", parts, 1)
    shares = np.array(tpwgts, float) if tpwgts is not None and len(tpwgts) else None
    if shares is not None and len(shares) != parts:
        raise RuntimeError("The length of tpwgts mismatches `nparts`")
    if shares is not None and not (shares.min() >= 0 and shares.max() > 0):
        raise InputError("The values of tpwgts should be non-negative, and not all 0")
    return MetisOptions(
        (TIGHT if tight else USUAL) if options.ufactor == _UNSET else options.ufactor / 1000,
        shares,
        options.contig > 0,
        "volume" if options.objtype == ObjType.VOL else "cut",
        _seed(options, _HONOURED, depth=2),
        preset,
    )


def _solve(graph: Graph, parts: int, settings: MetisOptions) -> tuple[int, np.ndarray]:
    """Return the objective's value, as METIS does, and the labels. A share of 0 stays empty."""
    used = np.arange(parts) if settings.shares is None else np.flatnonzero(settings.shares)
    if settings.shares is not None:
        settings = settings._replace(shares=settings.shares[used])
    value, labels, notes = metis_parts(graph, used.size, settings)
    for note in notes:
        _warn(note)
    return round(value), used[labels]


def _packed(labels: np.ndarray, parts: int) -> Sequence[int]:
    return labels.tolist() if parts == 1 else array("q", labels.tolist())


def part_graph(
    nparts: int,
    adjacency: Any = None,
    xadj: Any = None,
    adjncy: Any = None,
    vweights: Any = None,
    eweights: Any = None,
    tpwgts: Any = None,
    recursive: bool | None = None,
    contiguous: bool | None = None,
    options: Options | None = None,
    warn_on_copies: bool = False,
    *,
    preset: str = "fast",
) -> GraphPartition:
    """Return the cut, or the volume under `ObjType.VOL`, and each vertex's part.

    `recursive`, the default up to 8 parts, selects only METIS's default balance: 0.1%, not 3%.

    Examples
    --------
    >>> part_graph(2, adjacency=[[1], [0, 2], [1, 3], [2]]).edge_cuts
    1
    """
    rows = _rows(adjacency, xadj, adjncy)
    arrays = [getattr(rows, name, ()) for name in ("adj_starts", "adjacent")]
    arrays += [each for each in (vweights, eweights) if each is not None]
    if warn_on_copies and any(getattr(each, "dtype", None) != zero_copy_dtype() for each in arrays):
        warnings.warn("an array is not of zero_copy_dtype(), and is converted", BytesWarning, 2)
    tight = nparts <= 8 if recursive is None else recursive
    settings = _settings(options, nparts, tpwgts, tight, preset)
    settings = settings._replace(connected=settings.connected or bool(contiguous))
    value, labels = _solve(log_notes(_graph(rows, vweights, eweights)), nparts, settings)
    return GraphPartition(value, _packed(labels, nparts))


def part_mesh(
    n_parts: int,
    connectivity: Any,
    options: Options | None = None,
    tpwgts: Any = None,
    gtype: int | None = None,
    ncommon: int = 1,
    *,
    preset: str = "fast",
) -> MeshPartition:
    """Partition the nodal graph of a mesh, or with `GType.DUAL` its dual graph.

    Elements then follow most of their nodes, or nodes most of their elements.

    Examples
    --------
    >>> part_mesh(2, [[0, 1, 2], [1, 2, 3]], gtype=GType.DUAL, ncommon=2).edge_cuts
    1
    """
    settings = _settings(options, n_parts, tpwgts, False, preset)
    check_whole("ncommon", ncommon, 1)
    if gtype not in (None, *GType):
        raise InputError(f"gtype must be GType.NODAL or GType.DUAL, not {gtype!r}")
    elements, dual = Elements(*_flattened(connectivity, "connectivity")), gtype == GType.DUAL
    if not (elements.sizes.size and elements.sizes.all()):
        raise InputError("connectivity must list elements, each with its nodes")
    graph = elements.dual_graph(ncommon) if dual else elements.nodal_graph()
    value, labels = _solve(graph, n_parts, settings)
    return MeshPartition(value, *(_packed(x, n_parts) for x in mesh_parts(elements, labels, dual)))


def nested_dissection(
    adjacency: Any = None,
    xadj: Any = None,
    adjncy: Any = None,
    vweights: Any = None,
    options: Options | None = None,
    *,
    preset: str = "fast",
) -> tuple[Sequence[int], Sequence[int]]:
    """Return the order of elimination, and each vertex's place in it.

    A vertex stands for as many rows as `vweights` says. Of the options, `seed` is honoured.

    Examples
    --------
    >>> verify_nd(*nested_dissection([[1, 2], [0], [0]]))
    0
    """
    seed = _seed(options or Options(), ("seed", "numbering"), depth=1)
    found = order_blocks(_graph(_rows(adjacency, xadj, adjncy), vweights, None), preset, seed)
    return array("q", found.tolist()), array("q", inverse(found).tolist())


def verify_nd(perm: Any, iperm: Any) -> int:
    """Return 0 if the two permutations undo each other, and else 1."""
    forth, back = np.asarray(perm, np.int64), np.asarray(iperm, np.int64)
    places = np.arange(forth.size)
    undone = np.array_equal(np.sort(forth), places) and np.array_equal(np.argsort(forth), back)
    return int(not undone)
