import csv
import getpass
import json
import os
import signal
import socket
import time
from pathlib import Path

import numba
import numpy as np
import pytest
from lab_support import (
    BARE,
    calls,
    is_alive,
    records,
    run,
    start,
    statuses,
    wait_until,
    write_study,
)
from support import optimum

import semicut
from semicut.graph import from_edges
from semicut.lab.measure.stopwatch import Stopwatch
from semicut.lab.measure.trees import _first_split
from semicut.lab.records import Collection
from semicut.models.hsm import hsm_instance
from semicut.models.planted import planted_instance

pytestmark = pytest.mark.usefixtures("folder")
SWEEP = ("-m", "method=halves", "seed=0,1,2", *BARE)


def test_a_record_holds_the_recounted_cut_and_its_provenance(capsys):
    assert run("method=halves", "seed=4", *BARE) == 0

    (record,) = records()
    instance = planted_instance(60, seed=4)
    adjacency = instance.graph.adjacency().toarray()
    cut = adjacency[::2, 1::2].sum()
    assert (record["metrics"]["cut"], record["metrics"]["balance"]) == (cut, 0.5)
    assert record["metrics"]["cut_over_planted"] == pytest.approx(cut / instance.planted_cut, 1e-5)
    assert record["metrics"]["cut_over_expected"] == pytest.approx(cut / (60 * 4 / 2), 1e-5)
    assert record["format"] == 1
    assert record["code_version"].startswith(semicut.__version__ + "+")
    assert record["packages"]["numpy"] == np.__version__
    assert record["hardware"]["cores"] == os.cpu_count()
    assert f" {cut:.0f} " in capsys.readouterr().out


def test_the_seed_seeds_instance_and_method_and_a_rerun_gives_the_same_cuts():
    words = ("-m", "method=paper,random", "seed=3", "model.a=0.3", *BARE)
    assert run(*words) == 0
    first = records()
    assert run(*words, "--force") == 0

    graph = planted_instance(60, a=0.3, seed=3).graph
    for old, new in zip(first, records(), strict=True):
        method = old["config"]["method"]["name"]
        cut = semicut.balanced_cut(graph, balance=0.3, method=method, seed=3, threads=1)
        assert old["metrics"]["cut"] == cut.value
        assert old["metrics"]["side_limit"] == 42
        assert new["started"] > old["started"]
        assert (new["answer_hash"], new["series"]) == (old["answer_hash"], old["series"])


def test_bound_and_gap_are_logged_and_the_saved_answer_bears_them_out():
    words = ("model.n=12", "model.degree_inside=3", "model.degree_across=1", "method=halves")
    assert run(*BARE, *words, "method.refine=true", "certify=true", "save_answer=true") == 0

    (record,) = records()
    metrics, stem = record["metrics"], Path("results/adhoc/answers", record["key"])
    graph = planted_instance(12, degree_inside=3, degree_across=1).graph
    with stem.with_suffix(".csv").open() as file:
        sides = np.array([int(row["part"]) for row in csv.DictReader(file)])
    assert metrics["cut"] == sides @ graph.adjacency() @ (1 - sides)
    assert metrics["cut"] < metrics["cut_before_refinement"]
    assert 0 < metrics["lower_bound"] <= optimum(graph, semicut.graph.side_limits(graph))
    assert metrics["gap"] == pytest.approx(metrics["cut"] / metrics["lower_bound"] - 1, 1e-5)
    assert semicut.verify(graph, stem.with_suffix(".cert")).lower_bound == metrics["lower_bound"]


def test_trees_are_scored_against_the_generating_tree():
    assert run("-m", "model=hsm", "method=generating,average,random", *BARE) == 0

    instance = hsm_instance(60, p_min=0.002)
    average, generating, chance = (record["metrics"] for record in records())
    assert generating["cost"] == semicut.dasgupta_cost(instance.graph, instance.linkage)
    assert generating["cost_over_generating"] == 1
    assert average["cost"] < chance["cost"]


def test_finished_runs_are_skipped_and_one_worker_serves_a_sweep(capsys):
    assert run(*SWEEP) == 0
    before = calls()
    assert len({pid for _, pid in before}) == 1
    capsys.readouterr()

    assert run(*SWEEP, "seed=0,1,2,3") == 0

    assert {seed for seed, _ in calls()[len(before) :]} == {3}
    assert "4 finished (3 earlier" in capsys.readouterr().out


def test_each_mishap_is_recorded_and_listed_and_the_others_go_on(capsys, folder):
    mishaps = "method.mishap=raise,die,hang,lopsided,short,none"
    assert run(*SWEEP, "seed=1", mishaps, "timeout=3") == 1

    outcomes = {r["config"]["method"]["mishap"]: (r["status"], r.get("error")) for r in records()}
    assert outcomes.pop("none") == ("finished", None)
    assert outcomes["raise"] == ("failed", "RuntimeError: no luck in here")
    assert outcomes["die"][0] == "killed"
    assert outcomes["hang"] == ("overran", "stopped at the timeout of 3 s")
    assert outcomes["lopsided"][0] == outcomes["short"][0] == "failed"
    assert not is_alive(int(Path("hanging").read_text()))
    summary = capsys.readouterr().out
    for mishap, (status, error) in outcomes.items():
        assert f"{status}: halves on planted n=60 mishap={mishap} seed=1: {error}" in summary

    Path("mended").touch()
    assert run(*SWEEP, "seed=1", mishaps) == 0


