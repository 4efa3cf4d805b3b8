"""docs/metis.md, followed as a reader would."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from formats_support import command
from mesh_support import lattice, saved_mesh
from support import DATA, ROOT, grid

PAGE = (ROOT / "docs" / "metis.md").read_text()
DOMAINS, TRAINING, REPARTITION, SCRIPT = re.findall(r"^```python\n(.*?)^```", PAGE, re.M | re.S)
CORA = DATA / "real" / "cora_edgelist.txt"


def run(code, **names):
    exec(code, names)
    return names


def test_a_mesh_for_mpi(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    points, quads = lattice(16, 8)
    saved_mesh("wing.msh", points, [("quad", quads)], file_format="gmsh")
    lines = re.findall(r"^\$ semicut (.*)", PAGE, re.M)
    cut, scores = (command(capsys, *shlex.split(line))[1] for line in lines)
    assert (scores["pieces"], scores["sizes"]) == ([1] * 8, [16] * 8)
    assert scores["volume"] == cut["volume"]
    assert Path("ranks.png").stat().st_size


@pytest.mark.parametrize("name", ["grid", "cora"])
def test_a_graph_for_training(name):
    if name == "cora" and not CORA.exists():
        pytest.skip("Cora is absent")
    edges = np.loadtxt(CORA, dtype=int).T if name == "cora" else np.array(grid(20, 20).edges()[:2])
    mask = np.arange(edges.max() + 1) < 140
    labels = run(TRAINING, edge_index=edges, train_mask=mask)["workers"].labels
    for counted in (labels, labels[mask]):
        assert np.bincount(counted).max() <= 1.03 * np.ceil(counted.size / 8)


def test_a_mesh_in_memory():
    assert np.bincount(run(DOMAINS, cells=lattice(8, 8)[1])["labels"]).tolist() == [16] * 4


def test_a_repartition():
    names = run(REPARTITION, graph=grid(40, 40))
    assert 0 < np.mean(names["new"].labels != names["old"].labels) < 0.1
    assert max(names["new"].sizes) <= 1.03 * np.ceil(names["heavier"].total_vertex_weight / 16)


def test_a_pymetis_script():
    assert run(SCRIPT)["cut"] == 3
