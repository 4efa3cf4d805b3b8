"""Graphs whose clusters are known: neighbours among points, and pictures of regions."""

import numpy as np

from semicut.checks import check_choice, check_whole
from semicut.graph import Graph, from_matrix
from semicut.models.weighted import picture
from semicut.runtime.arithmetic import dot

POINT_SETS = (
    "moons",
    "circles",
    "blobs",
    "stretched",
    "varied",
    "uneven",
    "digits",
    "iris",
    "wine",
)
_NEIGHBOURS = 10


def _points(points: str, n: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    from sklearn import datasets, preprocessing

    if points == "moons":
        return datasets.make_moons((n - n // 4, n // 4), noise=0.08, random_state=seed)
    if points == "circles":
        return datasets.make_circles(n, noise=0.06, factor=0.5, random_state=seed)
    if points in ("digits", "iris", "wine"):
        features, labels = getattr(datasets, f"load_{points}")(return_X_y=True)
        return preprocessing.scale(features) if points == "wine" else features, labels
    features, labels = datasets.make_blobs(
        [n * 20 // 26, n * 5 // 26, n // 26] if points == "uneven" else n,
        centers=[(-4, -3), (3, -2), (0, 4)],
        cluster_std=[1.0, 2.5, 0.5] if points == "varied" else 1.3,
        random_state=seed,
    )
    if points == "stretched":
        features = dot(features, np.array([[0.6, -0.6], [-0.4, 0.8]]))
    return features, labels


def neighbour_instance(points: str, n: int = 1500, seed: int = 0) -> tuple[Graph, np.ndarray]:
    """Join each of scikit-learn's points to its ten nearest; real sets ignore `n` and `seed`."""
    from sklearn.neighbors import kneighbors_graph

    check_choice("points", points, POINT_SETS)
    check_whole("n", n, 50)
    features, labels = _points(points, n, seed)
    nearest = kneighbors_graph(features, _NEIGHBOURS)
    return from_matrix((nearest + nearest.T) / 2), labels


def picture_instance(n: int = 4096, regions: int = 4, seed: int = 0) -> tuple[Graph, np.ndarray]:
    """Return the pixels of regions that differ clearly in grey, and each pixel's region."""
    check_whole("n", n, 50)
    check_whole("regions", regions, 2, n // 25)
    rng = np.random.default_rng(seed)
    graph, labels = picture(n, regions, lambda: 0.3 * rng.permutation(regions), rng)
    return graph, np.unique(labels, return_inverse=True)[1]