def test_kill_9_in_mid_sweep_loses_only_the_run_under_way(caplog):
    words = (*SWEEP, "method.mishap=hang")
    with start("run", *words) as process:
        wait_until(lambda: Path("hanging").exists() and Path("hanging").read_text())
        process.send_signal(signal.SIGKILL)
    wait_until(lambda: not is_alive(int(Path("hanging").read_text())))
    assert statuses() == ["finished", "running"]
    first = records()[0]

    Path("mended").touch()
    assert run(*words) == 0

    assert "seed=1, which was killed" in caplog.text
    assert statuses() == ["finished"] * 3
    assert records()[0] == first


def test_force_repeats_a_run_recorded_by_a_clock_that_is_ahead(folder):
    run("method=halves", *BARE)
    future = dict.fromkeys(("started", "ended"), "2999-01-01T00:00:00+00:00")
    Collection(folder / "results", "adhoc").write(records()[0] | future)

    assert run("method=halves", *BARE, "--force") == 0
    assert not records()[0]["started"].startswith("2999")


def test_a_claimed_run_counts_as_running_until_its_claim_ends(folder):
    collection = Collection(folder / "results", "adhoc")
    fields = dict.fromkeys(("name", "started", "config", "code_version", "metrics", "series"))
    collection.write({**fields, "key": "a", "status": "running"})

    with collection.claim("a"):
        assert collection.read("a")["status"] == "running"
    assert collection.read("a")["status"] == "killed"


def test_a_damaged_record_is_redone_and_a_newer_format_is_refused(capsys):
    run("method=halves", *BARE)
    (path,) = Path("results/adhoc/runs").iterdir()
    path.write_text(path.read_text()[:40])
    assert run("method=halves", *BARE) == 0
    assert statuses() == ["finished"]

    path.write_text(json.dumps({"format": 2}))
    assert run("method=halves", *BARE) == 2
    assert "upgrade" in capsys.readouterr().err


def test_a_study_sets_aside_records_of_other_code_and_names_nothing_local(folder):
    Path("graphs").mkdir()
    Path("graphs/square.txt").write_text("0 1\n1 2\n2 3\n3 0\n")
    write_study("mine", "full: [{method: halves, model: file}]")
    words = ("experiment=mine", f"model.path={folder / 'graphs'}", "track=false", "report=false")
    assert run(*words) == 0
    old = records("mine")
    with Path("plugin.py").open("a") as plugin:
        plugin.write("EDITED = True\n")
    assert run(*words) == 0

    (new,) = records("mine")
    assert records("superseded/mine") == old != [new]
    stored = "".join(path.read_text() for path in Path("results/mine").rglob("*.json*"))
    for local in (folder.parent.name, f'"{socket.gethostname()}"', f'"{getpass.getuser()}"'):
        assert local not in stored


def test_joblib_runs_a_study_and_survives_a_lost_job():
    write_study("mine", "full: [{method: halves, method.mishap: lose_job, seed: [0, 1, 2, 3]}]")
    launcher = ("hydra/launcher=joblib", "hydra.launcher.n_jobs=2")

    with start("run", "experiment=mine", *launcher, "track=false", "report=false") as process:
        summary, _ = process.communicate()

    assert process.returncode == 1
    assert statuses("mine")[1] == "killed"
    assert "finished" in summary and "not started" not in summary
    assert len(statuses("mine")) == 4 and statuses("mine")[3] == "finished"
    assert not Path("multirun").exists() and not Path("outputs").exists()


def test_the_stopwatch_leaves_out_compilation(monkeypatch):
    clock, signals = [0.0], []
    monkeypatch.setattr(time, "perf_counter", lambda: clock[0])

    def step():
        clock[0] += 3
        with numba.core.compiler_lock.global_compiler_lock:
            clock[0] += 50
        return "answer"

    assert Stopwatch(signals.append).warm(step, has_deadline=False) == ("answer", 3)
    assert signals == ["start", "pause", "resume"]
    Stopwatch(signals.append).warm(step, has_deadline=True)
    assert signals.count("start") == 3


def test_a_trees_run_has_the_cut_and_the_balance_of_its_first_split():
    path = from_edges(4, [0, 1, 2], [1, 2, 3], [5.0, 7.0, 2.0])
    linkage = np.array([[0, 1, 1, 2], [2, 4, 2, 3], [3, 5, 3, 4]], float)
    assert _first_split(path, linkage) == {"cut": 2.0, "balance": 0.25}
