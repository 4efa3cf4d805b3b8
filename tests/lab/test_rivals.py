import math
from fractions import Fraction

import numpy as np
import pytest
from lab_support import records, run

from semicut.baselines import peers
from semicut.graph import from_edges, part_limit
from semicut.lab.measure import rivals
from semicut.models.shapes import shaped_graph


@pytest.mark.parametrize("rival", ["METIS", "METIS k-way"])
def test_each_seed_gives_metis_another_run(rival):
    graph = shaped_graph(1000)
    answers = {rivals.run_rival(rival, graph, 8, 128, seed).labels.tobytes() for seed in range(4)}
    assert len(answers) == 4


@pytest.mark.parametrize("n", [101, 1000, 2395, 15606, 114599])
@pytest.mark.parametrize("parts", [2, 8, 64])
def test_metis_gets_the_most_thousandths_that_keep_to_our_limit(n, parts):
    graph = shaped_graph(n, "isolated")
    limit = part_limit(graph, parts, 0.03)

    ufactor = peers.metis_ufactor(peers.imbalance_for("metis", graph, parts, limit))

    allowed = [math.floor(Fraction((1000 + u) * n, 1000 * parts)) for u in (ufactor, ufactor + 1)]
    assert allowed[0] <= limit < allowed[1]
    assert ufactor >= 30


@pytest.mark.parametrize("rival", ["KaMinPar", "Mt-KaHyPar", "KaHIP strong"])
@pytest.mark.parametrize("larger", [52, 53])
def test_a_rival_fills_a_part_to_our_limit_and_no_further(rival, larger):
    tails, heads = np.triu_indices(101, 1)
    kept = ((tails < larger) == (heads < larger)) | (tails + 1 == heads)
    cliques = from_edges(101, tails[kept], heads[kept])

    labels = rivals.run_rival(rival, cliques, 2, part_limit(cliques, 2, 0.03), 0).labels

    assert np.bincount(labels).max() in ((52,) if larger == 52 else (51, 52))


def test_a_run_hands_its_rival_our_limit(folder, in_process, monkeypatch):
    given = []

    def peer(graph, parts, imbalance, _seed):
        given.append(imbalance)
        return peers.PeerResult(np.arange(graph.n) % parts, 1.0)

    monkeypatch.setitem(rivals.RIVALS, "METIS", peer)

    assert run("method=rival", "parts=8", "imbalance=0.03", "model.n=100", "track=false") == 0
    assert int((1 + given[0]) * 100 / 8) == records()[0]["metrics"]["side_limit"] == 13
