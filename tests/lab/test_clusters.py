import itertools
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from lab_support import BARE, plan, records, run
from scipy import stats
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

from semicut.errors import InputError
from semicut.lab.measure.recovery import recovery_scores
from semicut.lab.reports import comparison
from semicut.lab.reports.content import Table
from semicut.lab.reports.statistics import Estimate
from semicut.lab.reports.tables import as_latex
from semicut.models.blocks import block_instance
from semicut.models.lfr import lfr_instance

pytestmark = pytest.mark.usefixtures("folder", "in_process")
QUIET = BARE[1:]
TRIANGLES = "a b\nb c\nc a\nc d\nd e\ne f\nf d\n"


@pytest.mark.parametrize("seed", range(10))
def test_scores_match_scikit_learn_and_the_best_of_all_namings(seed):
    rng = np.random.default_rng(seed)
    known, found = (rng.integers(rng.integers(1, 6), size=20) for _ in range(2))
    best = min(
        np.mean(np.array(names)[found] != known) for names in itertools.permutations(range(5))
    )
    expected = adjusted_rand_score(known, found), normalized_mutual_info_score(known, found), best
    assert list(recovery_scores(known, found).values()) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("cross", ["random", "pie"])
def test_uneven_blocks_have_their_sizes_and_lose_only_edges_across(cross):
    whole = block_instance(1400, k=3, size_ratio=4, cross=cross)
    thinned = block_instance(1400, k=3, size_ratio=4, cross=cross, delete_targeted=0.5)

    assert np.bincount(whole.labels) == pytest.approx([800, 400, 200], abs=2)
    assert whole.planted_cut == pytest.approx(2800, rel=0.06)
    assert thinned.planted_cut == pytest.approx(whole.planted_cut / 2, abs=1)
    assert thinned.graph.m - thinned.planted_cut == whole.graph.m - whole.planted_cut


def test_lfr_has_its_mixing_and_follows_its_seed():
    (graph, labels), (again, _) = (lfr_instance(1000, mixing=0.3, seed=1) for _ in range(2))
    tails, heads, _ = graph.edges()
    assert np.mean(labels[tails] != labels[heads]) == pytest.approx(0.3, abs=0.04)
    assert np.array_equal(graph.indices, again.indices)


@pytest.mark.parametrize(
    ("words", "task", "parts"),
    [
        ("", "cut", 2),
        ("model=sbm model.k=3", "cut", 3),
        ("model=sbm model.k=3 model.size_ratio=3", "cluster", 2),
        ("model=sbm model.k=3 model.size_ratio=2 task=cut", "cut", 3),
        ("model=sbm model.k=3 method=leiden", "cluster", 2),
        ("task=sparsest certify=true", "sparsest", 2),
    ],
)
def test_every_task_logs_recovery(words, task, parts):
    assert run(*words.split(), "model.n=300", "model.degree_across=1", *QUIET) == 0
    (record,) = records()
    assert (record["config"]["task"], record["config"]["parts"]) == (task, parts)
    assert [record["metrics"][name] for name in ("ari", "nmi", "misclassified")] == [1, 1, 0]


@pytest.mark.parametrize(
    "words", ["parts=3", "parts=3 method.refine=true", "clusters=3", "task=sparsest"]
)
def test_a_plug_in_takes_each_task(words):
    Path("dealer.py").write_text(
        "def deal(graph, parts=2, clusters=None):\n"
        "    return [vertex % (clusters or parts) for vertex in range(graph.n)]\n"
    )
    Path("conf/method/deal.yaml").write_text("function: dealer.py:deal\n")
    assert run("method=deal", *words.split(), *BARE) == 0
    metrics = records()[0]["metrics"]
    assert metrics.get("clusters_found", 3) == 3
    assert (metrics["cut"] < metrics.get("cut_before_refinement", 0)) == ("refine" in words)


def test_labels_come_from_a_file_and_an_edit_makes_a_new_run():
    Path("graphs").mkdir()
    Path("graphs/g.txt").write_text(TRIANGLES)
    labels = Path("known, é.csv")
    labels.write_text("vertex,group\nf,x\ne,x\nd,x\nc,y\nb,y\na,x\n")
    words = "model=file", "model.path=graphs/g.txt", f"model.labels={labels}", "task=cluster"

    assert run(*words, *QUIET) == 0

    (record,) = records()
    assert record["metrics"]["misclassified"] == pytest.approx(1 / 6, 1e-5)
    labels.write_text(labels.read_text().replace("a,x", "a,y"))
    assert plan(*words).runs[0].key != record["key"]
    labels.write_text("a,x\nb,y\n")
    with pytest.raises(InputError, match="no part"):
        plan(*words)


def test_a_knob_goes_to_the_methods_that_have_it():
    runs = plan("method=paper,sherman,spectral,halves", "method.kappa=1,2", multirun=True).runs
    assert [(r.config["method"]["name"], r.config["method"].get("kappa")) for r in runs] == [
        *itertools.product(["paper", "sherman"], [1, 2]),
        ("spectral", None),
        ("halves", None),
    ]
    with pytest.raises(InputError, match="kapa"):
        plan("method=paper,spectral", "method.kapa=1,2", multirun=True)


def test_pairs_and_profiles_match_their_definitions():
    cuts = {"semicut": [10, 20, 30], "other": [20, 20, 15]}
    frame = pd.DataFrame(
        {"contender": method, "graph_hash": graph, "cut": cut, "key": f"{method}{graph}"}
        for method, values in cuts.items()
        for graph, cut in enumerate(values)
    ).assign(task="cut", seed=0)

    content = comparison.describe(frame)

    (row,) = content.tables[0].frame.to_dict("records")
    interval = np.exp(stats.ttest_1samp(np.log([2, 1, 0.5]), 0).confidence_interval())
    assert (row["against"], row["wins"], row["losses"]) == ("semicut", 1, 1)
    assert row["mean"] == str(Estimate(1, *interval))
    curve = content.plots[0].points.query("hue == 'other'")
    assert curve[["x", "mean"]].to_numpy().tolist() == [[1, 2 / 3], [2, 1]]


def test_an_interval_beside_one_does_not_seem_to_hold_it():
    assert str(Estimate(1.0105, 1.001, 1.02)).endswith("1.001 to 1.020)")


def test_a_latex_column_has_equal_decimals():
    frame = pd.DataFrame({"ratio": [1.0, 1.25, 31.4159], "m": [10.0, 20000.0, 3.0]})
    rows = re.findall(r"(?m)^([\d.]+) & ([\d.]+)", as_latex(Table("t", "", frame)))
    assert rows == [("1.00", "10"), ("1.25", "20000"), ("31.42", "3")]
