"""The benchmark graphs of Lancichinetti, Fortunato and Radicchi, from NetworKit."""

import importlib.util

import numpy as np

from semicut.checks import check_number, check_whole
from semicut.errors import InputError
from semicut.graph import Graph, from_edges
from semicut.graph.core import MAX_INDEX
from semicut.models.sampling import check_edge_count


def check_lfr(
    n: int,
    *,
    mixing: float = 0.3,
    degree: int = 20,
    max_degree: int = 50,
    degree_exponent: float = 2.0,
    min_size: int = 20,
    max_size: int = 100,
    size_exponent: float = 1.0,
    seed: int = 0,
) -> None:
    """Raise `InputError` for parameters out of range, without sampling."""
    if importlib.util.find_spec("networkit") is None:
        raise InputError("model=lfr needs the extra peers: pip install 'semicut[peers]'")
    check_whole("n", n, 2, MAX_INDEX)
    check_number("mixing", mixing, 0, 1)
    check_whole("max_degree", max_degree, 1, n - 1)
    check_whole("degree", degree, 1, max_degree)
    check_whole("max_size", max_size, 2, n)
    check_whole("min_size", min_size, 2, max_size)
    check_number("degree_exponent", degree_exponent, 1)
    check_number("size_exponent", size_exponent, 1)
    check_whole("seed", seed, 0)
    check_edge_count(n * degree / 2)


def lfr_instance(
    n: int,
    *,
    mixing: float = 0.3,
    degree: int = 20,
    max_degree: int = 50,
    degree_exponent: float = 2.0,
    min_size: int = 20,
    max_size: int = 100,
    size_exponent: float = 1.0,
    seed: int = 0,
) -> tuple[Graph, np.ndarray]:
    """Return a graph and its communities, which `mixing` of each vertex's edges leave."""
    check_lfr(**locals())
    import networkit

    # On more threads, a seed would not fix the graph.
    networkit.setNumberOfThreads(1)
    networkit.setSeed(seed, False)
    generator = networkit.generators.LFRGenerator(n)
    try:
        generator.generatePowerlawDegreeSequence(degree, max_degree, -degree_exponent)
        generator.generatePowerlawCommunitySizeSequence(min_size, max_size, -size_exponent)
        generator.setMu(mixing)
        edges = np.array(list(generator.generate().iterEdges()), np.int32).reshape(-1, 2)
    except RuntimeError as error:
        raise InputError(f"there is no LFR graph with these parameters: {error}") from error
    labels = np.unique(generator.getPartition().getVector(), return_inverse=True)[1]
    return from_edges(n, edges[:, 0], edges[:, 1]), labels
