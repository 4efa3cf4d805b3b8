"""Writing a collection's report: figures as PDF and PNG, tables as CSV and LaTeX, and a page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from semicut.formats.output import atomic_write
from semicut.lab.records import Collection, work_folder
from semicut.lab.reports import page, tables
from semicut.lab.reports.charts import draw_chart
from semicut.lab.reports.content import Content
from semicut.lab.reports.data import load_data
from semicut.lab.reports.studies import STUDIES, content_of
from semicut.lab.style import save_figure, styled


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


def _write_charts(content: Content, folder: Path) -> dict[Path, str]:
    pictures = {}
    with styled():
        for chart in content.charts:
            if (figure := draw_chart(chart)) is not None:
                save_figure(figure, folder / f"{chart.name}.png")
                # The layout is settled, and solving it again takes as long as drawing.
                figure.set_layout_engine("none")
                save_figure(figure, folder / f"{chart.name}.pdf")
                pictures[folder / f"{chart.name}.png"] = chart.caption
    return pictures


def _remove_outdated(folder: Path, content: Content, pictures: Mapping[Path, str]) -> None:
    """Remove figures and tables that an earlier report of other runs left."""
    current = {path.stem for path in pictures} | {table.name for table in content.tables}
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
        pictures = _write_charts(content, folder)
        for table in content.tables:
            _write_text(folder / f"{table.name}.csv", tables.as_csv(table))
            _write_text(folder / f"{table.name}.tex", tables.as_latex(table))
        _remove_outdated(folder, content, pictures)
        section = page.section(data, content, pictures)
        _write_text(folder / "index.html", page.page([(data.title, section)]))
    return Published(
        data.study, data.title, content.findings, list(pictures), folder / "index.html", section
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
