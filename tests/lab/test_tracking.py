import json
import shlex
import shutil
import socket
import threading
from pathlib import Path

import pytest
from lab_support import calls, logged, plan, records, run, start, statuses, wait_until, write_study

from semicut.cli import main
from semicut.lab.records import Collection
from semicut.lab.tracking.mirror import Mirror
from semicut.lab.tracking.store import store_lock

pytestmark = pytest.mark.usefixtures("folder")
SWEEP = ("-m", "method=halves", "model.n=60", "seed=0,1,2", "report=false")


def current(experiment="adhoc"):
    return [each for each in logged(experiment)[1] if each.data.tags["superseded"] == "no"]


def test_the_store_mirrors_the_records_once_each_and_follows_a_move(folder, monkeypatch):
    words = ("-m", "method=paper", "model.n=200", "seed=0,1")
    assert run(*words) == run(*words) == run(*words, "force=true", "report=false") == 0
    assert run(*SWEEP, "seed=1", "method.mishap=raise,die") == 1

    client, (report, died, raised, *runs) = logged()[0], current()
    assert len(logged()[1]) == 7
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
    client, again = logged()[0], current()
    assert len(again) == 5
    assert "comparison.png" in [file.path for file in client.list_artifacts(report.info.run_id)]
    assert not folder.exists()

    client.delete_experiment(report.info.experiment_id)
    collection = Collection(moved / "results", "adhoc")
    odd = {**finished[0], "key": "0dd", "name": "odd", "metrics": {"cut(S)": 1, "cut": 2}}
    collection.write(odd | {"config": odd["config"] | {"seed": 9}})
    Mirror(collection.root).arrange(collection)
    restored = current()
    assert len(restored) == 6
    assert {"cut_28_S_29_": 1, "cut": 2}.items() <= restored[3].data.metrics.items()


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


@pytest.mark.parametrize("experiment", ["adhoc", "mine"])
def test_a_rerun_with_other_code_marks_the_old_runs_and_deletes_none(experiment):
    write_study("mine", "full: [{method: halves, model.n: 60, seed: [0, 1, 2]}]")
    words = SWEEP if experiment == "adhoc" else ("experiment=mine", "report=false")
    assert run(*words) == 0
    before = {each.info.run_id for each in current(experiment)}
    Path("plugin.py").write_text(Path("plugin.py").read_text() + "# edited\n")
    assert run(*words) == 0

    runs = logged(experiment)[1]
    assert len({each.info.run_name for each in runs}) == 6
    assert {each.info.run_id for each in runs if "(superseded)" in each.info.run_name} == before
    assert len(current(experiment)) == 3
    assert before.isdisjoint(each.info.run_id for each in current(experiment))


def test_the_values_in_effect_are_logged():
    assert run("method=paper", "model.n=200", "method.kappa=2") == 0

    (only,) = logged()[1]
    used = {key: json.loads(only.data.params[f"method.{key}"]) for key in ("kappa", "d", "p", "T")}
    assert used == {"kappa": 2, "d": 8, "p": records()[0]["metrics"]["highest_degree"], "T": 60}
    assert float(only.data.params["model.eta"]) == pytest.approx(4 / 100)
    assert only.data.params["imbalance"] == "0.03"


@pytest.mark.parametrize(
    "words",
    [
        ("model=hsm", "model.n=300", "model.p_min=0.05", "method=paper"),
        ("model.n=100", "model.a=0.3", "model.interior=cliques"),
        ("model=file", "model.path=it's ${a}, b.txt", "method=halves"),
    ],
)
def test_a_run_is_repeated_by_its_command_and_its_parameters_can_be_retyped(words):
    Path("it's ${a}, b.txt").write_text("1 2\n2 3\n3 4\n")
    assert run(*words) == 0

    (only,), (record,) = logged()[1], records()
    assert [each.key for each in plan(*shlex.split(only.data.tags["command"])[2:]).runs] == [
        record["key"]
    ]
    assert len(plan(*(f"{key}={value}" for key, value in only.data.params.items())).runs) == 1
    assert ("best_cut" in record["series"]) == ("method=halves" not in words)


