import csv
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lab_support import BARE, plan, records, run, write_study
from scipy import stats

from semicut import load_runs
from semicut.cli import main
from semicut.lab.records import Collection
from semicut.lab.reports.charts import looks_for
from semicut.lab.reports.data import load_data
from semicut.lab.reports.publish import content_of
from semicut.lab.reports.statistics import fit_exponent, near_linear_exponent


def invent(study, measure, *words):
    """Store made-up records for a study's runs, and return its report's content."""
    planned = plan(f"experiment={study}", *words)
    planned.collection.write_manifest(planned.manifest)
    for each in planned.runs:
        config = each.config
        metrics = {"m": 10 * config["model"]["n"], "cut": 100, "cut_over_planted": 1, "seconds": 1}
        planned.collection.write(
            {
                "key": each.key,
                "name": each.name,
                "status": "finished",
                "started": "2020-01-01T00:00:00+00:00",
                "config": config,
                "code_version": "1",
                "graph_hash": each.instance,
                "metrics": metrics | measure(config, metrics["m"]),
                "series": {},
            }
        )
    return content_of(load_data(planned.collection))


def figure_of(grid, figure, measure):
    write_study("mine", f"full: [{{{grid}}}]\nfigures: [{{name: f, {figure}}}]")
    return invent("mine", measure)


@settings(derandomize=True, deadline=None, database=None, max_examples=25)
@given(st.integers(0, 10**6), st.integers(3, 30))
def test_the_fit_and_its_interval_match_scipy(seed, points):
    x, noise = np.random.default_rng(seed).normal(size=(2, points))
    line = stats.linregress(x, 1.3 * x + noise)
    margin = stats.t.ppf(0.975, points - 2) * line.stderr

    fit = fit_exponent(np.exp(x), np.exp(1.3 * x + noise))

    assert fit == pytest.approx((line.slope, line.slope - margin, line.slope + margin))


def test_the_allowed_exponent_is_that_of_m_log_squared_m():
    cost = np.log([1e3 * np.log(1e3) ** 2, 1e6 * np.log(1e6) ** 2])

    assert near_linear_exponent(1e3, 1e6) == pytest.approx((cost[1] - cost[0]) / np.log(1e3))


def test_text_table_and_points_give_the_same_means(folder):
    grid = "method: [paper, spectral], model.n: [100, 200, 400], model.a: [0.3, 0.5], seed: [0, 1]"
    figure = "x: model.n, y: cut, hue: method, col: model.a, where: model.n >= 200"

    def measure(config, _m):
        own = config["method"]["name"] == "paper"
        return {"cut": config["model"]["n"] * config["model"]["a"] + 2 * config["seed"] + 7 * own}

    plot = figure_of(grid, figure, measure).plots[0]

    points = plot.points.set_index(["hue", "panel", "x"])
    assert len(points) == 2 * 2 * 2
    margin = stats.t.ppf(0.975, 1)
    assert points.loc["paper", "a = 0.3", 200][["mean", "low", "high"]].tolist() == pytest.approx(
        [68, 68 - margin, 68 + margin]
    )
    assert plot.tables[-1].frame["mean"].tolist() == plot.points["mean"].tolist()
    assert plot.findings == [
        "cut, mean: paper 128, highest 208 at n = 400 (a = 0.5); "
        "spectral 121, highest 201 at n = 400 (a = 0.5)."
    ]


def test_ratios_pair_runs_by_graph_and_the_finding_names_the_tables_worst(folder):
    grid = "method: paper, method.chaining: [true, false], model.interior: [hypercube, pockets]"
    figure = "x: family, y: cut, log: [y], against: method.chaining == True"

    def measure(config, _m):
        base, loss = {"hypercube": (1000, 1.006), "pockets": (10, 1.025)}[
            config["model"]["interior"]
        ]
        return {"cut": base * (1 if config["method"]["chaining"] else loss)}

    plot = figure_of(grid, figure, measure).plots[0]

    assert plot.points["mean"].tolist() == pytest.approx([1.006, 1.025])
    assert "highest 1.025 at pockets" in plot.findings[0]


