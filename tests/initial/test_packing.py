import numpy as np
import pytest
from support import random_graph

from semicut.graph import Limits, from_edges
from semicut.initial.packing import pack_pieces


@pytest.mark.parametrize("seed", range(10))
def test_pieces_stay_whole_and_fit_when_the_slack_holds_the_heaviest(seed):
    graph = random_graph(seed, 60, 0.1, weighted=True, vertex_weighted=True)
    pieces = 3 * np.random.default_rng(seed).integers(0, 15, 60)
    slack, total = np.bincount(pieces, graph.vertex_weights).max() / 2, graph.total_vertex_weight
    limits = Limits(total / 3 + slack, 2 * total / 3 + slack)

    sides = pack_pieces(graph.csr, pieces, limits)

    assert limits.admit(graph.vertex_weights, sides)
    assert len(set(zip(pieces, sides, strict=True))) == len(set(pieces))


def test_a_small_piece_joins_the_side_that_it_is_tied_to():
    graph = from_edges(8, [0, 4], [7, 7], [5.0, 1.0])
    sides = pack_pieces(graph.csr, np.array([0, 0, 0, 0, 1, 1, 1, 2]), Limits(5, 5))
    assert sides[7] == sides[0] != sides[4]
