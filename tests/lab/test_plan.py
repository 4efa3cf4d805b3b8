import importlib.util
import math
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lab_support import plan, run, write_study

from semicut.errors import InputError
from semicut.lab.config.compose import Composer
from semicut.lab.config.locations import shipped
from semicut.lab.config.overrides import parse_overrides
from semicut.lab.measure.instances import make_instance

pytestmark = pytest.mark.usefixtures("folder")
SQUARE = "0 1\n1 2\n2 3\n3 0\n"


def only(*words):
    (single,) = plan(*words).runs
    return single


def test_natural_overrides_reach_the_config():
    words = "model=planted model.n=1e4 model.a=0.3 model.eta=0.001 method=paper method.kappa=2"
    config = only(*words.split(), "method.d=16", "method.p=8", "method.T=20", "seed=3").config

    assert type(config["model"]["n"]) is int
    assert [config["model"][key] for key in ("n", "a", "eta")] == [10_000, 0.3, 0.001]
    assert [config["method"][key] for key in ("kappa", "d", "p", "T")] == [2, 16, 8, 20]
    assert (config["seed"], config["task"], config["threads"]) == (3, "cut", 1)


def test_spelling_and_controls_do_not_change_a_run_but_its_settings_do():
    plain = only("model.n=1000").key

    assert only("+model.n=1e3", "model.degree_inside=20", "timeout=5", "results=x").key == plain
    assert only("model.n=1000", "seed=1").key != plain
    assert only("model.n=1000", "method.preset=fast").key != plain


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("model.nn=3", "did you mean model.n"),
        ("+model.nn=3", "model.nn"),
        ("sed=3", "did you mean seed"),
        ("model.a=nan", "finite"),
        ("model.a=0.7", "0.5"),
        ("model.n=10.5", "model.n"),
        ("model.n=null", "model.n"),
        ("model.n.x=1", "no key"),
        ("model=3", "no model 3"),
        ("model.interior=café", "interior"),
        ("method=papr", "did you mean paper"),
        ("method=paper method.kappa=-1", "kappa"),
        ("method=random method.kappa=2", "kappa"),
        ("method.refine=maybe", "true or false"),
        ("method=generating", "hsm"),
        ("method=halves method.colour=1", "colour"),
        ("method=halves method.function=plugin.py:absent", "no function absent"),
        ("method=halves method.function=absent.py:f", "absent.py"),
        ("model=hsm method=mmv", "task=tree"),
        ("model=hsm method=paper method.n0=0", "n0 must be a whole number"),
        ("model=hsm method=semicut method.kappa=2", "no setting"),
        ("model=hsm certify=true", "applies to cuts"),
        ("imbalance=0.1 balance=0.3", "not both"),
        ("seed=-1", "seed"),
        ("seed=0,1", "add -m"),
        ("seed=${nowhere}", "nowhere"),
        ("timeout=0", "timeout"),
        ("size=huge", "size"),
        ("seed", "KEY=VALUE"),
        ("model=file", "model.path"),
        ("model=file model.path=absent.graph", "absent.graph"),
        ("experiment=scalng", "did you mean scaling"),
        ("experiment=real model.path=absent", "absent"),
        ("hydra/launcher=absent", "absent"),
        ("hydra/launcher=submitit_local", "as a pattern"),
        ("-m seed=0,1,-1", "seed"),
        ("-m seed=range(0,0)", "no values"),
        ("-m seed=interval(0,1)", "list the values"),
        ("-m timeout=1,2", "cannot be swept"),
    ],
)
def test_a_mistake_is_named_before_anything_runs(words, cause, capsys):
    assert run(*words.split()) == 2
    assert cause in capsys.readouterr().err
    assert not Path("results").exists()


@pytest.mark.parametrize("model", ["planted", "sbm", "hsm", "lfr"])
def test_a_models_own_seed_holds_its_graph_fixed(model):
    def edges(*words):
        (planned,) = plan(f"model={model}", "model.n=1000", *words).runs
        return make_instance(planned.config["model"], planned.config["seed"]).graph.indices.tolist()

    assert edges("seed=1", "model.seed=2") == edges("seed=2") != edges("seed=1")


def test_a_sweep_is_the_product_of_its_values():
    runs = plan("method=glob(s*)", "seed=range(0,2)", "model.n=1e2,200", multirun=True).runs

    assert len({each.key for each in runs}) == len({each.name for each in runs}) == 3 * 2 * 2


@pytest.mark.parametrize(
    "name", ["a b.txt", "a,b.txt", "é=(1)~.txt", "${x}.txt", "it's.txt", "1e3"]
)
@pytest.mark.parametrize("multirun", [False, True])
def test_a_path_is_taken_as_typed(name, multirun, folder):
    (folder / name).write_text(SQUARE)

    for typed in (name, folder / name):
        (single,) = plan("model=file", f"model.path={typed}", multirun=multirun).runs
        assert (single.path, single.config["model"]["path"]) == (str(folder / name), name)


