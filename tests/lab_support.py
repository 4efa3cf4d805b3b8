"""A working folder with plug-in methods that misbehave on request, and ways to run in it."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from semicut.cli import main
from semicut.lab.config.compose import Composer
from semicut.lab.config.plan import make_plan
from semicut.lab.tracking.store import open_client

SEMICUT = [sys.executable, "-m", "semicut"]
#: Overrides for a run that takes no time and leaves only its record.
BARE = ("model.n=60", "track=false", "report=false")

PLUGIN = """
import os, signal, time
from pathlib import Path

import numpy as np


def halves(graph, seed, mishap, at):
    with open("calls.log", "a") as log:
        print(seed, os.getpid(), file=log)
    print("chatter on standard output")
    if seed == at and not Path("mended").exists():
        if mishap == "raise":
            raise RuntimeError(f"no luck in {Path.cwd() / 'here'}")
        if mishap == "die":
            os.kill(os.getpid(), signal.SIGKILL)
        if mishap == "lose_job":
            os.kill(os.getppid(), signal.SIGKILL)
        if mishap in ("hang", "lose_job"):
            Path("hanging").write_text(str(os.getpid()))
            time.sleep(600)
        if mishap == "lopsided":
            return np.arange(graph.n) < 3
        if mishap == "short":
            return [0, 1]
    return np.arange(graph.n) % 2
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An otherwise empty working folder, with an awkward name and the method `halves`."""
    path = tmp_path / "my runs, café (100%20?)"
    (path / "conf" / "method").mkdir(parents=True)
    (path / "plugin.py").write_text(PLUGIN)
    (path / "conf/method/halves.yaml").write_text(
        "function: plugin.py:halves\nmishap: none\nat: 1\n"
    )
    monkeypatch.chdir(path)
    for name in ("MLFLOW_TRACKING_URI", "SEMICUT_GRAPHS"):
        monkeypatch.delenv(name, raising=False)
    return path


def run(*words):
    return main(["run", *words])


def plan(*words, multirun=False):
    return make_plan(Composer(), words, multirun)


def start(*words, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*SEMICUT, *words], **pipes, **options)


def write_study(name, text):
    path = Path(f"experiments/{name}.yaml")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def records(collection="adhoc"):
    """Read a collection without the laboratory's reader: packed lines, then the runs' own files."""
    folder = Path("results", collection)
    files = [*folder.glob("records.jsonl"), *folder.glob("runs/*.json")]
    stored = [json.loads(line) for path in files for line in path.read_text().splitlines()]
    found = {record["key"]: record for record in stored}.values()
    return sorted(found, key=lambda record: (record["config"]["seed"], record["name"]))


def statuses(collection="adhoc"):
    return [record["status"] for record in records(collection)]


def calls():
    """Return the seed and the worker's process id of each call of `halves`."""
    return [tuple(map(int, line.split())) for line in Path("calls.log").read_text().splitlines()]


def logged(experiment="adhoc"):
    """Return the MLflow client and the experiment's runs, by name."""
    client = open_client(Path("results").resolve())
    runs = client.search_runs([client.get_experiment_by_name(experiment).experiment_id])
    return client, sorted(runs, key=lambda run: run.info.run_name)


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)


def is_alive(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    status = Path(f"/proc/{pid}/stat")
    return not (status.exists() and status.read_text().rpartition(")")[2].split()[0] == "Z")