def test_the_verdict_on_growth_follows_the_data(folder):
    grid = "method: [semicut, paper, spectral], model.n: [1000, 10000, 100000], seed: [0, 1]"

    def measure(config, m):
        laws = {"paper": m**2, "spectral": m * 50.0 ** config["seed"]}
        return {"seconds": laws.get(config["method"]["name"], m * np.log(m))}

    plot = figure_of(grid, "x: m, y: seconds, log: [x, y], finding: exponent", measure).plots[0]

    verdicts = ["near-linear", "not near-linear", "undecided"]
    assert plot.tables[0].frame["verdict"].tolist() == verdicts
    assert [finding.rpartition(": ")[2] for finding in plot.findings] == [f"{v}." for v in verdicts]
    assert "m^2.00" in plot.findings[1]


def test_an_onset_is_named_even_if_a_later_point_fails(folder):
    grid = "model: threshold, task: cluster, model.signal: [1, 1.5, 2, 2.4]"
    wrong = {1: 0.5, 1.5: 0.32, 2: 0.15, 2.4: 0.5}

    content = figure_of(
        grid,
        "x: model.signal, y: overlap, mark: 0.1, finding: onset",
        lambda config, _m: {"misclassified": wrong[config["model"]["signal"]]},
    )

    assert content.all_findings == ["overlap is above 0.1 from 1.5, but not at 2.4, for semicut."]


