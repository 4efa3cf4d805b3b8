"""METIS, KaHIP, KaMinPar and Mt-KaHyPar behind one signature. Only comparisons call them."""

import ctypes
import importlib
import math
import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from semicut.errors import InputError
from semicut.formats.output import write_graph
from semicut.graph import Graph

PEER_MODULES = {
    "metis": "pymetis",
    "kahip": "kahip",
    "kaminpar": "kaminpar",
    "mtkahypar": "mtkahypar",
}
#: `best` runs both, and keeps the better cut and its time.
METIS_MODES = ("recursive", "kway", "best")
KAHIP_MODES = {"fast": 0, "eco": 1, "strong": 2, "fastsocial": 3, "ecosocial": 4, "strongsocial": 5}
#: What each of our presets asks of KaHIP.
KAHIP_PRESETS = {"fast": "fastsocial", "default": "eco", "strong": "strong"}
# The peers sum weights in 32 bits.
_LARGEST_SUM = 2**29
_KAHIP_CALL = """
import os, pickle, signal, sys, time
signal.signal(signal.SIGINT, signal.SIG_DFL)
answer = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)
import kahip
request = pickle.load(sys.stdin.buffer)
began = time.perf_counter()
labels = kahip.kaffpa(*request)[1]
with answer:
    pickle.dump((labels, time.perf_counter() - began), answer)
"""


class PeerResult(NamedTuple):
    """A peer's parts, which may break the balance, and the time of its own call."""

    labels: np.ndarray
    seconds: float


def load_peer(name: str) -> ModuleType:
    try:
        return importlib.import_module(PEER_MODULES[name])
    except ImportError as error:
        raise InputError(
            f"the method {name} needs the package {PEER_MODULES[name]}; "
            "install semicut with the extra `peers`"
        ) from error


def _whole(values: np.ndarray, least: int) -> np.ndarray:
    """Return `values` as the integers that the peers take, scaled only if they must be."""
    total = float(values.sum())
    if total > _LARGEST_SUM or np.any(values != np.floor(values)):
        values = np.rint(values / total * min(_LARGEST_SUM, 1e4 * values.size))
    return np.maximum(values, least).astype(np.int64)


def imbalance_for(name: str, graph: Graph, parts: int, limit: float) -> float:
    """Return the imbalance at which a peer lets a part weigh `limit`.

    METIS counts in whole thousandths, and takes the most of them that keep to the limit.
    """
    even = graph.total_vertex_weight / parts
    # Each rounds its limit down. Only METIS does not round the even share up first.
    if graph.integer_vertex_weights and name == "metis":
        limit = math.floor(limit) + 1 - 1e-6
    elif graph.integer_vertex_weights:
        even, limit = math.ceil(even), limit + 0.25
    return min(max(0.0, limit / (even or 1) - 1), parts - 1.0)


def metis_ufactor(imbalance: float) -> int:
    """Return the whole thousandths in `imbalance`, losing none to rounding; METIS refuses 0."""
    return max(1, math.floor(1000 * imbalance + 1e-11))


@contextmanager
def _printing_to_stderr() -> Iterator[None]:
    """Keep what a peer's C code prints out of the results on standard output."""
    if os.name != "posix":
        yield
        return
    saved, flush = os.dup(1), ctypes.CDLL(None).fflush
    flush(None)
    os.dup2(2, 1)
    try:
        yield
    finally:
        flush(None)
        os.dup2(saved, 1)
        os.close(saved)


def _timed(call: Callable[[], object]) -> PeerResult:
    with _printing_to_stderr():
        began = time.perf_counter()
        labels = call()
        seconds = time.perf_counter() - began
    return PeerResult(np.asarray(labels, dtype=np.int64), seconds)


def metis(
    graph: Graph,
    parts: int,
    imbalance: float,
    seed: int,
    recursive: bool | None = None,
    connected: bool = False,
) -> PeerResult:
    """Run METIS; by default its bisection for two parts, and its k-way scheme for more."""
    library, recursive = load_peer("metis"), parts == 2 if recursive is None else recursive
    # The C library's generator takes the seed 0 for 1.
    options = library.Options(seed=seed % (2**31 - 1) + 1, ufactor=metis_ufactor(imbalance))
    if connected:
        options.contig = 1
    index_type = library.zero_copy_dtype()
    adjacency = library.CSRAdjacency(
        graph.indptr.astype(index_type), graph.indices.astype(index_type)
    )
    weights = {"eweights": _whole(graph.weights, 1)} if graph.weighted else {}
    if np.any(graph.vertex_weights != 1):
        weights["vweights"] = _whole(graph.vertex_weights, 1)
    return _timed(
        lambda: (
            library.part_graph(
                parts, adjacency, options=options, recursive=recursive, **weights
            ).vertex_part
        )
    )


def kahip(graph: Graph, parts: int, imbalance: float, seed: int, mode: str) -> PeerResult:
    """Run KaHIP in a process of its own, since nothing else can interrupt its long call."""
    load_peer("kahip")
    arrays = _whole(graph.vertex_weights, 1), graph.indptr, _whole(graph.weights, 1), graph.indices
    lists = [array.tolist() for array in arrays]
    request = pickle.dumps([*lists, parts, imbalance, True, seed % 2**31, KAHIP_MODES[mode]])
    command = [sys.executable, "-P", "-c", _KAHIP_CALL]
    done = subprocess.run(command, input=request, stdout=subprocess.PIPE, check=False)
    if done.returncode:
        raise OSError(f"KaHIP stopped with status {done.returncode}")
    labels, seconds = pickle.loads(done.stdout)
    return PeerResult(np.asarray(labels, dtype=np.int64), seconds)


def kaminpar(
    graph: Graph, parts: int, imbalance: float, seed: int, strong: bool = False
) -> PeerResult:
    """Run KaMinPar on one thread, as on more it does not repeat itself.

    It loads graphs only from files; that is left out of the time.
    """
    library = load_peer("kaminpar")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "graph.metis"
        weights = _whole(graph.weights, 1), _whole(graph.vertex_weights, 1)
        write_graph(path, Graph(graph.indptr, graph.indices, *weights))
        loaded = library.load_graph(str(path), library.GraphFileFormat.METIS)
    library.reseed(seed % 2**31)
    context = library.strong_context() if strong else library.default_context()
    solver = library.KaMinPar(1, context)
    # It takes an imbalance of exactly 0 for one that was never set.
    return _timed(lambda: solver.compute_partition(loaded, parts, max(imbalance, 1e-9)))


@cache
def _mtkahypar_session() -> Any:
    return load_peer("mtkahypar").initialize(1, False)


def mtkahypar(
    graph: Graph, parts: int, imbalance: float, seed: int, strong: bool = False
) -> PeerResult:
    """Run Mt-KaHyPar's default or quality preset on one thread."""
    library, session = load_peer("mtkahypar"), _mtkahypar_session()
    context = session.context_from_preset(
        library.PresetType.QUALITY if strong else library.PresetType.DEFAULT
    )
    context.set_partitioning_parameters(parts, imbalance, library.Objective.CUT)
    context.logging = False
    library.set_seed(seed % 2**31)
    tails, heads, weights = graph.edges()
    edges = list(zip(tails.tolist(), heads.tolist(), strict=True))
    whole = _whole(graph.vertex_weights, 1).tolist(), _whole(weights, 1).tolist()
    loaded = session.create_graph(context, graph.n, graph.m, edges, *whole)
    return _timed(lambda: loaded.partition(context).get_partition())
