"""Clustering in scikit-learn's style."""

from typing import Any, Self

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.metrics.pairwise import PAIRWISE_KERNEL_FUNCTIONS, pairwise_kernels
from sklearn.neighbors import NearestNeighbors
from sklearn.utils import Tags
from sklearn.utils.validation import check_non_negative, validate_data

from semicut.api.cluster import cluster
from semicut.api.options import check_options
from semicut.api.partition import partition
from semicut.checks import check_choice, check_whole
from semicut.errors import InputError
from semicut.graph import Graph, as_graph, cut_weight, from_matrix

_PRECOMPUTED = ("precomputed", "precomputed_nearest_neighbors")
_AFFINITIES = (*_PRECOMPUTED, "nearest_neighbors", *PAIRWISE_KERNEL_FUNCTIONS)


def _affinity_graph(source: Any) -> Graph:
    """Average a matrix with its transpose, since computed kernels are only nearly symmetric."""
    # This refuses what is no affinity, and logs no note on the diagonal that every kernel has.
    from_matrix(source)
    matrix = sparse.csr_array(source, dtype=float)
    return from_matrix((matrix + matrix.T) / 2)


class SemicutClustering(ClusterMixin, BaseEstimator):
    """Cluster points, or the rows of an affinity matrix, with `semicut.cluster`.

    Parameters
    ----------
    n_clusters : int or None
        None chooses the number.
    imbalance : float, optional
        If given, no cluster has more than (1 + imbalance)·⌈n / n_clusters⌉ members. By default
        sizes are free.
    affinity : str or callable
        With "precomputed", `X` holds non-negative similarities, dense or sparse; its diagonal is
        ignored, and it is averaged with its transpose. The others are as in `SpectralClustering`:
        "nearest_neighbors", "precomputed_nearest_neighbors", or a kernel such as "rbf".
    n_neighbors, gamma, degree, coef0, kernel_params
        As in `SpectralClustering`.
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
        n_clusters: int | None = 2,
        *,
        imbalance: float | None = None,
        affinity: Any = "precomputed",
        n_neighbors: int = 10,
        gamma: float | None = 1.0,
        degree: float = 3,
        coef0: float = 1,
        kernel_params: dict[str, Any] | None = None,
        preset: str = "default",
        random_state: Any = 0,
        threads: int | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.imbalance = imbalance
        self.affinity = affinity
        self.n_neighbors = n_neighbors
        self.gamma = gamma
        self.degree = degree
        self.coef0 = coef0
        self.kernel_params = kernel_params
        self.preset = preset
        self.random_state = random_state
        self.threads = threads

    def set_params(self, **params: Any) -> Self:
        for name in params:
            check_choice("a parameter", name, self.get_params())
        return super().set_params(**params)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.affinity in _PRECOMPUTED
        return tags

    def _affinities(self, X: Any) -> Any:
        X = validate_data(self, X, accept_sparse="csr", dtype=np.float64)
        if self.affinity in _PRECOMPUTED:
            check_non_negative(X, type(self).__name__)
        if self.affinity == "precomputed":
            return X
        if self.affinity in ("nearest_neighbors", "precomputed_nearest_neighbors"):
            metric = "precomputed" if self.affinity in _PRECOMPUTED else "minkowski"
            count = min(self.n_neighbors, X.shape[0])
            return NearestNeighbors(n_neighbors=count, metric=metric).fit(X).kneighbors_graph(X)
        named = {"gamma": self.gamma, "degree": self.degree, "coef0": self.coef0}
        settings = (self.kernel_params or {}) | ({} if callable(self.affinity) else named)
        kernel = pairwise_kernels(X, metric=self.affinity, filter_params=True, **settings)
        if kernel.min() < 0:
            raise InputError(f"the kernel {self.affinity!r} gives negative affinities; try 'rbf'")
        return kernel

    def _graph(self, X: Any) -> Graph:
        tabular = sparse.issparse(X) or isinstance(X, list) or hasattr(X, "__array__")
        if self.affinity == "precomputed" and not tabular:
            graph = as_graph(X)
            self.n_features_in_ = graph.n
            return graph
        try:
            return _affinity_graph(self._affinities(X))
        except ValueError as error:
            raise InputError(str(error)) from error

    def _seed(self) -> Any:
        if isinstance(self.random_state, np.random.RandomState):
            return self.random_state.randint(2**31 - 1)
        return 0 if self.random_state is None else self.random_state

    def fit(self, X: Any, y: Any = None) -> Self:
        """Cluster `X`, points, affinities or any graph that semicut accepts; ignore `y`."""
        options: dict[str, Any] = {
            "preset": self.preset,
            "seed": self._seed(),
            "threads": self.threads,
        }
        check_options(**options)
        if not callable(self.affinity):
            check_choice("affinity", self.affinity, _AFFINITIES)
        count = self.n_clusters
        if count is None and self.imbalance is not None:
            raise InputError("imbalance needs n_clusters, which is None")
        if count is not None:
            check_whole("n_clusters", count, 1)
        graph = self._graph(X)
        if graph.n < (count or 1):
            raise InputError(f"n_clusters is {count}, but there are {graph.n} samples")
        if count is None or self.imbalance is None:
            self.labels_ = cluster(graph, count, **options).labels
        else:
            self.labels_ = partition(graph, count, imbalance=self.imbalance, **options).labels
        self.cut_ = cut_weight(graph, self.labels_)
        return self
