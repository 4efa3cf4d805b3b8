"""docs/extending.md, followed as a reader would."""

import re
import runpy
import shlex
from pathlib import Path

from lab_support import records
from support import ROOT

from semicut.cli import main

TUTORIAL = (ROOT / "docs" / "extending.md").read_text()
FILES = dict(re.findall(r"^`([\w./]+)`:\n\n```\w+\n(.*?)^```", TUTORIAL, re.M | re.S))


def test_the_page_shows_the_example_files_as_they_are():
    example = ROOT / "examples" / "tutorial"

    assert len(FILES) == 6
    assert {name: (example / name).read_text() for name in FILES} == FILES


def test_the_tutorial_runs(folder):
    for name, text in FILES.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)

    for command in re.findall(r"^semicut (run .*)", TUTORIAL, re.M):
        assert main([*shlex.split(command), "track=false"]) == 0

    shown = runpy.run_path("analyse.py")["runs"]
    study = records("ladders")
    assert sorted(shown["cut"]) == sorted(record["metrics"]["cut"] for record in study)
    assert shown.loc[shown["method"] == "ball", "worst_try"].notna().all()
    assert len(study) == 2 * 3 * 3
    assert {record["metrics"]["planted_cut"] for record in study} == {10}
    assert min(record["metrics"]["cut"] for record in study) == 10
    assert "ball" in Path("results/ladders/report/index.html").read_text()
    assert Path("results/ladders/report/growth.pdf").stat().st_size
    assert "sides.py:rings" in Path("results/custom/hunt/report/worst.csv").read_text()
