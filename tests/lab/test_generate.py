import json
from pathlib import Path

import numpy as np
import pytest

import semicut
from semicut.cli import main
from semicut.models.hsm import hsm_instance
from semicut.models.planted import planted_instance

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.parametrize("name", ["a, é.graph", "g.txt", "g.mtx", "g.npz"])
def test_the_written_graph_and_answer_give_the_planted_cut(name, capsys):
    assert main(["generate", "model.n=2e2", "model.a=0.3", "seed=5", "-o", name, "--json"]) == 0

    instance = planted_instance(200, a=0.3, seed=5)
    adjacency, sides = semicut.read_graph(name).adjacency(), np.loadtxt(f"{name}.part")
    assert (adjacency != instance.graph.adjacency()).nnz == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["planted_cut"] == sides @ adjacency @ (1 - sides) == instance.planted_cut
    assert printed["sizes"] == [60, 140]


def test_a_hierarchy_comes_with_its_generating_tree():
    assert main(["generate", "model=hsm", "model.n=50", "-o", "h.graph"]) == 0

    written = np.loadtxt("h.graph.tree.csv", delimiter=",", skiprows=1)
    assert np.array_equal(written, hsm_instance(50, p_min=0.002).linkage)


@pytest.mark.parametrize(
    "words",
    [
        "model.nn=3 -o g.txt",
        "method=paper -o g.txt",
        "seed=1,2 -o g.txt",
        "model=file -o g.txt",
        "-o absent/g.txt",
        "-o g.txt --answer g.txt",
        "-o g.txt --answer absent/g.part",
    ],
)
def test_a_mistake_writes_nothing(words):
    assert main(["generate", *words.split()]) == 2
    assert not Path("g.txt").exists()
