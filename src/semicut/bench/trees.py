"""Trees against their peers and the generating tree, and sparsest cuts against the optimum."""

import itertools
from collections.abc import Iterator
from functools import partial

import numpy as np

from semicut.api.hierarchy import dasgupta_cost, hierarchy
from semicut.api.sparsest import sparsest_cut
from semicut.baselines.trees import paris_merges
from semicut.bench.harness import Options, Row, geometric_mean, public_graphs, timed
from semicut.formats import read_graph
from semicut.graph import Graph, components, from_matrix
from semicut.models.hsm import SHAPES, hsm_instance

_DELETIONS = {
    "no deletions": {},
    "random deletions": {"delete_random": 0.5},
    "targeted deletions": {"delete_targeted": 0.3},
}


def _largest_component(graph: Graph) -> Graph:
    owners = components(graph)[1]
    return graph.subgraph(np.flatnonzero(owners == np.bincount(owners).argmax()))


def _real_networks(options: Options) -> Iterator[Row]:
    means, worst = [], 0.0
    for path, _ in public_graphs(options, "real", min_vertices=1000):
        graph = _largest_component(read_graph(path))
        peers = {name: hierarchy(graph, method=name).cost for name in ("paris", "average")}
        runs = [
            timed(partial(hierarchy, graph, seed=seed, threads=1)) for seed in range(options.seeds)
        ]
        ratios = [tree.cost / min(peers.values()) for tree, _ in runs]
        means.append(geometric_mean(ratios))
        worst = max(worst, *ratios)
        detail = {"n": graph.n, **peers, "seconds": min(seconds for _, seconds in runs)}
        yield Row(f"{path.stem}: cost / better of Paris and average", means[-1], detail=detail)
    yield Row("real networks: cost / better peer, geometric mean", geometric_mean(means), 0.85)
    yield Row("real networks: cost / better peer, worst", worst, 1.0)


def _planted_hierarchies(options: Options) -> Iterator[Row]:
    n = 500 if options.quick else 10_000
    least_random = np.inf
    for shape, (adversary, deletions) in itertools.product(SHAPES, _DELETIONS.items()):
        ratios = []
        for seed in range(options.seeds):
            hsm = hsm_instance(n, p_min=1 / n, growth=5.0, shape=shape, seed=seed, **deletions)  # type: ignore[arg-type]
            generating = dasgupta_cost(hsm.graph, hsm.linkage)
            ratios.append(hierarchy(hsm.graph, seed=seed, threads=1).cost / generating)
            random = hierarchy(hsm.graph, method="random", seed=seed).cost / generating
            least_random = min(least_random, random)
        detail = {"n": n, "m": hsm.graph.m, "random tree": random}
        name = f"HSM, {shape}, {adversary}: cost / generating tree, worst"
        yield Row(name, max(ratios), 1.02, detail=detail)
    yield Row("HSM: random tree / generating tree, least", least_random, at_least=2.0)


def _speed(options: Options) -> Iterator[Row]:
    """Time a dense and a sparse graph of 10⁶ edges, since Paris is much faster on the first."""
    edges = 10_000 if options.quick else 1_000_000
    for degree in (200, 20):
        n = 2 * edges // degree
        # At depth 4 and growth 4, the mean degree is 23.5·n·p_min.
        graph = hsm_instance(n, p_min=degree / (23.5 * n)).graph
        tree, ours = timed(partial(hierarchy, graph, preset="fast", threads=1))
        merges, theirs = timed(partial(paris_merges, graph))
        cost = tree.cost / dasgupta_cost(graph, merges)
        detail = {"m": graph.m, "seconds": ours, "Paris seconds": theirs, "cost / Paris": cost}
        yield Row(f"HSM, n = {n:,}: time of fast / Paris", ours / theirs, 0.2, detail=detail)


def _tiny_sparsest_cuts(options: Options) -> Iterator[Row]:
    rng, trials, hits = np.random.default_rng(0), 20 if options.quick else 500, 0
    for _ in range(trials):
        n = int(rng.integers(2, 13))
        upper = np.triu(rng.random((n, n)) * (rng.random((n, n)) < rng.uniform(0.3, 1)), k=1)
        matrix = upper + upper.T
        sides = np.array(list(itertools.product((0, 1), repeat=n))[1:-1])
        values = np.einsum("ci,ij,cj->c", sides, matrix, 1 - sides)
        optimum = (values / (sides.sum(axis=1) * (n - sides.sum(axis=1)))).min()
        hits += sparsest_cut(from_matrix(matrix), threads=1).sparsity <= optimum * (1 + 1e-9)
    name = "weighted graphs of up to 12 vertices: share of exact sparsest cuts"
    yield Row(name, hits / trials, at_least=0.98, detail={"graphs": trials})


def run(options: Options) -> Iterator[Row]:
    warm_up = hsm_instance(300, p_min=0.01).graph
    hierarchy(warm_up, threads=1)
    paris_merges(warm_up)
    for suite in (_planted_hierarchies, _speed, _tiny_sparsest_cuts, _real_networks):
        yield from suite(options)
