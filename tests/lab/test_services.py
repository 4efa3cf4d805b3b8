"""The laboratory against real programs, all on 127.0.0.1: Slurm, MLflow and Chromium."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from lab_support import records, run, start, statuses, wait_until, write_study
from support import ROOT

from semicut.cli import main
from semicut.lab.reports.publish import STUDIES

pytestmark = [pytest.mark.services, pytest.mark.usefixtures("folder")]
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
LIST_RUNS = """
import json, mlflow
client = mlflow.MlflowClient()
runs = client.search_runs([client.get_experiment_by_name("mine").experiment_id])
files = [file.path for run in runs for file in client.list_artifacts(run.info.run_id)]
cuts = [(run.info.status, run.data.metrics.get("cut", -1)) for run in runs]
json.dump({"cuts": sorted(cuts), "files": files}, open("server.json", "w"))
"""
# MLflow draws a page piece by piece. Late answers make a check that does not wait fail every time.
DELAY_ANSWERS = """
const fetchNow = window.fetch;
window.fetch = async (...request) => {
    const answer = await fetchNow(...request);
    await new Promise(resume => setTimeout(resume, 500));
    return answer;
};
"""
BROKEN_WORDS = """() => {
    const broken = [], range = document.createRange();
    for (const table of document.querySelectorAll("table")) {
        const texts = document.createTreeWalker(table, NodeFilter.SHOW_TEXT);
        while (texts.nextNode()) for (const word of texts.currentNode.data.matchAll(/\\S+/g)) {
            range.setStart(texts.currentNode, word.index);
            range.setEnd(texts.currentNode, word.index + word[0].length);
            if (new Set([...range.getClientRects()].map(box => box.top)).size > 1)
                broken.push(word[0]);
        }
    }
    return broken;
}"""
PATIENCE_MS = 60_000


@pytest.fixture(autouse=True)
def environment_on_path(monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


@pytest.fixture
def page():
    """A Chromium page that may load nothing from outside, and fails the test if it tries."""
    from playwright.sync_api import sync_playwright

    outside = []

    def guard(route):
        if urlsplit(route.request.url).hostname in (None, "127.0.0.1"):
            route.continue_()
        else:
            outside.append(route.request.url)
            route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)
        opened = browser.new_page(viewport={"width": 1900, "height": 1000})
        opened.set_default_timeout(PATIENCE_MS)
        opened.add_init_script(DELAY_ANSWERS)
        opened.route("**/*", guard)
        yield opened
        browser.close()
    assert outside == []


def write_graphs():
    Path("graphs").mkdir()
    for n in (60, 90):
        main(["generate", f"model.n={n}", "-o", f"graphs/{n}.graph", "--answer", "planted.part"])


def test_slurm_jobs_log_to_the_server_and_catch_up_on_what_it_missed(monkeypatch, folder):
    monkeypatch.chdir(folder.rename(folder.with_name("my runs, café")))
    write_study(
        "mine", "full: [{method: halves, method.mishap: die, model.n: 60, seed: [0, 1, 2, 3]}]"
    )
    write_study(
        "lost", "full: [{method: halves, method.mishap: lose_job, model.n: 60, seed: [0, 1, 2]}]"
    )
    write_study("earlier", "full: [{method: halves, model.n: 60}]")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        assert run("experiment=earlier", "report=false") == 0
    Path("list_runs.py").write_text(LIST_RUNS)
    steps = """
        semicut run experiment=mine hydra/launcher=submitit_slurm jobs=2; echo "status $?"
        semicut run experiment=lost hydra/launcher=submitit_slurm jobs=1 report=false track=false
        python list_runs.py && semicut dashboard earlier
    """

    done = subprocess.run(
        [ROOT / "scripts" / "one-node-cluster", "timeout", "150", "bash", "-c", steps],
        capture_output=True,
        text=True,
    )

    assert done.returncode == 0, done.stderr
    assert "status 1" in done.stdout
    assert statuses("mine") == ["finished", "killed", "finished", "finished"]
    assert statuses("lost") == ["finished", "killed", "finished"]
    assert len(list(Path("results/.work/launches").glob("*/.submitit/*/*_result.pkl"))) == 3
    on_server = json.loads(Path("server.json").read_text())
    cuts = sorted(r["metrics"]["cut"] for r in records("mine") if r["status"] == "finished")
    report, killed = ["FINISHED", -1], ["KILLED", -1]
    assert on_server["cuts"] == [report, *(["FINISHED", cut] for cut in cuts), killed]
    assert "comparison.pdf" in on_server["files"]
    assert re.search(r"^earlier +http://127.0.0.1:\d+/#/experiments/2/", done.stdout, re.M)
    assert not Path("results/mlflow.db").exists()


def wait_for_headings(page, *names):
    for name in names:
        page.locator(".ag-header-cell").get_by_text(name, exact=True).wait_for()


def check_study(page, report, table):
    """A study opens on its whole report, and its table shows the current runs' differences."""
    page.goto(report)
    shown = page.frame_locator("iframe")
    shown.get_by_text("4 runs of semicut").wait_for()
    assert shown.locator("img").first.evaluate("each => each.naturalWidth") > 500

    page.goto(table)
    names = sorted(record["name"] for record in records("scaling"))
    for name in names:
        page.get_by_role("link", name=name).first.wait_for()
    wait_for_headings(page, "model.strength", "model.n", "m")
    assert not page.locator(".ag-header-cell").get_by_text("model.interior").count()
    assert sorted(page.get_by_role("link", name="halves on planted").all_inner_texts()) == names


