"""The pipeline under DVC itself."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from lab_support import SEMICUT, records, write_study
from support import ROOT

from semicut.lab.reports.publish import STUDIES

pytestmark = [pytest.mark.services, pytest.mark.usefixtures("folder")]


def test_dvc_chains_studies_to_the_report_in_a_fresh_clone(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    ignored = shutil.ignore_patterns("__pycache__", "tmp", "cache")
    for name in (".dvc", "conf", "src"):
        shutil.copytree(ROOT / name, name, ignore=ignored, dirs_exist_ok=True)
    Path("results").mkdir()
    for name in (".dvcignore", "dvc.yaml", "params.yaml", "results/.gitignore"):
        shutil.copy(ROOT / name, name)
    for study in STUDIES:
        write_study(study, "full: [{method: halves, model.n: 60, seed: [0]}]")
    write_study("knobs", 'full: [{method: halves, model.n: "${params.n}"}]')
    Path(".gitignore").write_text("calls.log\n")
    monkeypatch.setenv("DVC_SITE_CACHE_DIR", str(tmp_path / "site"))

    def output(*command):
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout

    output("git", "init", "--quiet")
    output("dvc", "repro")
    output("git", "add", "--all")
    output("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "all")
    output("git", "clone", "--quiet", ".", str(tmp_path / "clone"))
    monkeypatch.chdir(tmp_path / "clone")

    assert Path("results/report.html").is_file()
    assert json.loads(output("dvc", "status", "--json")) == {}
    output("git", "config", "user.name", "test")
    output("git", "config", "user.email", "test@localhost")
    ran = re.findall(r"Running stage '(.*)'", output("dvc", "exp", "run", "-S", "knobs.n=80"))
    assert ran == ["run@knobs", "report"]
    assert [record["metrics"]["n"] for record in records("knobs")] == [80]
    changed = json.loads(output("dvc", "metrics", "diff", "--json"))
    assert list(changed) == ["results/knobs/report/metrics.json"]
    assert "cut_over_planted.halves" in output("dvc", "metrics", "show")
    with Path("src/semicut/trees/depth.py").open("a") as source:
        source.write("EDITED = True\n")
    assert list(json.loads(output("dvc", "status", "--json"))) == ["run@hierarchy"]
    output(*SEMICUT, "run", "experiment=demo", "report=false")
    assert "demo" not in output("git", "status", "--short", "results")
    assert "mlflow" not in output("git", "status", "--short", "results")
