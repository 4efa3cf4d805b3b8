import pickle

import networkx
import numpy as np
import pytest
from sklearn.base import clone, is_clusterer
from sklearn.datasets import make_blobs, make_moons
from sklearn.metrics import adjusted_rand_score
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.neighbors import KNeighborsTransformer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import parametrize_with_checks
from trees_support import AWKWARD, cliques, same_partition

from semicut import SemicutClustering


def test_clusters_may_differ_in_size(caplog):
    points, truth = make_blobs([20, 50, 130], centers=[[0, 0], [9, 0], [0, 9]], random_state=0)
    affinity = rbf_kernel(points, gamma=0.2)
    model = SemicutClustering(3).fit(affinity)
    assert same_partition(model.labels_, truth)
    assert model.cut_ == pytest.approx(affinity[truth[:, None] != truth].sum() / 2)
    assert not caplog.records


def test_imbalance_bounds_the_sizes():
    affinity = cliques([10, 50], 0.01)[0].adjacency()
    labels = SemicutClustering(3, imbalance=0).fit_predict(affinity)
    assert np.bincount(labels).tolist() == [20, 20, 20]


@pytest.mark.parametrize("name", AWKWARD)
def test_there_are_always_as_many_clusters_as_asked(name):
    graph = AWKWARD[name]
    for count in (1, 2, min(graph.n, 25)):
        labels = SemicutClustering(count, preset="fast").fit_predict(graph)
        assert set(labels) == set(range(count))


def test_it_works_in_a_cloned_pipeline():
    points, truth = make_moons(300, noise=0.06, random_state=0)
    neighbours = KNeighborsTransformer(n_neighbors=15, mode="connectivity")
    pipeline = make_pipeline(neighbours, FunctionTransformer(), SemicutClustering(5))
    pipeline = clone(pipeline).set_params(semicutclustering__n_clusters=2)
    assert same_partition(pipeline.fit_predict(points), truth)
    assert is_clusterer(pipeline[-1]) and repr(pipeline[-1]) == "SemicutClustering()"
    assert "SemicutClustering" in repr(pipeline)
    assert same_partition(pickle.loads(pickle.dumps(pipeline))[-1].labels_, truth)


def test_bad_input_is_a_value_error():
    with pytest.raises(ValueError, match="square"):
        SemicutClustering().fit(np.ones((5, 2)))
    with pytest.raises(ValueError, match="3 samples"):
        SemicutClustering(4).fit(np.ones((3, 3)))
    with pytest.raises(ValueError, match="affinity"):
        SemicutClustering(affinity="near").fit(np.ones((3, 3)))
    with pytest.raises(ValueError, match="clusters"):
        SemicutClustering().set_params(clusters=3)


def unsuitable_checks(estimator):
    reason = "it passes points, whatever the `pairwise` tag says"
    return {"check_clustering": reason} if estimator.affinity == "precomputed" else {}


@parametrize_with_checks(
    [SemicutClustering(preset="fast"), SemicutClustering(affinity="rbf")],
    expected_failed_checks=unsuitable_checks,
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    "options", [{"affinity": "nearest_neighbors"}, {"affinity": "rbf", "gamma": 60}]
)
def test_points_are_clustered_under_an_affinity(options):
    points, truth = make_moons(400, noise=0.05, random_state=0)
    assert same_partition(SemicutClustering(2, **options).fit_predict(points), truth)


def test_a_weak_planted_partition_is_recovered():
    graph = networkx.planted_partition_graph(5, 300, 1 / 30, 0.005, seed=1)
    assert (
        adjusted_rand_score(np.arange(1500) // 300, SemicutClustering(5).fit_predict(graph)) > 0.96
    )