def is_closed(link):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", urlsplit(link).port)) != 0


def test_no_server_outlives_a_killed_dashboard():
    assert run("method=halves", "model.n=60") == 0
    with start("dashboard", "--port", "0") as dashboard:
        link = dashboard.stdout.readline().split()[-1]
        assert not is_closed(link)
        dashboard.kill()
    wait_until(lambda: is_closed(link), 20)


def test_the_dashboard_fills_a_new_store_and_opens_on_the_run_table(page):
    words = ("-m", "model.n=200", "method=paper", "seed=0,1", "certify=true", "track=false")
    write_study("scaling", "full: [{method: halves, model.n: [60, 90], model.strength: [1, 2]}]")
    assert run("experiment=scaling", "report=false") == 0
    Path("plugin.py").write_text(Path("plugin.py").read_text() + "# edited\n")
    assert run("experiment=scaling") == run(*words) == 0

    with start("dashboard", "--port", "0") as dashboard:
        try:
            link, *study = (dashboard.stdout.readline().split()[-1] for _ in range(3))
            check_study(page, *study)
            page.goto(link)
            page.reload()
            page.get_by_role("link", name=records()[0]["name"]).wait_for()
            wait_for_headings(page, "cut", "balance", "gap", "seconds")
            page.get_by_text(str(records()[0]["metrics"]["cut"]), exact=True).first.wait_for()

            page.get_by_role("link", name=records()[0]["name"]).click()
            page.get_by_text(records()[0]["command"]).first.wait_for()
            for key, value in ("model.eta", "0.04"), ("method.T", "60"), ("imbalance", "0.03"):
                page.get_by_placeholder("Search parameters").fill(key)
                page.get_by_role("row").filter(has_text=key).get_by_text(value).first.wait_for()
            page.get_by_role("tab", name="Model metrics").click()
            page.get_by_placeholder("Search metric charts").fill("by_round/best_cut")
            page.locator(".js-plotly-plot path.js-line").first.wait_for(state="attached")

            page.goto(link)
            page.get_by_role("link", name="figures and tables").click()
            page.get_by_role("tab", name="Artifacts").click()
            page.get_by_text("comparison.png").first.click()
            page.wait_for_function("[...document.images].some(each => each.naturalWidth > 1000)")
        finally:
            dashboard.send_signal(signal.SIGTERM)

    assert dashboard.returncode == 0
    assert urlsplit(link).hostname == "127.0.0.1"
    wait_until(lambda: is_closed(link), 20)


def test_every_study_runs_at_quick_size_into_one_self_contained_page(page, monkeypatch, in_process):
    write_graphs()
    monkeypatch.setenv("SEMICUT_GRAPHS", "graphs")
    monkeypatch.delenv("SEMICUT_NETWORKS", raising=False)
    for study in STUDIES:
        assert run(f"experiment={study}", "size=quick", "track=false", "report=false") == 0
    assert main(["report"]) == 0
    assert {path.name for path in Path("results").iterdir()} == {".work", "quick", "report.html"}

    page.set_content(Path("results/report.html").read_text())

    sections = page.locator("section").all()
    assert len(sections) == len(STUDIES)
    for section in sections:
        widths = section.locator("img").evaluate_all("all => all.map(each => each.naturalWidth)")
        assert widths and min(widths) > 500
        assert section.locator("li").count() and section.locator("table").count()
        assert not re.search(r"\bnan\b|Left out", section.inner_text())

    page.locator("details").evaluate_all("all => all.forEach(each => each.open = true)")
    page.set_viewport_size({"width": 1280, "height": 800})
    hidden = "all => all.filter(each => each.scrollWidth > each.clientWidth).map(e => e.innerText)"
    assert page.locator("div.scrolls").evaluate_all(hidden) == []

    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate(BROKEN_WORDS) == []
    page.locator("div.scrolls").evaluate_all("all => all.forEach(each => each.scrollLeft = 9999)")
    boxes = page.locator("summary, .label").evaluate_all(
        "all => all.map(each => each.getBoundingClientRect()).map(box => [box.left, box.right])"
    )
    assert all(left >= 0 and right <= 390 for left, right in boxes)
    picture = page.locator("img").first
    picture.click()
    assert picture.evaluate("each => each.width == each.naturalWidth")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
