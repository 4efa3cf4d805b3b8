import socket
from pathlib import Path

import pytest
from lab_support import calls, logged, records, run, start, statuses

from semicut.cli import main
from semicut.lab.records import Collection
from semicut.lab.tracking.mirror import Mirror

pytestmark = pytest.mark.usefixtures("folder")
SWEEP = ("-m", "method=halves", "model.n=60", "seed=0,1,2", "report=false")


def test_the_store_mirrors_the_records_once_each_and_follows_a_move(folder, monkeypatch):
    words = ("-m", "method=paper", "model.n=200", "seed=0,1")
    assert run(*words) == run(*words) == run(*words, "force=true", "report=false") == 0
    assert run(*SWEEP, "seed=1", "method.mishap=raise,die") == 1

    client, (report, died, raised, *runs) = logged()
    assert (died.info.status, raised.info.status) == ("KILLED", "FAILED")
    finished = [record for record in records() if record["status"] == "finished"]
    for logged_run, record in zip(runs, finished, strict=True):
        assert logged_run.info.status == "FINISHED"
        assert logged_run.info.run_name == record["name"]
        assert logged_run.data.params["model.n"] == "200"
        assert logged_run.data.tags["code_version"] == record["code_version"]
        for name in ("cut", "balance", "seconds"):
            assert logged_run.data.metrics[name] == record["metrics"][name]
        history = client.get_metric_history(logged_run.info.run_id, "by_round/best_cut")
        assert sorted([m.step, m.value] for m in history) == record["series"]["best_cut"]
    assert {path.name for path in folder.iterdir()} <= {"conf", "plugin.py", "calls.log", "results"}

    moved = folder.rename(folder.with_name("moved"))
    monkeypatch.chdir(moved)
    assert run(*words, "report=false") == 0
    client, again = logged()
    assert len(again) == 5
    assert "comparison.png" in [file.path for file in client.list_artifacts(report.info.run_id)]
    assert not folder.exists()

    client.delete_experiment(report.info.experiment_id)
    collection = Collection(moved / "results", "adhoc")
    odd = {**finished[0], "key": "0dd", "name": "odd", "metrics": {"cut(S)": 1, "cut": 2}}
    Mirror(collection.root).log(collection, [*collection.records(), odd])
    _, restored = logged()
    assert len(restored) == 6
    assert {"cut_S_": 1, "cut": 2}.items() <= restored[3].data.metrics.items()


def test_two_sweeps_starting_at_once_on_a_new_store_share_the_work():
    sweeps = [start("run", *SWEEP) for _ in range(2)]
    outputs = [sweep.communicate() for sweep in sweeps]

    for sweep, (summary, notes) in zip(sweeps, outputs, strict=True):
        assert sweep.returncode == 0, notes
        assert "3 runs: 3 finished" in summary
        assert "cannot log" not in notes
    assert len(set(calls())) == 3
    assert len(logged()[1]) == 3


def test_results_are_kept_while_the_server_is_down(monkeypatch, caplog):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv(
            "MLFLOW_TRACKING_URI", f"http://me:sesame@127.0.0.1:{deaf.getsockname()[1]}"
        )
        assert run(*SWEEP) == 0
        assert caplog.text.count("cannot log to MLflow") == 1
        assert main(["dashboard"]) == 1

    assert statuses() == ["finished"] * 3
    assert "sesame" not in caplog.text
    assert not Path("results/mlflow.db").exists()


def test_the_dashboard_names_what_is_wrong(capsys):
    assert main(["dashboard"]) == 2
    assert "no records" in capsys.readouterr().err
    run(*SWEEP, "track=false")

    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["dashboard", "--port", str(taken.getsockname()[1])]) == 2
    assert "cannot use port" in capsys.readouterr().err
