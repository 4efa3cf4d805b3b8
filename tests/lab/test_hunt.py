import shlex
from pathlib import Path

import pytest
from lab_support import calls, plan, records, run, write_study

from semicut.errors import InputError
from semicut.lab.records import Collection
from semicut.lab.reports.data import load_data
from semicut.lab.reports.publish import content_of

pytestmark = pytest.mark.usefixtures("folder", "in_process")
QUIET = ("track=false", "report=false")
# A blind cut is worst where the sides are densest and the planted cut is lightest.
BLIND = """
full:
  - model.n: 200
    model.degree_inside: [8, 16, 64]
    model.degree_across: [0.5, 1, 4]
    model.delete_random: [0, 0.7]
    method: halves
    method.mishap: %s
    seed: [0, 1, 2]
search: {draws: 2, rounds: 6, leaders: 2, changes: 3, references: [{method: random}]}
"""
RINGS = """
import igraph
def ring(size): return igraph.Graph.Ring(size)
def hidden(size, rng): return ring(size), 3
def short(size): return ring(size - 1)
def greedy(size, colour): return ring(size)
"""


def worst_case():
    data = load_data(Collection(Path("results").resolve(), "blind"))
    return content_of(data).tables[0].frame.iloc[0]


def test_a_hunt_climbs_to_the_worst_case_and_its_command_repeats_it(capsys):
    write_study("blind", BLIND % "none")

    assert run("experiment=blind", *QUIET) == 0

    worst = worst_case()
    assert "degree_inside=64 model.degree_across=0.5 model.delete_random=0.7" in worst["command"]
    assert worst["command"] in capsys.readouterr().out
    # The seeds that confirm are used on no other composition.
    confirming = [r for r in records("blind") if r["config"]["seed"] < 3]
    assert len(confirming) == 2 * worst["fresh seeds"] == 6
    assert run(*shlex.split(worst["command"])[2:], *QUIET) == 0
    (again,) = (record["metrics"] for record in records())
    assert again["cut"] / again["planted_cut"] == pytest.approx(worst["worst seed's ratio"])


def test_a_repeated_hunt_solves_nothing_again_but_its_failures():
    write_study("blind", BLIND % "raise")
    assert run("experiment=blind", *QUIET) == 1
    assert worst_case()["fresh seeds"] == 2
    Path("mended").touch()
    Path("calls.log").unlink()

    assert run("experiment=blind", *QUIET) == 0

    assert {seed for seed, _ in calls()} == {1}
    assert worst_case()["fresh seeds"] == 3


@pytest.mark.parametrize(
    "word", ["model.interior=random,nowhere", "method=average", "model=file", "seed=-1"]
)
def test_a_hunt_is_checked_before_it_starts(word):
    with pytest.raises(InputError):
        plan("experiment=hunt", "size=quick", word)


@pytest.mark.parametrize(
    "search", ["3", "{draws: 1}", "{draws: 0, rounds: 1, leaders: 1, changes: 1}"]
)
def test_a_broken_search_is_a_clear_error(search):
    write_study("broken", f"full: [{{}}]\nsearch: {search}")

    with pytest.raises(InputError, match="search"):
        plan("experiment=broken")


def test_every_method_meets_the_same_draws_and_every_value_is_drawn():
    grid = "draws: 3, model.n: [50, 60, 70], model.a: [0.3, 0.4, 0.5], method: [paper, random]"
    write_study("some", f"full: [{{{grid}}}]")

    runs = plan("experiment=some").runs

    assert (len(runs), len({each.instance for each in runs})) == (6, 3)
    assert {each.config["model"]["n"] for each in runs} == {50, 60, 70}


def test_an_own_interior_builds_the_sides_and_its_source_enters_the_key():
    Path("rings.py").write_text(RINGS)
    words = ["model.n=40", "model.eta=1", "model.interior=rings.py:ring", "method=halves"]
    words += ["model.interior_b=rings.py:hidden", *QUIET]

    assert run(*words) == 0

    (record,) = records()
    assert (record["metrics"]["m"], record["metrics"]["planted_cut"]) == (40 + 20 * 3, 20 * 3)
    assert plan(*words).runs[0].key == record["key"]
    Path("rings.py").write_text(RINGS + "EDITED = True\n")
    assert plan(*words).runs[0].key != record["key"]


def test_a_faulty_interior_is_named():
    Path("rings.py").write_text(RINGS)
    for name, complaint in (("absent", "no function"), ("greedy", "colour")):
        with pytest.raises(InputError, match=complaint):
            plan(f"model.interior=rings.py:{name}")

    assert run("model.n=40", "model.interior=rings.py:short", *QUIET) == 1
    assert "20 vertices, not 19" in records()[0]["error"]
