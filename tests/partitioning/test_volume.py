import itertools

import numpy as np
import pytest
from formats_support import command
from support import grid, random_graph

import semicut
from semicut.formats.output import write_graph


def volume_of(graph, labels):
    adjacency = graph.adjacency().toarray()
    foreign = [
        len(set(labels[row > 0]) - {own}) for row, own in zip(adjacency, labels, strict=True)
    ]
    return foreign @ graph.vertex_sizes


@pytest.mark.parametrize("seed", range(8))
def test_the_weighted_volume_of_a_tiny_graph_is_the_least(seed):
    sizes = np.random.default_rng(seed).integers(20, size=10)
    graph = semicut.as_graph(random_graph(seed, 10, 0.3, weighted=True), vertex_sizes=sizes)
    halves = (np.isin(range(10), side) for side in itertools.combinations(range(10), 5))

    found = semicut.partition(graph, objective="volume")

    assert found.volume == volume_of(graph, found.labels) == semicut.evaluate(graph, found).volume
    assert found.volume == min(volume_of(graph, half) for half in halves)


def test_the_boundary_keeps_away_from_large_vertices():
    columns = np.arange(20 * 40) % 40
    graph = semicut.as_graph(grid(20, 40), vertex_sizes=np.where(abs(columns - 19.5) < 2, 50, 1))

    assert semicut.partition(graph, objective="volume", imbalance=0.2).volume == 40


def test_sizes_pass_through_a_file_and_a_bound_claims_nothing_of_the_volume(tmp_path, capsys):
    graph = semicut.as_graph(grid(1, 12), vertex_sizes=np.arange(12), vertex_weights=[2] * 12)
    write_graph(path := tmp_path / "g.graph", graph)

    _, printed = command(capsys, "cut", path, "--objective", "volume", "--certify")[:2]

    assert (printed["volume"], printed["lower_bound"], printed["bound_on"]) == (5 + 6, 1, "cut")
    assert not {"gap", "optimal"} & printed.keys()
    found = semicut.partition(graph, objective="volume", certify=True)
    assert (found.gap, found.optimal) == (None, False)
