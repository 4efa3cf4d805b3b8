"""pymetis's `part_graph` and `part_mesh` on semicut: `import semicut.pymetis as pymetis`."""

import warnings
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from semicut.api.evaluate import evaluate
from semicut.api.partition import partition
from semicut.checks import check_whole
from semicut.errors import InfeasibleError, InputError
from semicut.graph import Graph, cut_weight, from_edges
from semicut.graph.core import log_notes
from semicut.graph.elements import dual_graph, incidence, nodal_graph

__all__ = [
    *("part_graph", "part_mesh", "zero_copy_dtype", "Options", "CSRAdjacency"),
    *("GraphPartition", "MeshPartition", "GType", "ObjType", "PType", "CType", "IPType", "RType"),
]

GType = IntEnum("GType", "DUAL NODAL", start=0)
ObjType = IntEnum("ObjType", "CUT VOL NODE", start=0)
PType = IntEnum("PType", "RB KWAY", start=0)
CType = IntEnum("CType", "RM SHEM", start=0)
IPType = IntEnum("IPType", "GROW RANDOM EDGE NODE METISRB", start=0)
RType = IntEnum("RType", "FM GREEDY SEP2SIDED SEP1SIDED", start=0)

_UNSET = -1
_HONOURED = ("seed", "ufactor", "contig", "objtype", "numbering")
_IGNORED = (
    *("ptype", "ctype", "iptype", "rtype", "ncuts", "niter", "no2hop", "minconn", "dbglvl"),
    *("nseps", "compress", "ccorder", "pfactor"),
    *("balance", "gtype", "help", "ncommon", "nooutput", "tpwgts", "ubvec"),
)
#: METIS's default imbalances, for recursive bisection and for its k-way scheme.
_TIGHT, _USUAL = 0.001, 0.03
#: Tried in turn where the default cannot be met, since METIS returns parts even then.
_LOOSER = (_USUAL, 0.1, 0.3, 1.0)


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
        if name not in _HONOURED + _IGNORED:
            raise AttributeError(f"METIS has no option {name!r}")
        return _UNSET

    def __setattr__(self, name: str, value: int) -> None:
        getattr(self, name)
        if not isinstance(value, int):
            raise TypeError("METIS options accept only integer values.")
        vars(self)[name] = int(value)


def zero_copy_dtype() -> np.dtype:
    """Return an integer type for index arrays; any other serves as well."""
    return np.dtype(np.int64)


def _warn(message: str) -> None:
    # Called from the functions one below the public ones.
    warnings.warn(f"semicut.pymetis: {message}", stacklevel=4)


def _indices(values: Any, name: str) -> np.ndarray:
    found = np.asarray(values)
    if found.ndim != 1 or (found.size and (found.dtype.kind not in "iu" or found.min() < 0)):
        raise InputError(f"{name} must hold whole numbers from 0")
    return found.astype(np.int64)


def _flattened(rows: Any, name: str) -> tuple[np.ndarray, np.ndarray]:
    """Return the length of each row, and all their entries."""
    lists = [list(rows[at]) for at in range(len(rows))]
    return _indices(list(map(len, lists)), name), _indices(list(chain(*lists)), name)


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
    return log_notes(from_edges(n, tails, heads, eweights, vertex_weights=vweights))


def _settings(options: Any, tight: bool, contiguous: bool = False) -> dict[str, Any]:
    """Translate METIS's options into those of `partition`, with the imbalances to try."""
    options = Options() if options is None else options
    if options.numbering not in (_UNSET, 0):
        raise InputError("METIS numbering option must be set to 0 or the default")
    if options.objtype not in (_UNSET, ObjType.CUT, ObjType.VOL):
        raise InputError("objtype must be ObjType.CUT or ObjType.VOL")
    if ignored := [name for name in _IGNORED if getattr(options, name) != _UNSET]:
        _warn(f"these options have no effect: {', '.join(ignored)}")
    defaults = (_TIGHT, *_LOOSER) if tight else _LOOSER
    return {
        "imbalances": defaults if options.ufactor == _UNSET else (options.ufactor / 1000,),
        "seed": 0 if options.seed == _UNSET else options.seed % 2**64,
        "connected": contiguous or options.contig > 0,
        "objective": "volume" if options.objtype == ObjType.VOL else "cut",
    }


