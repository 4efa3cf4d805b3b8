"""docs/extending.md, followed as a reader would."""

import re
import shlex
from pathlib import Path

from lab_support import records
from support import ROOT

from semicut.cli import main

TUTORIAL = (ROOT / "docs" / "extending.md").read_text()
FILES = dict(re.findall(r"^`([\w./]+)`:\n\n```\w+\n(.*?)^```", TUTORIAL, re.M | re.S))


def test_the_page_shows_the_example_files_as_they_are():
    example = ROOT / "examples" / "tutorial"

    assert len(FILES) == 5
    assert {name: (example / name).read_text() for name in FILES} == FILES


def test_the_tutorial_runs(folder):
    for name, text in FILES.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)

    for command in re.findall(r"^semicut (run .*)", TUTORIAL, re.M):
        assert main([*shlex.split(command), "track=false"]) == 0

    study = records("ladders")
    assert len(study) == 2 * 3 * 3
    assert {record["metrics"]["planted_cut"] for record in study + records()} == {10}
    assert min(record["metrics"]["cut"] for record in study) == 10
    assert "ball" in Path("results/ladders/report/index.html").read_text()
    assert Path("results/ladders/report/scaling.pdf").stat().st_size
    assert "sides.py:rings" in Path("results/custom/hunt/report/worst.csv").read_text()