@pytest.mark.parametrize(
    ("figure", "cause"),
    [
        ("x: model.nn, y: cut", "no run has a value of model.nn"),
        ("x: model.n, y: cut, where: model.n > 1e9", "no run meets"),
        ("x: model.n, y: cut, where: modl.n > 1", "none has modl.n"),
        ("x: model.n, y: cut, where: colour > 1", "cannot evaluate"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_why(figure, cause, folder, caplog):
    content = figure_of("model.n: [100, 200]", figure, lambda *_: {})

    assert cause in content.findings[0] and cause in caplog.text


@pytest.mark.parametrize("figure", ["x: a", "x: a, y: b, log: [z]", "x: a, y: b, colour: c"])
def test_a_broken_figure_is_refused_before_any_run(figure, folder):
    write_study("mine", f"full: [{{}}]\nfigures: [{{name: f, {figure}}}]")

    assert run("experiment=mine") == 2


@settings(derandomize=True, deadline=None, database=None, max_examples=20)
@given(st.lists(st.lists(st.integers(0, 47), min_size=1, max_size=20), min_size=1, max_size=3))
def test_no_two_lines_of_a_figure_look_alike(figures):
    known = {}
    for numbers in figures:
        names = [f"{('paper', 'spectral', 'mine')[at % 3]} a={at}" for at in numbers]
        looks = looks_for(names, known).values()
        for trait in ("marker", "linestyle"):
            assert len({(look["color"], look[trait]) for look in looks}) == len(set(names))


def test_a_profile_says_how_many_variants_it_leaves_out(folder):
    write_study("mine", f"full: [{{method: paper, method.d: {list(range(1, 21))}}}]")

    content = invent("mine", lambda config, _m: {"cut": config["method"]["d"]})

    assert "8 of 20 variants" in content.plots[-1].caption


def test_cuts_and_clusterings_are_compared_by_their_labels(folder):
    write_study("mine", "full: [{model: sbm, method: [semicut, leiden, spectral]}]")

    content = invent("mine", lambda *_: {"ari": 0.5})

    points = content.plots[0].points
    assert set(points.loc[points["measure"] == "ari", "hue"]) == {"semicut", "leiden", "spectral"}


def test_an_altered_study_keeps_its_figures_and_gains_the_general_ones(folder):
    content = invent("demo", lambda _, m: {"seconds": m}, "method=halves", "method.at=1,2")

    assert set(content.plots[0].points["hue"]) == {"halves at=1", "halves at=2"}
    assert {"scaling", "all_scaling"} <= {plot.spec.name for plot in content.plots}


def test_a_figure_names_a_measure_that_no_run_has(folder):
    content = figure_of("model.n: [100, 200]", "x: model.n, y: [cut, secnds]", lambda *_: {})

    assert "No run has secnds" in content.plots[0].note


def test_load_runs_has_a_row_a_run_and_can_add_the_superseded(folder, in_process):
    write_study("mine", "full: [{part: p, method: halves, method.mishap: raise, seed: [0, 1]}]")
    for _ in range(2):
        run("experiment=mine", *BARE[1:])
        Path("mended").touch()
        with Path("plugin.py").open("a") as plugin:
            plugin.write("EDITED = True\n")
    Path("mended").unlink()
    run("method=halves", "method.mishap=raise", "seed=1", *BARE)

    runs = load_runs("mine")

    assert runs["cut"].tolist() == [record["metrics"]["cut"] for record in records("mine")]
    described = runs[["model", "model.n", "method", "seed", "status", "part"]]
    assert described.iloc[1].tolist() == ["planted", 10_000, "halves", 1, "finished", "p"]
    assert load_runs("mine", superseded=True)["superseded"].sum() == 2
    assert load_runs().groupby("study")["status"].agg(list).to_dict() == {
        "adhoc": ["failed"],
        "mine": ["finished"] * 2,
    }


def test_load_runs_orders_its_rows_by_input_and_then_seed(folder, in_process):
    write_study("mine", "full: [{method: halves, model.n: [100, 60], seed: [10, 2, 1, 0]}]")
    run("experiment=mine", *BARE[1:])

    rows = load_runs("mine")[["model.n", "seed"]].to_numpy().tolist()

    assert rows == [[n, seed] for n in (60, 100) for seed in (0, 1, 2, 10)]


def test_a_report_names_its_stale_runs_and_its_failures(folder):
    run("-m", "method=halves", "method.mishap=raise", "seed=0,1,2", *BARE)
    collection = Collection(folder / "results", "adhoc")
    collection.write({**records()[0], "code_version": "0.0.1+old"})

    data = load_data(collection)

    assert sorted(data.frame["seed"]) == [0, 2]
    assert load_runs("adhoc")["stale"].sum() == 1
    assert "Stale: the code behind 1 run" in data.notes[1]
    assert "failed" in data.notes[2] and "no luck" in data.notes[2]


def test_names_stay_text_in_every_output_and_reporting_never_solves(folder):
    names = ["=1+1", "<img src=x onerror=alert(1)>", r"50%_$\bad$"]
    Path("graphs").mkdir()
    for name in names:
        Path("graphs", name).write_text("0 1\n1 2\n2 3\n3 0\n")
    assert run("model=file", "model.path=graphs", "method=halves", *BARE[1:]) == 0
    script = (
        "import sys; from semicut.cli import main; status = main(['report']); "
        "sys.exit(status or 'semicut.api' in sys.modules or 'mlflow' in sys.modules)"
    )

    subprocess.run([sys.executable, "-c", script], check=True)

    report = Path("results/adhoc/report")
    with (report / "runs.csv").open() as file:
        assert {row["model.path"] for row in csv.DictReader(file)} == {"'=1+1", *names[1:]}
    assert r"50\%\_\$\textbackslash{}bad\$" in (report / "runs.tex").read_text()
    page = Path("results/report.html").read_text()
    assert "&lt;img src=x" in page and "<img src=x" not in page
    drawn = {path.name: path.read_bytes() for path in report.iterdir()}
    assert drawn["comparison.pdf"].startswith(b"%PDF")
    assert main(["report", "adhoc"]) == 0
    assert {path.name: path.read_bytes() for path in report.iterdir()} == drawn
    assert main(["report", "absent"]) == 2