def _solve(
    graph: Graph, parts: int, tpwgts: Any, imbalances: Sequence[float], **settings: Any
) -> tuple[int, np.ndarray]:
    """Return the objective's value, as METIS does, and the labels."""
    check_whole("nparts", parts, 1)
    used, shares = np.arange(parts), None
    if tpwgts is not None and len(tpwgts):
        if len(tpwgts) != parts:
            raise RuntimeError("The length of tpwgts mismatches `nparts`")
        if not (min(tpwgts) >= 0 and max(tpwgts) > 0):
            raise InputError("The values of tpwgts should be non-negative, and not all 0")
        used = np.flatnonzero(tpwgts)
        shares = [float(tpwgts[part]) for part in used]
    if used.size == 1:
        return 0, np.full(graph.n, used[0])
    if used.size > graph.n:
        _warn(f"{graph.n} vertices leave some of the {parts} parts empty")
        labels = np.arange(graph.n)
    else:
        for imbalance in imbalances:
            try:
                found = partition(graph, used.size, imbalance=imbalance, shares=shares, **settings)
                break
            except InfeasibleError:
                if imbalance == imbalances[-1]:
                    raise
        if imbalance != imbalances[0]:
            _warn(f"found no parts within {imbalances[0]:.1%} of even, so allowed {imbalance:.0%}")
        labels = found.labels
    by_volume = settings["objective"] == "volume"
    value = evaluate(graph, labels).volume if by_volume else cut_weight(graph, labels)
    return round(value), used[labels]


def _packed(labels: np.ndarray) -> Sequence[int]:
    return array("q", labels.tolist())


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
) -> GraphPartition:
    """Return the cut, or the volume under `ObjType.VOL`, and each vertex's part.

    `recursive`, the default up to 8 parts, selects only METIS's default balance: 0.1%, not 3%.

    Examples
    --------
    >>> part_graph(2, adjacency=[[1], [0, 2], [1, 3], [2]]).edge_cuts
    1
    """
    if (adjacency is None) == (xadj is None) or (xadj is None) != (adjncy is None):
        raise TypeError("pass either adjacency, or both xadj and adjncy")
    if warn_on_copies:
        warnings.warn("semicut.pymetis: the arrays are always copied", stacklevel=2)
    rows = CSRAdjacency(xadj, adjncy) if adjacency is None else adjacency
    settings = _settings(options, nparts <= 8 if recursive is None else recursive, bool(contiguous))
    value, labels = _solve(_graph(rows, vweights, eweights), nparts, tpwgts, **settings)
    return GraphPartition(value, _packed(labels))


def _by_majority(members: sparse.csr_array, labels: np.ndarray, parts: int) -> np.ndarray:
    """Give each row the commonest label of its members; in a tie, the one given least."""
    votes = members @ sparse.eye_array(parts, dtype=np.int32, format="csr")[labels]
    starts, widths = votes.indptr[:-1], np.diff(votes.indptr)
    votes.data[votes.data < np.repeat(np.maximum.reduceat(votes.data, starts), widths)] = 0
    votes.eliminate_zeros()
    chosen, tied = votes.indices[votes.indptr[:-1]], np.diff(votes.indptr) > 1
    loads = np.bincount(chosen[~tied], minlength=parts)
    for row in np.flatnonzero(tied):
        best = votes.indices[votes.indptr[row] : votes.indptr[row + 1]]
        chosen[row] = best[loads[best].argmin()]
        loads[chosen[row]] += 1
    return chosen


def part_mesh(
    n_parts: int,
    connectivity: Any,
    options: Options | None = None,
    tpwgts: Any = None,
    gtype: int | None = None,
    ncommon: int = 1,
) -> MeshPartition:
    """Partition the nodal graph of a mesh, or with `GType.DUAL` its dual graph.

    Elements then follow most of their nodes, or nodes most of their elements.

    Examples
    --------
    >>> part_mesh(2, [[0, 1, 2], [1, 2, 3]], gtype=GType.DUAL, ncommon=2).edge_cuts
    1
    """
    check_whole("ncommon", ncommon, 1)
    if gtype not in (None, *GType):
        raise InputError(f"gtype must be GType.NODAL or GType.DUAL, not {gtype!r}")
    sizes, nodes = _flattened(connectivity, "connectivity")
    if not (sizes.size and sizes.all()):
        raise InputError("connectivity must list elements, each with its nodes")
    elements, dual = incidence(sizes, nodes), gtype == GType.DUAL
    graph = dual_graph(elements, ncommon) if dual else nodal_graph(elements)
    value, labels = _solve(graph, n_parts, tpwgts, **_settings(options, tight=False))
    others = _by_majority(elements.T.tocsr() if dual else elements, labels, n_parts)
    # A node that no element holds goes to part 0.
    by_node = np.zeros(nodes.max() + 1, dtype=np.int64)
    by_node[np.unique(nodes)] = others if dual else labels
    return MeshPartition(value, _packed(labels if dual else others), _packed(by_node))
