import json
import tarfile
from pathlib import Path

import pytest
from lab_support import BARE, calls, logged, records, run, statuses, write_study

from semicut import load_runs
from semicut.cli import main
from semicut.lab import records as storage
from semicut.lab.records import Collection, collections
from semicut.lab.reports.data import load_data
from semicut.lab.tracking.mirror import Mirror

pytestmark = pytest.mark.usefixtures("folder")
STUDY = ("experiment=mine", *BARE[1:])
PACKED = Path("results/mine/records.jsonl")
COMMITTED = Path(__file__).parents[2] / "results"


def stub(key, status="finished", started="1"):
    fields = dict.fromkeys(("name", "code_version", "metrics", "series"))
    config = {"seed": key}
    return fields | {
        "format": 1,
        "key": key,
        "status": status,
        "started": started,
        "config": config,
    }


@pytest.fixture
def collection(folder):
    return Collection(folder / "results", "mine")


@pytest.fixture(params=["e8fec79", "ea3fb4b"])
def release(folder, request):
    """What a release wrote for a study and one ad-hoc run, less the pictures."""
    with tarfile.open(Path(__file__).parent / f"data/release-{request.param}.tar.xz") as archive:
        archive.extractall(filter="data")
    return collections(folder / "results")


def test_a_study_is_one_file_whose_order_does_not_depend_on_the_code():
    write_study("mine", "full: [{method: halves, model.n: [100, 60], seed: [10, 2]}]")
    keys = set()
    for _ in range(2):
        assert run(*STUDY) == 0
        lines = [json.loads(line) for line in PACKED.read_text().splitlines()]
        order = [(line["config"]["model"]["n"], line["config"]["seed"]) for line in lines]
        assert order == [(60, 2), (60, 10), (100, 2), (100, 10)]
        assert not list(PACKED.parent.glob("runs/*"))
        keys |= {line["key"] for line in lines}
        with Path("plugin.py").open("a") as plugin:
            plugin.write("EDITED = True\n")
    assert len(keys) == 8


def test_a_packed_study_repeats_only_its_failed_and_damaged_runs(caplog):
    write_study("mine", "full: [{method: halves, method.mishap: raise, seed: [0, 1, 2]}]")
    assert run(*STUDY) == 1
    PACKED.write_text(PACKED.read_text()[:-40])
    Path("mended").touch()
    Path("calls.log").unlink()

    assert run(*STUDY) == 0

    assert {seed for seed, _ in calls()} == {1, 2}
    assert statuses("mine") == ["finished"] * 3
    assert "line 3 of" in caplog.text


def test_a_packed_record_of_a_newer_format_is_refused(capsys):
    PACKED.parent.mkdir(parents=True)
    PACKED.write_text('{"format": 2}\n')

    assert main(["report"]) == 2
    assert "upgrade" in capsys.readouterr().err


def test_packing_leaves_a_run_under_way_alone(collection):
    collection.write(stub("a"))
    collection.write(stub("b", "running"))

    with collection.claim("b"):
        collection.pack()
        assert collection.records() == [stub("a"), stub("b", "running")]
    assert [path.name for path in collection.files()] == ["b.json", "records.jsonl"]


def test_a_run_repeated_during_packing_is_not_lost(collection, monkeypatch):
    collection.write(stub("a"))
    write = storage._write

    def write_while_another_sweep_does(path, *contents):
        write(path, *contents)
        write(collection.path("a"), stub("a", started="2"))

    monkeypatch.setattr(storage, "_write", write_while_another_sweep_does)
    collection.pack()

    assert collection.records() == [stub("a", started="2")]


@pytest.mark.parametrize("committed", sorted(COMMITTED.glob("*/records.jsonl")))
def test_committed_records_are_those_that_their_study_asks_for(committed):
    stored = Collection(COMMITTED, committed.parent.name)
    assert set(stored.keys()) == set().union(*stored.manifest()["parts"].values())


def test_a_releases_folder_is_reported_whole(release):
    assert main(["report"]) == 0

    sizes = {each.name: len(load_data(each).frame) for each in release}
    assert sizes == {"adhoc": 1, "mine": 4}
    assert len(load_runs("mine")) == 4
    assert "4 runs of semicut 0.1.0" in Path("results/report.html").read_text()


def test_a_releases_store_gets_no_duplicates_before_or_after_packing(release):
    mine = release[1]
    before = [each.info.run_id for each in logged("mine")[1]]
    mirror = Mirror(mine.root)

    mirror.arrange(mine)
    mine.pack()
    mirror.arrange(mine)

    client, (report, *runs) = logged("mine")
    assert mirror.failure is None
    assert [each.info.run_id for each in (report, *runs)] == before and len(runs) == 4
    assert "runs.csv" in [file.path for file in client.list_artifacts(report.info.run_id)]


def test_a_releases_study_runs_again_and_its_records_are_kept(release):
    old = records("mine")

    assert run("experiment=mine", "report=false") == 0

    assert records("superseded/mine") == old
    assert [record["name"] for record in records("mine")] == [record["name"] for record in old]
    assert release[1].files() == [PACKED.resolve()]
    assert len(logged("mine")[1]) == 1 + 4 + 4
