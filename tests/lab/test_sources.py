"""A run's key depends on the code that it uses, on all of it, and on little else."""

import shutil
import sys
import threading
from pathlib import Path

import pytest
import yaml
from lab_support import plan
from support import ROOT

from semicut.lab.measure import worker
from semicut.lab.measure.stopwatch import Stopwatch
from semicut.lab.provenance import PACKAGE
from semicut.lab.reports.publish import STUDIES
from semicut.lab.sources import code_version, sources_of

pytestmark = pytest.mark.usefixtures("folder")
CUTS = [f"method={name}" for name in ("paper", "sherman", "spectral", "metis", "kaminpar")]


def config_of(words):
    return plan(*words.split()).runs[0].config


@pytest.mark.parametrize(
    ("edited", "affected"),
    [
        ("trees/depth.py", ["model=hsm"]),
        ("partitioning/multilevel.py", ["method=semicut", "model=hsm"]),
        ("partitioning/presets.py", ["method=semicut", "model=hsm"]),
        ("graph/core.py", ["method=semicut", "model=hsm", *CUTS]),
        ("lab/reports/page.py", []),
    ],
)
def test_an_edit_changes_the_runs_that_it_can_affect(edited, affected, folder):
    copy = shutil.copytree(PACKAGE, folder / "semicut", ignore=shutil.ignore_patterns("__py*"))
    with (copy / edited).open("a") as file:
        file.write("# edited\n")

    configs = {words: config_of(words) for words in ("method=semicut", "model=hsm", *CUTS)}

    assert [w for w, c in configs.items() if code_version(c, copy) != code_version(c)] == affected


@pytest.mark.parametrize(
    "words",
    [
        *CUTS,
        "method=paper method.refine=true certify=true save_answer=true",
        "method=sherman parts=3 model.interior=decoy",
        "method=random task=sparsest certify=true",
        "method=semicut task=sparsest",
        "method=semicut method.paper_loop=true model=shape",
        *(f"model=hsm method={name}" for name in ("semicut", "paper", "spectral", "average")),
        *(f"model=sbm task=cluster method={name}" for name in ("semicut", "spectral", "leiden")),
    ],
)
def test_every_function_that_a_run_calls_is_among_its_sources(words):
    request = {"config": config_of(f"{words} model.n=80"), "path": None, "answer_stem": "answer"}
    files = set()

    def note(frame, _event, _argument):
        files.add(frame.f_code.co_filename)

    for tracer in (None, note):
        # The first call imports modules and loads kernels, which runs code that the run does not.
        worker._instance.cache_clear()
        threading.settrace(tracer)
        sys.settrace(tracer)
        try:
            assert "metrics" in worker._answer(request, Stopwatch(lambda _: None))
        finally:
            sys.settrace(None)
            threading.settrace(None)

    own = {Path(file).relative_to(PACKAGE).as_posix() for file in files if str(PACKAGE) in file}
    assert "lab/measure/outcome.py" in own
    assert own <= set(sources_of(request["config"]))


@pytest.mark.parametrize("line", ["import helper", "import os; import helper", "import deep.est"])
def test_a_key_follows_the_files_that_a_plugin_imports(line):
    Path("helper.py").write_text("SIZE = 1\n")
    Path("deep").mkdir()
    Path("deep/est.py").write_text("def later():\n    from ..helper import SIZE\n")
    Path("plugin.py").write_text(f"{line}\n" + Path("plugin.py").read_text())
    before = plan("method=halves").runs[0].key
    Path("helper.py").write_text("SIZE = 2\n")

    assert plan("method=halves").runs[0].key != before


@pytest.mark.parametrize("study", STUDIES)
def test_dvc_watches_every_source_of_a_study(study, monkeypatch):
    Path("g.txt").write_text("0 1\n1 2\n2 3\n3 0\n")
    monkeypatch.setenv("SEMICUT_GRAPHS", "g.txt")
    pipeline = yaml.safe_load((ROOT / "dvc.yaml").read_text())
    own = pipeline["vars"][0]["studies"][study].values()
    shared = (path.removeprefix("src/semicut/") for path in pipeline["stages"]["run"]["do"]["deps"])
    watched = (*own, *shared)

    planned = plan(f"experiment={study}")
    runs = list(planned.runs)
    if hunt := planned.hunt:
        runs += [hunt.run_at(judge) for judge in hunt.settings.judges]

    sources = {source for each in runs for source in sources_of(each.config)}
    assert [source for source in sources if not source.startswith(watched)] == []
