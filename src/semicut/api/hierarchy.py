"""Hierarchical clustering under Dasgupta's cost."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from semicut.api.loops import loop_cut, on_subgraph
from semicut.api.options import LOOPS, check_options, thread_count
from semicut.checks import check_choice, check_whole
from semicut.errors import InputError, UnknownSettingError
from semicut.graph import Graph, Limits, as_graph
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.runtime.trace import ProgressCallback, Trace
from semicut.trees.layout import Layout, gap_cuts
from semicut.trees.linkage import from_linkage, to_linkage

TREE_METHODS = ("semicut", *LOOPS, "spectral", "average", "paris", "random")
_BISECTING = (*LOOPS, "spectral")
#: The spectral baseline is cheap enough to go on almost to single vertices.
_SPECTRAL_CUTOFF = 4


@dataclass(frozen=True, eq=False)
class Tree:
    #: The tree in SciPy's format, with finite and strictly rising heights.
    linkage: np.ndarray = field(repr=False)
    #: Dasgupta's cost.
    cost: float
    trace: Trace = field(repr=False)


def check_tree_options(
    method: str = "semicut",
    preset: str = "default",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    settings: Mapping[str, Any] | None = None,
) -> None:
    """Raise `InputError` if `hierarchy` would refuse these options."""
    check_choice("a tree's method", method, TREE_METHODS)
    others = dict(settings or {})
    if others and method not in _BISECTING:
        name = next(iter(others))
        raise UnknownSettingError(f"the tree method {method} has no setting {name!r}", name)
    if (n0 := others.pop("n0", None)) is not None:
        check_whole("n0", n0, 1)
    cut_method = method if method in _BISECTING else "semicut"
    check_options(cut_method, preset, seed, threads, time_limit, others)


def _bisected(
    graph: Graph,
    method: str,
    settings: Mapping[str, Any],
    rng: np.random.Generator,
    monitor: Monitor,
) -> Layout:
    from semicut.baselines.spectral import spectral_cut
    from semicut.trees.recursion import recursive_tree, theorem_cutoff

    spectral = method == "spectral"

    def bisect(part: Graph, limits: Limits, inner: Monitor, vertices: np.ndarray) -> np.ndarray:
        if spectral:
            return spectral_cut(part, limits, rng, inner)
        return loop_cut(method, on_subgraph(settings, vertices), part, limits, rng, inner).labels

    n0 = settings.get("n0") or (_SPECTRAL_CUTOFF if spectral else theorem_cutoff(graph.n))
    monitor.recorder.values["n0"] = n0
    return recursive_tree(graph, bisect, n0, rng, monitor)


def _agglomerated(graph: Graph, method: str, rng: np.random.Generator, monitor: Monitor) -> Layout:
    from semicut.baselines import trees

    if method == "average":
        merges = trees.average_merges(graph, monitor)
    else:
        merges = (
            trees.paris_merges(graph) if method == "paris" else trees.random_merges(graph.n, rng)
        )
    return from_linkage(merges, graph.n)


def hierarchy(
    graph: Any,
    *,
    method: str = "semicut",
    preset: str = "default",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
    **settings: Any,
) -> Tree:
    """Build a binary tree over the vertices, of low Dasgupta cost. Vertex weights play no part.

    Parameters
    ----------
    method : str
        `semicut` recurses on sparse cuts and then moves subtrees; it is a heuristic, and optimal
        up to 13 vertices. `paper` is the recursion of the paper's Theorem 1.3, on 1/3-balanced
        cuts; `sherman`, `cut_matching` and `spectral` put other cuts in it. `average`, `paris` and
        `random` are baselines.
    time_limit : float, optional
        After so many seconds the tree is finished in the cheapest way. Paris cannot be stopped.
    **settings
        For the methods that bisect: `n0`, the size up to which a subgraph gets a random tree, and
        the settings of their cuts.

    The other options are those of `balanced_cut`.

    Examples
    --------
    >>> path = np.eye(4, k=1)
    >>> hierarchy(path + path.T).cost
    8.0
    """
    check_tree_options(method, preset, seed, threads, time_limit, settings)
    monitor, rng = Monitor.start(time_limit, progress), np.random.default_rng(seed)
    graph = _with_vertices(graph)
    if graph.n == 1:
        return Tree(np.empty((0, 4)), 0.0, monitor.trace(method))
    if method == "semicut":
        from semicut.trees.search import find_tree

        with ThreadPool(thread_count(threads)) as pool:
            layout = find_tree(graph.csr, preset, rng, monitor, pool)
    elif method in _BISECTING:
        layout = _bisected(graph, method, settings, rng, monitor)
    else:
        layout = _agglomerated(graph, method, rng, monitor)
    cuts = gap_cuts(graph.csr, layout)
    return Tree(to_linkage(layout, cuts), float(np.sum(cuts * layout.spans)), monitor.trace(method))


def _with_vertices(source: Any) -> Graph:
    graph = as_graph(source)
    if graph.n == 0:
        raise InputError("a graph without vertices has no tree")
    return graph


def dasgupta_cost(graph: Any, linkage: Any) -> float:
    """Return the sum over edges of weight × leaves under the ends' lowest common ancestor.

    Only the first two columns of `linkage` (SciPy's format) are read. Takes O(m log n) time at
    worst, whatever the tree's depth. The cost is from Dasgupta, STOC 2016.

    Raises
    ------
    InputError
        Unless `linkage` is a binary tree over the graph's vertices.

    Examples
    --------
    >>> path = np.eye(3, k=1)
    >>> dasgupta_cost(path + path.T, [[0, 1, 1.0, 2], [3, 2, 2.0, 3]])
    5.0
    """
    graph = _with_vertices(graph)
    layout = from_linkage(linkage, graph.n)
    return float(np.sum(gap_cuts(graph.csr, layout) * layout.spans))
