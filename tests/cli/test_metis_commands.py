import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from mesh_support import lattice
from support import grid

import semicut
from semicut.cli import main
from semicut.formats.output import write_graph

QUADS = lattice(12, 10)[1]


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_graph("g.graph", grid(20, 20))
    weights = np.column_stack([np.ones(400), np.arange(400) % 20 < 10])
    write_graph("two.graph", grid(20, 20).with_vertex_weights(weights))
    np.savetxt("m.mesh", QUADS + 1, "%d", header=str(len(QUADS)), comments="")
    Path("shares").write_text("0-1 = .1\n2 = 0.3\n")
    Path("each").write_text("0:0 = 0.5\n0:1 = 0.75\n")


def written():
    files = {path.name: np.loadtxt(path, int) for path in Path().glob("*part.*")}
    for name in files:
        Path(name).unlink()
    return files


@pytest.mark.parametrize(
    "line",
    [
        "gpmetis -ufactor=30 g.graph 8",
        "gpmetis g.graph 4 -contig -objtype=vol -seed 3",
        "gpmetis -ptype=rb --ncuts=2 -tpwgts=shares g.graph 4",
        "gpmetis -nooutput g.graph 2",
        "gpmetis -tpwgts=each two.graph 2",
        "mpmetis -ncommon=2 -contig m.mesh 4",
        "mpmetis -gtype=nodal m.mesh 3",
    ],
)
def test_a_command_line_writes_the_files_of_metis_with_like_parts(line):
    if not shutil.which("gpmetis"):
        pytest.skip("METIS's programs are absent")
    subprocess.run(line.split(), check=True, capture_output=True)
    theirs = written()

    assert main(line.split()) == 0

    ours = written()
    assert ours.keys() == theirs.keys()
    for name, labels in ours.items():
        assert labels.shape == theirs[name].shape
        assert np.bincount(labels) == pytest.approx(np.bincount(theirs[name]), rel=0.25)


def test_ubvec_gives_each_weight_its_own_limit():
    assert main(["gpmetis", "-ubvec=1.0 2.0", "two.graph", "2"]) == 0

    scores = semicut.evaluate(semicut.read_graph("two.graph"), written()["two.graph.part.2"])
    assert (scores.value, scores.imbalances[0]) == (20, 0)


def test_each_node_follows_one_of_its_elements():
    assert main(["cut", "m.mesh", "--parts", "4", "-o", "e", "--node-output", "n"]) == 0

    elements, nodes = np.loadtxt("e", int), np.loadtxt("n", int)
    assert nodes.size == QUADS.max() + 1
    assert all(part in elements[(node == QUADS).any(axis=1)] for node, part in enumerate(nodes))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("cut g.graph --parts 4 -objtype=vol", "--objective volume"),
        ("cut g.graph -contig", "--connected"),
        ("cut g.graph --ufactor=30", "--imbalance 3%"),
        ("cut g.graph -output=x", "no option"),
        ("cut g.graph 4", "--parts 4"),
        ("cut g.graph --imbalance 3", "3% or 0.03, and for 300% write 300%"),
        ("cut g.graph --node-output n", "needs a mesh"),
        ("gpmetis -tpwgts=shares g.graph 2", "line 2"),
        ("gpmetis -ubvec=1.1 two.graph 2", "2 numbers"),
    ],
)
def test_a_foreign_spelling_is_an_error_that_names_ours(line, cause, capsys):
    before = set(Path().iterdir())
    try:
        status = main(line.split())
    except SystemExit as ended:
        status = ended.code

    assert status == 2 and cause in capsys.readouterr().err
    assert set(Path().iterdir()) == before


def test_an_imbalance_may_be_a_percentage(capsys):
    np.savetxt("p", np.arange(400) >= 194, "%d")
    for imbalance, verdict in (("3%", "yes"), ("2.9%", "no"), ("300%", "yes")):
        assert main(["evaluate", "g.graph", "p", "--imbalance", imbalance]) == 0
        assert capsys.readouterr().out.split()[-1] == verdict
