import json
import math
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from lab_support import calls, plan, records, run, write_study
from support import DATA, grid, laplacian, needs_data

import semicut
from semicut.baselines.peers import metis
from semicut.cli import main
from semicut.graph import from_edges
from semicut.lab.config.locations import shipped
from semicut.lab.measure.probes.bounds import spectral
from semicut.lab.runner.launchers import _deal
from semicut.models.planted import planted_instance
from semicut.runtime.trace import Trace

pytestmark = pytest.mark.usefixtures("folder")
SUITES = sorted(path.stem for path in shipped("experiments").glob("benchmarks/*.yaml"))
ONLY_FILES = ("walshaw", "networks", "parts", "constraints")
MINE = """
common: {model.n: 60, method: halves, seed: range(seeds)}
full: [{part: peer}, {part: ours, method.mishap: %s}]
targets: [{name: ratio, value: geomean(ours.cut / peer.cut), at_most: %s}]
"""


def rows(capsys, *words):
    assert main(["benchmark", *words, "--quick", "--seeds", "1", "--json"]) == 0
    return [json.loads(line) for line in capsys.readouterr().out.splitlines()]


@pytest.mark.parametrize(
    "suite", [pytest.param(name, marks=[needs_data] * (name in ONLY_FILES)) for name in SUITES]
)
def test_a_suite_measures_its_targets(suite, capsys, in_process):
    measured = rows(capsys, suite, "--data", str(DATA))

    for row in measured:
        assert list(row) == ["suite", "name", "value", "at_most", "at_least", "detail", "met"]
        assert math.isfinite(row["value"])
    assert any(row["met"] is not None for row in measured)
    if suite == "trees":
        assert [r["name"] for r in measured if r["met"] is False and "time" not in r["name"]] == []


@pytest.mark.parametrize("suite", sorted(set(SUITES) - set(ONLY_FILES)))
def test_every_suite_is_valid_at_full_size(suite):
    assert plan(f"experiment=benchmarks/{suite}").manifest["targets"]


def test_a_suite_without_its_data_is_left_out(capsys):
    assert main(["benchmark", "walshaw"]) == main(["benchmark", "walshaw", "--data", "."]) == 0
    assert capsys.readouterr().err.count("left out") == 2


def test_a_misread_public_graph_misses_the_target(capsys):
    for name in "gh":
        Path(f"{name}.txt").write_text("a b\nb c\n")
    Path("index.csv").write_text("path,n,m,components,notes\ng.txt,3,2,1,\nh.txt,3,3,1,\n")

    misread, *speeds = rows(capsys, "reading", "--data", ".")

    assert (misread["value"], misread["met"], len(speeds)) == (1, False, 9)
    assert misread["detail"] == {"graphs": 2, "wrong": "h"}


def test_a_missed_target_fails_the_command_and_shows_in_the_report(capsys):
    write_study("benchmarks/mine", MINE % ("harmless", 0.9))

    assert main(["benchmark", "mine", "--seeds", "2"]) == 1
    assert "MISSED ratio = 1 (target <= 0.9)" in capsys.readouterr().out
    assert len(records("benchmarks/mine")) == 4
    assert main(["report", "benchmarks/mine"]) == 0
    assert "Missed: ratio = 1." in capsys.readouterr().out


def test_a_failed_run_is_not_judged_and_resuming_repeats_its_peer_with_it(capsys):
    write_study("benchmarks/mine", MINE % ("raise", 1))
    assert main(["benchmark", "mine"]) == 1
    assert "ratio" not in capsys.readouterr().out
    before = {record["key"]: record["started"] for record in records("benchmarks/mine")}
    Path("mended").touch()

    assert main(["benchmark", "mine", "--resume"]) == 0

    repeated = [r for r in records("benchmarks/mine") if r["started"] != before[r["key"]]]
    assert [record["config"]["seed"] for record in repeated] == [1, 1]
    Path("calls.log").unlink()
    assert main(["benchmark", "mine"]) == 0
    assert {seed for seed, _ in calls()} == {0, 1, 2}


def test_rows_are_grouped_and_chosen_by_tags(capsys, in_process):
    study = """
    common: {part: ours, method: random}
    full: [{model.n: [40, 60], tags.size: small}, {model.n: 80, tags.size: large}]
    targets:
      - {name: "{size}", each: [tags.size], value: sum(ours.n)}
      - {name: chosen, where: {tags.size: [small], model.n: [60, 80]}, value: sum(ours.n)}
      - {name: padding, value: max(ours.cut_plus_parts - ours.cut)}
    """
    write_study("benchmarks/mine", study)

    values = {row["name"]: row["value"] for row in rows(capsys, "mine")}

    assert values == {"small": 100, "large": 80, "chosen": 60, "padding": 2}