def test_paths_can_be_quoted_and_swept():
    for name in ("é 1.txt", "2.txt"):
        Path(name).write_text(SQUARE)

    for text in ("é 1.txt,2.txt", "'é 1.txt','2.txt'", "['é 1.txt',2.txt]"):
        runs = plan("model=file", f"model.path={text}", multirun=True).runs
        assert [each.config["model"]["path"] for each in runs] == ["é 1.txt", "2.txt"]


@pytest.fixture
def composer():
    return Composer()


@settings(derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(st.text(alphabet="ab1 ,'\"()[]{}=$\\é.-:~", max_size=8), st.booleans())
def test_any_value_gives_values_or_a_clear_error(composer, text, sweeping):
    try:
        overrides = parse_overrides([f"model.interior={text}"], composer, sweeping)
    except InputError as error:
        assert text in str(error)
    else:
        assert overrides["model.interior"]


def test_a_key_follows_the_input_and_the_plugin_but_not_their_folder(folder):
    words = ("method=halves", "model=file")
    Path("elsewhere").mkdir()
    for path in ("g.txt", "elsewhere/g.txt"):
        Path(path).write_text(SQUARE)
    first = only(*words, "model.path=g.txt").key
    assert only(*words, "model.path=elsewhere/g.txt").key == first

    Path("g.txt").write_text(SQUARE + "0 2\n")
    second = only(*words, "model.path=g.txt").key
    with Path("plugin.py").open("a") as plugin:
        plugin.write("EDITED = True\n")

    assert len({first, second, only(*words, "model.path=g.txt").key}) == 3


def test_nested_folders_are_searched_and_other_files_skipped(monkeypatch, caplog):
    for path in ("one/deep/g.txt", "two/h.txt", "two/.hidden/i.txt"):
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_text(SQUARE)
    Path("two/photo.png").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)))
    monkeypatch.setenv("SEMICUT_GRAPHS", os.pathsep.join(["one", "two"]))

    runs = plan("experiment=real").runs

    assert {each.config["model"]["path"] for each in runs} == {"deep/g.txt", "h.txt"}
    assert caplog.text.count("skipping photo.png") == 1


@pytest.mark.parametrize("graphs", [None, "absent"])
def test_the_real_study_is_left_out_without_its_folder(graphs, monkeypatch, capsys):
    if graphs:
        monkeypatch.setenv("SEMICUT_GRAPHS", graphs)

    assert run("experiment=real") == 0
    assert "left out" in capsys.readouterr().err
    assert run("experiment=real", "require_all=true") == 2
    assert not Path("results").exists()


def test_a_study_leaves_out_a_method_whose_extra_is_absent(monkeypatch):
    find = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda name, *rest: None if name == "pymetis" else find(name)
    )
    study = plan("experiment=scaling", "size=quick")

    assert "metis" not in {each.config["method"]["name"] for each in study.runs}
    assert any("semicut[peers]" in reason for reason in study.left_out)
    with pytest.raises(InputError, match="extra peers"):
        plan("method=metis")


def test_quick_altered_and_adhoc_runs_stay_apart_from_the_full_size():
    commands = (
        ["experiment=demo"],
        ["experiment=demo", "size=quick"],
        ["experiment=demo", "seed=7"],
    )
    names = [plan(*words).collection.name for words in (*commands, [])]

    assert names == ["demo", "quick/demo", "custom/demo", "adhoc"]


def test_the_threshold_resolver_is_the_theorems_formula():
    config = only("model.n=1000", "model.eta=${eta_threshold:${model.n},0.5}").config

    expected = 0.5 * math.log(1000) ** 2 * math.log(math.log(1000)) ** 2 / 1000
    assert config["model"]["eta"] == pytest.approx(expected)


@pytest.mark.parametrize(
    "text", ["full: [", "- 1", "full: 3", "full: [3]", "ful: []\nfull: []", "full: [{timeout: 1}]"]
)
def test_a_broken_study_file_is_a_clear_error(text):
    write_study("broken", text)

    with pytest.raises(InputError):
        plan("experiment=broken")


def test_a_study_of_a_newer_format_is_refused():
    write_study("newer", "format: 2\nfull: [{}]")

    with pytest.raises(InputError, match="upgrade"):
        plan("experiment=newer")


def test_an_own_config_need_not_name_the_newer_keys():
    lines = (shipped("conf") / "config.yaml").read_text().splitlines()
    newer = ("parts", "repeats", "scipy_input", "shortfall", "tags")
    older = [line for line in lines if not line.startswith(newer)]
    key = only().key
    Path("conf/config.yaml").write_text("\n".join(older))

    assert only().key == key
    assert only("parts=3").config["parts"] == 3
