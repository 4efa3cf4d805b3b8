"""Writing a collection's report: figures as PDF and PNG, tables as CSV and LaTeX, and a page."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from semicut.drawing.style import save_figure, styled
from semicut.formats.output import atomic_write
from semicut.lab.records import Collection, work_folder
from semicut.lab.reports import comparison, general, hunt, page, tables, verdicts
from semicut.lab.reports.charts import Looks, draw_plot
from semicut.lab.reports.content import Content
from semicut.lab.reports.data import Data, load_data
from semicut.lab.reports.plots import plotted

#: The order of the page.
STUDIES = (
    *("theorem", "scaling", "mechanism", "adversaries", "hunt", "hunt_sharp", "sparsest"),
    *("knobs", "ablation", "hierarchy", "recovery", "real"),
)


@dataclass(frozen=True)
class Published:
    study: str | None
    title: str
    findings: list[str]
    #: The PNG files.
    figures: list[Path]
    page: Path
    section: str


def _write_text(path: Path, text: str) -> None:
    with atomic_write(path) as file:
        file.write(text)


def content_of(data: Data) -> Content:
    if data.frame.empty:
        return Content(["No run has finished."])
    content = verdicts.describe(data) if data.targets else Content()
    content += hunt.describe(data) if data.worst_cases else Content()
    for spec in data.figures:
        content += plotted(spec, data.frame)
    # A study's own figures would pool the settings that an override sweeps.
    if not (data.targets or data.worst_cases) and (data.altered or not content.plots):
        content += general.describe(data.frame, "all_" * bool(data.figures))
    return content + comparison.describe(data.frame)


def _write_plots(content: Content, folder: Path) -> list[Path]:
    looks: Looks = {}
    with styled():
        for plot in content.plots:
            save_figure(figure := draw_plot(plot, looks), folder / f"{plot.spec.name}.png")
            # The layout is settled, and solving it again takes as long as drawing.
            figure.set_layout_engine("none")
            save_figure(figure, folder / f"{plot.spec.name}.pdf")
    return [folder / f"{plot.spec.name}.png" for plot in content.plots]


def _remove_outdated(folder: Path, content: Content, pictures: Sequence[Path]) -> None:
    """Remove figures and tables that an earlier report of other runs left."""
    current = {path.stem for path in pictures} | {table.name for table in content.all_tables}
    for path in folder.iterdir():
        if path.suffix in (".png", ".pdf", ".csv", ".tex") and path.stem not in current:
            path.unlink()


def publish(collection: Collection, keys: Sequence[str] | None = None) -> Published:
    """Redraw a collection's report; `keys` narrows ad-hoc runs to one sweep."""
    folder = collection.report_folder
    with FileLock(work_folder(collection.root, "locks") / "report"):
        data = load_data(collection, keys)
        content = content_of(data)
        folder.mkdir(exist_ok=True)
        pictures = _write_plots(content, folder)
        for table in content.all_tables:
            _write_text(folder / f"{table.name}.csv", tables.as_csv(table))
            _write_text(folder / f"{table.name}.tex", tables.as_latex(table))
        _remove_outdated(folder, content, pictures)
        headline = {name: float(f"{value:.6g}") for name, value in content.metrics.items()}
        _write_text(folder / "metrics.json", json.dumps(headline, indent=1) + "\n")
        section = page.section(data, content, pictures)
        _write_text(folder / "index.html", page.page([(data.title, section)]))
    return Published(
        data.study, data.title, content.all_findings, pictures, folder / "index.html", section
    )


def publish_summary(published: Mapping[Collection, Published]) -> Path:
    """Write the one page of all full-size studies; where there are none, of everything stored."""
    full = [
        report
        for collection, report in published.items()
        if collection.name == report.study and report.study != "demo" and "/" not in collection.name
    ]
    order = {name: place for place, name in enumerate(STUDIES)}
    shown = sorted(full or published.values(), key=lambda r: order.get(r.study or "", len(order)))
    path = next(iter(published)).root / "report.html"
    _write_text(path, page.page([(report.title, report.section) for report in shown]))
    return path