def test_keys_stay_distinct_and_a_bad_record_costs_no_other(caplog):
    assert run(*SWEEP, "track=false") == 0
    first, second, third = records()
    first["metrics"]["cut"] = "many"
    second["config"]["method"] |= {"κ": 1, "δ": 2, "a(": 3, "a)": 4}
    collection = Collection(Path("results").resolve(), "adhoc")

    Mirror(collection.root).arrange(collection, [first, second, third])

    greek, _ = logged()[1]
    wanted = {"method.κ": "1", "method.δ": "2", "method.a_28_": "3", "method.a_29_": "4"}
    assert wanted.items() <= greek.data.params.items()
    assert f"cannot take the record {first['key']}" in caplog.text


def test_a_folder_of_graphs_leaves_out_documents_and_labels(caplog):
    Path("graphs").mkdir()
    ring = "".join(f"{at} {(at + 1) % 12}\n" for at in range(12))
    labels = "".join(f"{at} {at % 2}\n" for at in range(12))
    files = {"ring.txt": ring, "README.md": "my graphs\nare rings\n", "groups.txt": labels}
    for name, text in (files | {"ring-labels.txt": ring}).items():
        Path("graphs", name).write_text(text)

    runs = plan("model=file", "model.path=graphs").runs

    assert [each.config["model"]["path"] for each in runs] == ["ring.txt"]
    assert caplog.text.count("skipping") == 3


def test_the_dashboard_follows_the_records_through_a_rerun_and_its_undoing(folder, in_process):
    write_study("mine", "full: [{method: halves, model.n: 60, seed: [0, 1, 2]}]")
    collection, words = Collection(folder / "results", "mine"), ("track=false", "report=false")

    def shown():
        Mirror(collection.root).arrange(collection)
        keys = {"yes": set(), "no": set()}
        for each in logged("mine")[1]:
            keys[each.data.tags["superseded"]].add(each.data.tags["semicut.key"])
        return keys["no"], keys["yes"]

    assert run("experiment=mine", *words) == 0
    old, source = set(collection.keys()), Path("plugin.py").read_text()
    shutil.copytree("results/mine", "committed")
    Path("plugin.py").write_text(source + "# edited\n")
    assert run("experiment=mine", *words) == 0
    new = set(collection.keys())
    assert shown() == (new, old)

    Path("plugin.py").write_text(source)
    shutil.copytree("committed", "results/mine", dirs_exist_ok=True)
    assert shown() == (old, new)
    assert len(logged("mine")[1]) == 6


@pytest.mark.parametrize("listed", [(), ("model.listed=sub/",)])
def test_the_command_of_a_graph_in_a_folder_gives_the_same_key(listed):
    Path("graphs/sub").mkdir(parents=True)
    for name, last in (("g1", 0), ("g2", 1)):
        Path(f"graphs/sub/{name}.txt").write_text(f"0 1\n1 2\n2 3\n3 {last}\n0 2\n")
    Path("graphs/index.csv").write_text("path,n\nsub/g1.txt,4\nsub/g2.txt,4\n")

    runs = plan("model=file", "model.path=graphs", *listed).runs

    assert len(runs) == 2
    for each in runs:
        assert [again.key for again in plan(*shlex.split(each.command)[2:]).runs] == [each.key]


def test_a_run_shows_no_setting_that_it_does_not_use(in_process):
    assert run("-m", "model=sbm", "model.n=120", "method=semicut,leiden", "report=false") == 0

    leiden, own = (each.data.params for each in logged()[1])
    assert "parts" in own and "parts" not in leiden
    assert not {"method.kappa", "method.d", "method.T"} & own.keys()


def test_a_sweep_says_that_it_waits_for_the_store(folder, caplog, in_process):
    sweep = threading.Thread(target=run, args=SWEEP)
    with store_lock(folder / "results"):
        sweep.start()
        wait_until(lambda: "waiting for the MLflow store" in caplog.text, 60)
    sweep.join()

    assert len(logged()[1]) == 3
