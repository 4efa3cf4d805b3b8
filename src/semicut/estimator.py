"""Clustering in scikit-learn's style. scikit-learn itself is not needed."""

import heapq
import inspect
import math
from typing import Any, Self

import numpy as np
from scipy import sparse

from semicut.api.options import check_options
from semicut.api.partition import partition
from semicut.api.sparsest import sparsest_cut
from semicut.checks import check_choice, check_whole
from semicut.errors import InputError
from semicut.graph import Graph, as_graph, cut_weight, from_matrix


def _affinity_graph(source: Any) -> Graph:
    """Average a matrix with its transpose, since computed kernels are only nearly symmetric."""
    if not (sparse.issparse(source) or isinstance(source, list) or hasattr(source, "__array__")):
        return as_graph(source)
    # This refuses what is no affinity, and logs no note on the diagonal that every kernel has.
    from_matrix(source)
    matrix = sparse.csr_array(
        source if sparse.issparse(source) else np.asarray(source), dtype=float
    )
    return from_matrix((matrix + matrix.T) / 2)


def _best_split(
    graph: Graph, members: np.ndarray, options: dict[str, Any]
) -> tuple[float, np.ndarray]:
    """Return a cluster's normalised cut, and the members that it takes away."""
    degrees = graph.degrees[members]
    if np.count_nonzero(degrees) < 2:
        return math.inf, members[-1:]
    cut = sparsest_cut(graph.subgraph(members).with_vertex_weights(degrees), **options)
    return cut.value / cut.sizes[0] + cut.value / cut.sizes[1], members[cut.labels == 1]


def _normalised_cut_clusters(graph: Graph, count: int, options: dict[str, Any]) -> np.ndarray:
    """Split the cluster with the least normalised cut, until there are `count`."""
    labels = np.zeros(graph.n, np.int64)
    splits: list[tuple[float, int, np.ndarray]] = []
    changed = [0]
    for new in range(1, count):
        for cluster in changed:
            members = np.flatnonzero(labels == cluster)
            if members.size > 1:
                score, taken = _best_split(graph, members, options)
                heapq.heappush(splits, (score, cluster, taken))
        _, cluster, taken = heapq.heappop(splits)
        labels[taken] = new
        changed = [cluster, new]
    return labels


class SemicutClustering:
    """Cluster the rows of a precomputed affinity matrix by graph cuts.

    Parameters
    ----------
    n_clusters : int
    imbalance : float, optional
        If given, no cluster has more than (1 + imbalance)·⌈n / n_clusters⌉ members. By default
        sizes are free, and clusters come from repeated normalised cuts.
    affinity : "precomputed"
        `X` holds non-negative similarities, dense or sparse; its diagonal is ignored, and it
        is averaged with its transpose.
    preset : {"fast", "default", "strong"}
    random_state : int, RandomState or None
        None is the same as 0.
    threads : int, optional

    Attributes
    ----------
    labels_ : ndarray of shape (n,)
    cut_ : float
        The affinity between different clusters.

    Examples
    --------
    >>> affinity = np.kron(np.eye(2), np.ones((3, 3))) + 0.01
    >>> np.bincount(SemicutClustering(2).fit_predict(affinity)).tolist()
    [3, 3]
    """

    def __init__(
        self,
        n_clusters: int = 2,
        *,
        imbalance: float | None = None,
        affinity: str = "precomputed",
        preset: str = "default",
        random_state: Any = 0,
        threads: int | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.imbalance = imbalance
        self.affinity = affinity
        self.preset = preset
        self.random_state = random_state
        self.threads = threads

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self, **params: Any) -> Self:
        for name in params:
            check_choice("a parameter", name, self.get_params())
        vars(self).update(params)
        return self

    def __repr__(self) -> str:
        defaults = inspect.signature(type(self)).parameters
        changed = (
            f"{name}={value!r}"
            for name, value in self.get_params().items()
            if repr(value) != repr(defaults[name].default)
        )
        return f"{type(self).__name__}({', '.join(changed)})"

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import InputTags, Tags, TargetTags

        inputs = InputTags(sparse=True, pairwise=True, positive_only=True)
        return Tags("clusterer", TargetTags(required=False), input_tags=inputs)

    def _seed(self) -> Any:
        if isinstance(self.random_state, np.random.RandomState):
            return self.random_state.randint(2**31 - 1)
        return 0 if self.random_state is None else self.random_state

    def fit(self, X: Any, y: Any = None) -> Self:
        """Cluster `X`, a square affinity matrix or any graph that semicut accepts; ignore `y`."""
        options: dict[str, Any] = {
            "preset": self.preset,
            "seed": self._seed(),
            "threads": self.threads,
        }
        check_options(**options)
        check_choice("affinity", self.affinity, ("precomputed",))
        check_whole("n_clusters", self.n_clusters, 1)
        graph = _affinity_graph(X)
        if graph.n < self.n_clusters:
            raise InputError(f"n_clusters is {self.n_clusters}, but there are {graph.n} samples")
        if self.imbalance is None:
            self.labels_ = _normalised_cut_clusters(graph, self.n_clusters, options)
        else:
            parts = partition(graph, parts=self.n_clusters, imbalance=self.imbalance, **options)
            self.labels_ = parts.labels
        self.cut_ = cut_weight(graph, self.labels_)
        self.n_features_in_ = graph.n
        return self

    def fit_predict(self, X: Any, y: Any = None) -> np.ndarray:
        """Cluster `X` and return `labels_`."""
        return self.fit(X).labels_
