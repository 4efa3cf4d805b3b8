"""Hydra's own flags, search path and sweepers."""

import logging
from pathlib import Path

import pytest
import yaml
from lab_support import BARE, plan, records, run
from support import ROOT

from semicut import load_runs
from semicut.lab.measure.plugins import RUNNERS_COLUMNS

pytestmark = pytest.mark.usefixtures("folder", "in_process")


def test_cfg_prints_the_job_and_resolves_on_request(capsys, caplog, monkeypatch):
    # Hydra's --info takes over the root logger, which the later tests of this process share.
    monkeypatch.setattr(logging.root, "handlers", [])
    caplog.set_level(logging.WARNING)
    words = ("model.n=50", "seed=${model.n}", "--cfg", "job")
    printed = []
    for more in ((), ("--resolve",)):
        assert run(*words, *more) == 0
        printed.append(yaml.safe_load(capsys.readouterr().out)["seed"])

    assert printed == ["${model.n}", 50]
    assert run("--info", "searchpath") == 0
    assert "conf" in capsys.readouterr().out
    assert not Path("results").exists()


@pytest.mark.parametrize("how", ["--config-dir=more", "hydra.searchpath=[file://more]"])
def test_another_folder_brings_its_groups(how):
    Path("more/model").mkdir(parents=True)
    Path("more/model/tiny.yaml").write_text("defaults: [planted, _self_]\nn: 44\n")

    assert run(how, "model=tiny", "method=random", *BARE[1:]) == 0

    assert records()[0]["metrics"]["n"] == 44


def test_keys_are_added_and_deleted_as_hydra_does():
    (only,) = plan("+note=hello", "~model.degree_across").runs

    assert only.config["note"] == "hello" and "degree_across" not in only.config["model"]
    assert run("note=hello") == run("~model.nn") == run("~method") == 2
    assert run("~model.eta", "--cfg", "job") == 0


def test_a_misspelt_key_in_a_config_of_ones_own_is_refused(capsys):
    Path("conf/mine.yaml").write_text("defaults: [config, _self_]\nnote: hello\nseeed: 3\n")

    assert run("--config-name", "mine", "--dry-run") == 2
    assert "did you mean seed?" in capsys.readouterr().err


def test_a_methods_metric_cannot_stand_for_a_column_of_the_runners():
    run("method=random", "model.n=60", "certify=true", *BARE[1:])
    names = [name for name in load_runs("adhoc") if "/" not in name and "." not in name]
    claims = dict.fromkeys({*names} & {*RUNNERS_COLUMNS, "seed", "method"}, 9999)
    text = f"import semicut\ndef cut(graph): return semicut.balanced_cut(graph), {claims}\n"
    Path("own.py").write_text(text)
    Path("conf/method/own.yaml").write_text("function: own.py:cut\n")

    run("method=own", "model.n=60", *BARE[1:])

    (own,) = load_runs("adhoc").query("method == 'own'").to_dict("records")
    assert {"lower_bound", "seed", "status", "cut"} <= claims.keys()
    assert {name for name in own if own[name] == 9999} == {f"own_{name}" for name in claims}


def test_each_trial_of_the_tuning_example_is_a_recorded_run(capsys):
    pytest.importorskip("hydra_plugins.hydra_optuna_sweeper")
    example = f"--config-dir={ROOT / 'examples/tuning/conf'}", "--config-name=tune"

    assert run(*example, "hydra.sweeper.n_trials=4", *BARE) == 0

    knobs = [record["config"]["method"] for record in records()]
    assert len({each["kappa"] for each in knobs}) == 4
    assert all(0.25 <= each["kappa"] <= 4 and 2 <= each["T"] <= 20 for each in knobs)
    assert "solutions" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("returned", "status"),
    [
        ("semicut.balanced_cut(graph)", "finished"),
        ("semicut.balanced_cut(graph).labels, {'mine': 3}", "finished"),
        ("semicut.balanced_cut(graph).labels, {'mine': 'three'}", "failed"),
        ("semicut.balanced_cut(graph).labels, 3", "failed"),
    ],
)
def test_a_method_may_return_a_result_or_metrics_of_its_own(returned, status):
    Path("own.py").write_text(f"import semicut\ndef cut(graph): return {returned}\n")
    Path("conf/method/own.yaml").write_text("function: own.py:cut\n")

    run("method=own", *BARE)

    (record,) = records()
    assert record["status"] == status
    if status == "failed":
        assert record["error"].startswith("own.py:cut")
    else:
        assert record["metrics"].get("mine") == (3 if "mine" in returned else None)
