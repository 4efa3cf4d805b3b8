import csv
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lab_support import BARE, plan, records, run
from scipy import stats
from support import ROOT

from semicut.cli import main
from semicut.lab.config.compose import eta_threshold
from semicut.lab.records import Collection
from semicut.lab.reports.data import load_data
from semicut.lab.reports.statistics import fit_exponent, near_linear_exponent, paired_ratio
from semicut.lab.reports.studies import STUDIES, content_of, general


def invent(study, measure, *words):
    """Store made-up records for a study's runs, and return its report's content."""
    planned = plan(f"experiment={study}", *words)
    planned.collection.write_manifest(planned.manifest)
    for each in planned.runs:
        config = each.config
        metrics = {"m": 10 * config["model"]["n"], "cut": 100, "cut_over_planted": 1, "seconds": 1}
        record = {
            "format": 1,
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
        planned.collection.path(each.key).parent.mkdir(exist_ok=True)
        planned.collection.path(each.key).write_text(json.dumps(record))
    return content_of(load_data(planned.collection))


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


def test_ratios_pair_runs_by_graph_and_not_by_order():
    base = pd.DataFrame({"graph_hash": list("abc"), "seed": 0, "cut": [1, 10, 100]})
    other = pd.DataFrame({"graph_hash": list("cbd"), "seed": 0, "cut": [200, 20, 7]})

    assert paired_ratio(other, base, "cut") == pytest.approx((2, 2, 2))


def test_the_verdict_on_scaling_follows_the_data_and_not_fixed_costs(folder):
    def measure(config, m):
        laws = {"paper": 10 + (m / 2e4) ** 2 * 100, "spectral": m * 50.0 ** config["seed"]}
        return {"seconds": laws.get(config["method"]["name"], m * np.log(m))}

    exponents = invent("scaling", measure).tables[0].frame
    exponents = exponents[exponents["family"] == "random"].set_index("method")

    assert exponents["verdict"][["semicut", "paper", "spectral"]].tolist() == [
        "near-linear",
        "not near-linear",
        "undecided",
    ]


def test_no_exponent_is_fitted_across_an_early_stop(folder):
    def measure(config, m):
        early = config["method"]["name"] == "semicut" and m > 2e5
        return {"seconds": m / 50, "stopped_early": 1} if early else {"seconds": m}

    exponents = invent("scaling", measure).tables[0].frame
    fits = exponents[exponents["method"] == "semicut"]

    assert fits["exponent"].tolist() == pytest.approx([1, 1])
    assert fits["from m"].min() > 2e5


@pytest.mark.parametrize(
    ("without", "claim"), [(100, "not measurably different"), (120, "worse"), (90, "better")]
)
def test_what_heavy_vertex_removal_contributes_follows_the_data(without, claim, folder):
    def measure(config, _m):
        model = config["model"]
        inside = model["eta"] > 0.999 * eta_threshold(model["n"])
        changed = inside and config["method"].get("heavy_removal") is False
        return {"cut": without if changed else 100, "planted_cut": 100, "arcs_visited": 1}

    findings = invent("mechanism", measure, "size=quick").findings
    heavy = [line for line in findings if line.startswith("Without heavy")]

    assert f"by at most {max(1 - 100 / without, 0):.1%}" in findings[0]
    assert len(heavy) == 2
    for line in heavy:
        assert f"{claim} in the theorem's range, a factor of {without / 100:.3f}" in line
        assert "not measurably different below the threshold" in line


@pytest.mark.parametrize(
    ("study", "figures"),
    [
        ("mechanism", {"mechanism", "by_adversary", "methods", "focus", "expansion"}),
        ("hunt", {"worst_cases", "transfer"}),
        ("scaling", {"scaling"}),
        ("recovery", {"detection", "exact", "blocks"}),
    ],
)
def test_a_quick_study_draws_its_own_figures(in_process, study, figures, folder):
    assert run(f"experiment={study}", "size=quick", "track=false") == 0
    drawn = {path.stem for path in Path("results/quick", study).glob("report/*.pdf")}
    assert drawn == {*figures, "profile"}


def test_an_altered_study_keeps_its_analysis(folder):
    content = invent("scaling", lambda _, m: {"seconds": m}, "method=halves", "method.at=1,2")

    exponents = content.tables[0].frame
    assert set(exponents["method"]) == {"halves at=1", "halves at=2"}
    assert exponents["exponent"].tolist() == pytest.approx([1] * len(exponents))
    assert "paired" in {table.name for table in content.tables}


@pytest.mark.parametrize("study", sorted(set(STUDIES) - {"hunt", "demo"}))
def test_each_analysis_bears_a_single_seed_and_a_strange_method(study):
    data = load_data(Collection(ROOT / "results", study))
    rows = [row for row in data.rows if row["seed"] == 0]
    strange = [row | {"method": "mine"} for row in rows if row["method"] == rows[0]["method"]]
    whole, single, own = (
        content_of(replace(data, rows=kept, altered=kept is not data.rows))
        for kept in (data.rows, rows, strange)
    )

    assert whole.charts[0].name == single.charts[0].name
    assert any("mine" in finding for finding in own.findings)


def test_a_report_names_the_code_versions_and_failures_that_it_leaves_out(folder):
    run("-m", "method=halves", "method.mishap=raise", "seed=0,1,2", *BARE)
    collection = Collection(folder / "results", "adhoc")
    collection.write({**records()[0], "code_version": "0.0.1+old"})

    data = load_data(collection)

    assert data.frame["seed"].tolist() == [2]
    assert "1 run of other code versions" in data.notes[1]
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


def test_methods_are_compared_only_on_the_graphs_that_they_share():
    runs = [("a", "small", 10), ("b", "small", 10), ("b", "large", 1000)]
    frame = pd.DataFrame(runs, columns=["method", "graph_hash", "cut"])
    frame = frame.assign(key=frame.index, task="cut", seed=0, seconds=1.0, **{"model.name": "file"})

    findings = [line for line in general.describe(frame).findings if " cut " in line]

    assert findings == [
        "Geometric mean of cut on 1 graph: a 10, b 10.",
        "Geometric mean of cut on 1 graph: b 1000.",
    ]