@needs_data
def test_the_halves_of_wide_share_no_family_and_no_graph():
    runs = plan("experiment=benchmarks/wide", f"model.path={DATA}").runs
    graphs = {(json.dumps(r.config["model"]), *r.config["tags"].values()) for r in runs}

    assert len(graphs) == len({graph for graph, *_ in graphs}) == 39
    assert len({each[1:] for each in graphs}) == len({each[2] for each in graphs}) == 15


@pytest.mark.parametrize("words", ["shortfall=1.5", "shortfall=low", "shortfall=1 task=tree"])
def test_a_wrong_shortfall_is_refused(words, capsys):
    assert run(*words.split()) == 2
    assert "shortfall" in capsys.readouterr().err


@pytest.mark.parametrize(("shortfall", "status"), [("null", 0), (0.2, 0), (0.1, 1)])
def test_a_given_shortfall_reaches_the_method_and_is_recounted(
    shortfall, status, in_process, monkeypatch
):
    given = []

    def uneven(_graph, _parts, **options):
        given.append(options["shortfall"] or "null")
        return SimpleNamespace(labels=np.repeat([0, 1, 2], [16, 22, 22]), trace=Trace())

    monkeypatch.setattr("semicut.api.partition.partition", uneven)
    words = ("model.n=60", "parts=3", "imbalance=0.2", "track=false", "report=false")

    assert run(*words, f"shortfall={shortfall}") == status
    assert set(given) == {shortfall}


def test_a_launcher_keeps_a_graphs_contenders_in_one_job():
    write_study("benchmarks/mine", MINE % ("harmless", 1))
    planned = plan("experiment=benchmarks/mine")

    jobs = _deal(planned.runs, 64, planned.side_by_side)

    assert [[each.config["seed"] for each in job] for job in jobs] == [[0, 0], [1, 1], [2, 2]]


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        ("{name: a, value: ours.cut}", "no formula"),
        ("{name: a, value: average(ours.cut)}", "geomean"),
        ("{name: a, value: max(our.cut)}", "no part or peer our"),
        ("{name: a, value: max(ours.cut), at_mots: 1}", "at_most"),
        ("{name: a, value: max(ours.cut), at_most: low}", "numbers"),
        ("{name: a, value: max(ours.cut), where: {parts: 2}}", "a list for each key"),
        ("{name: a, value: max(ours.cutt)}", "do not measure"),
        ("{name: '{nothing}', value: max(ours.cut)}", "cannot fill in"),
    ],
)
def test_a_broken_target_is_a_clear_error(target, cause, capsys):
    study = f"full: [{{part: ours, method: halves, model.n: 60}}]\ntargets: [{target}]"
    write_study("benchmarks/mine", study)

    assert main(["benchmark", "mine"]) == 2
    assert cause in capsys.readouterr().err


def test_many_parts_are_recounted_for_us_and_for_a_rival(in_process):
    words = ("parts=5", "imbalance=0.03", "model.n=100", "track=false")
    assert run(*words, "method=random") == run(*words, "method=rival") == 0

    graph = planted_instance(100).graph
    ours = semicut.partition(graph, parts=5, method="random").labels
    tails, heads, _ = graph.edges()
    for record, labels in zip(records(), (ours, metis(graph, 5, 0.03, 0, True)[0]), strict=True):
        assert record["metrics"]["cut"] == np.sum(labels[tails] != labels[heads])
        assert record["metrics"]["side_limit"] == 20
        assert "cut_over_planted" not in record["metrics"]


def test_the_spectral_baseline_matches_dense_eigenvalues():
    graph = grid(10, 20)
    second = np.linalg.eigvalsh(laplacian(graph))[1]
    assert spectral(graph, 0.05)["estimate"] == pytest.approx(second * 105 * 95 / 200)
    assert spectral(from_edges(4, [0, 2], [1, 3]), 0) == {}


def test_vertex_weights_are_balanced_also_where_a_matrix_is_asked_for(in_process):
    words = ("model=shape", "model.shape=weighted_triangles", "model.n=500", "parts=8")
    assert run(*words, "scipy_input=true", "track=false", "report=false") == 0
