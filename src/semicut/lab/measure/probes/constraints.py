"""Constrained partitions, beside those of METIS's own program under the same constraint."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from semicut.api.evaluate import evaluate
from semicut.api.partition import partition
from semicut.errors import InputError
from semicut.formats.output import write_graph
from semicut.graph import Graph


def _gpmetis(graph: Graph, parts: int, seed: int, *flags: str, shares: str = "") -> np.ndarray:
    if shutil.which("gpmetis") is None:
        raise InputError("this benchmark needs the program gpmetis, from Debian's package metis")
    with tempfile.TemporaryDirectory() as folder:
        write_graph(Path(folder, "g.graph"), graph)
        Path(folder, "shares").write_text(shares)
        command = ["gpmetis", "-ufactor=30", f"-seed={seed}", *flags, "g.graph", str(parts)]
        subprocess.run(command, cwd=folder, capture_output=True, check=True)
        return np.loadtxt(Path(folder, f"g.graph.part.{parts}"), dtype=np.int64)


def shares(graph: Graph, seed: int) -> dict[str, float]:
    """Eight parts in the ratio 1 : 2 : … : 8."""
    wanted = np.arange(1, 9) / 36
    listing = "".join(f"{part} = {share:.6f}\n" for part, share in enumerate(wanted[:-1]))
    theirs = _gpmetis(graph, 8, seed, "-tpwgts=shares", shares=listing)
    ours = partition(graph, 8, shares=wanted, seed=seed)
    return {"ours": ours.value, "theirs": evaluate(graph, theirs).value}


def connected(graph: Graph, seed: int) -> dict[str, float]:
    ours = partition(graph, 32, connected=True, seed=seed)
    return {
        "ours": ours.value,
        "theirs": evaluate(graph, _gpmetis(graph, 32, seed, "-contig")).value,
    }


def volume(graph: Graph, seed: int) -> dict[str, float]:
    ours = partition(graph, 16, objective="volume", seed=seed).labels
    theirs = _gpmetis(graph, 16, seed, "-objtype=vol")
    return {"ours": evaluate(graph, ours).volume, "theirs": evaluate(graph, theirs).volume}


def sized_volume(graph: Graph, seed: int) -> dict[str, float]:
    """A tenth of the vertices have the size 50."""
    large = np.random.default_rng(seed).random(graph.n) < 0.1
    return volume(graph.with_vertex_sizes(np.where(large, 50, 1)), seed)


def weights(graph: Graph, seed: int) -> dict[str, float]:
    """Balance vertices, degrees, and a mask of a twentieth that favours the last vertices."""
    mask = np.random.default_rng(seed).random(graph.n) < 0.2 * np.linspace(0, 1, graph.n) ** 3
    graph = graph.with_vertex_weights(np.column_stack([np.ones(graph.n), graph.degrees, mask]))
    ours = evaluate(graph, partition(graph, 8, seed=seed).labels)
    theirs = evaluate(graph, _gpmetis(graph, 8, seed))
    return {"ours": ours.value, "theirs": theirs.value, "excess": max(ours.imbalances)}


def fixed(graph: Graph, seed: int) -> dict[str, float]:
    """Fix 1% of the vertices as in a good partition, which is the one to match."""
    good = partition(graph, 16, seed=seed + 1)
    held = np.where(np.random.default_rng(seed).random(graph.n) < 0.01, good.labels, -1)
    return {"ours": partition(graph, 16, fixed=held, seed=seed).value, "theirs": good.value}


def repartition(graph: Graph, seed: int) -> dict[str, float]:
    """Make one of 16 parts a quarter heavier, and compare with the old cut."""
    old = partition(graph, 16, seed=seed)
    heavier = graph.with_vertex_weights(np.where(old.labels == seed % 16, 5, 4))
    new = partition(heavier, 16, initial=old.labels, move_cost=0.1, seed=seed)
    return {
        "ours": new.value,
        "theirs": old.value,
        "moved": float(np.mean(new.labels != old.labels)),
    }
