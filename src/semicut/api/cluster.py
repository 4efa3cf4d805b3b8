"""`semicut.cluster`."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from semicut.api.evaluate import part_sizes
from semicut.api.options import check_options, thread_count
from semicut.api.partition import partition
from semicut.baselines.communities import CHOOSING, as_igraph, by_igraph, spectral_clusters
from semicut.checks import check_choice, check_whole
from semicut.communities.quotient import Quotient, by_degree
from semicut.communities.search import EFFORTS, find_communities
from semicut.errors import InputError
from semicut.graph import Graph, as_graph, cut_weight
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.runtime.trace import ProgressCallback, Trace

CLUSTER_METHODS = ("semicut", "spectral", *CHOOSING)
#: The balance of the parts from which a search for communities may start.
_START_IMBALANCE = 0.2


@dataclass(frozen=True, eq=False)
class Clustering:
    #: Each vertex's cluster, from 0 for the one with the most vertices.
    labels: np.ndarray = field(repr=False)
    #: The weight of the edges between clusters.
    value: float
    #: Each cluster's vertex weight, by default its number of vertices.
    sizes: tuple[Any, ...]
    modularity: float
    trace: Trace = field(repr=False)


def check_cluster_options(clusters: int | None, method: str, **options: Any) -> None:
    check_choice("method", method, CLUSTER_METHODS)
    check_options(**options)
    if clusters is not None:
        check_whole("clusters", clusters, 1)
    if method in CHOOSING and clusters is not None:
        raise InputError(f"{method} chooses the number of clusters itself; leave out clusters")
    if method == "spectral" and clusters is None:
        raise InputError("spectral clustering cannot choose the number of clusters; give clusters")


def _by_size(labels: np.ndarray) -> np.ndarray:
    _, first, labels, sizes = np.unique(labels, True, True, True)
    return np.argsort(np.lexsort((first, -sizes)))[labels]


def cluster(
    graph: Any,
    clusters: int | None = None,
    *,
    method: str = "semicut",
    preset: str = "default",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Clustering:
    """Find communities of free sizes. docs/clustering.md states the objective; nothing is proven.

    Edge weights are similarities, and vertex weights play no part.

    Parameters
    ----------
    clusters : int, optional
        How many to find. By default the number is chosen.
    method : {"semicut", "spectral", "leiden", "infomap"}
        The last three are for comparison, and cannot be stopped by `time_limit`.

    The other options are those of `balanced_cut`.

    Examples
    --------
    >>> from scipy.linalg import block_diag
    >>> groups = block_diag(*(1 - np.eye(size) for size in (3, 5, 4)))
    >>> cluster(groups).sizes
    (5, 4, 3)
    """
    options = {"preset": preset, "seed": seed, "threads": threads, "time_limit": time_limit}
    check_cluster_options(clusters, method, **options)
    monitor, rng = Monitor.start(time_limit, progress), np.random.default_rng(seed)
    graph = as_graph(graph)
    if (clusters or 1) > graph.n:
        raise InputError(f"{graph.n} vertices are too few for {clusters or 1} clusters")

    def divide(core: Graph, parts: int, monitor: Monitor) -> np.ndarray:
        with monitor.stage("partition"):
            return partition(
                core,
                parts,
                imbalance=_START_IMBALANCE,
                shortfall=1,
                preset="fast",
                seed=int(rng.integers(2**31)),
                threads=threads,
                time_limit=max(monitor.remaining(), 1e-9),
            ).labels

    if method == "semicut":
        with ThreadPool(thread_count(threads)) as pool:
            labels = find_communities(graph, clusters, EFFORTS[preset], divide, rng, monitor, pool)
    elif clusters is None:
        network = as_igraph(graph)
        with monitor.stage(method):
            labels = by_igraph(method, *network, seed)
        monitor.recorder.values["peer_seconds"] = monitor.recorder.seconds[method]
    else:
        labels = spectral_clusters(graph, clusters, seed)
    labels = _by_size(labels)
    sizes = part_sizes(graph, labels, int(labels.max()) + 1)
    modularity = Quotient.of(by_degree(graph), labels, monitor).modularity()
    return Clustering(labels, cut_weight(graph, labels), sizes, modularity, monitor.trace(method))
