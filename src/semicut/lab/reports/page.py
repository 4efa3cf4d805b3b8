"""The HTML page: one file, with its pictures inside and no script."""

import base64
from collections.abc import Sequence
from html import escape
from pathlib import Path

from semicut.lab.reports.content import Content, Table
from semicut.lab.reports.data import Data
from semicut.lab.reports.tables import as_html

_ROWS_SHOWN_OPEN = 16
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff;
  max-width: 72rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h2 { border-top: 1px solid #ccc; padding-top: 1.5rem; margin: 2.5rem 0 .25rem; }
nav a { margin-right: 1rem; color: #0072b2; white-space: nowrap; }
li { margin: .3rem 0; }
figure { margin: 1.5rem 0; }
img { max-width: 100%; height: auto; }
figcaption, summary, .question, .note { color: #555; }
figcaption, summary, .note { font-size: .9rem; }
.note { margin: .2rem 0; }
details { margin: 1rem 0; }
.scrolls { display: block; overflow-x: auto; }
label img { cursor: zoom-in; }
label input { position: absolute; opacity: 0; }
input:checked + img { max-width: none; cursor: zoom-out; }
input:focus-visible + img { outline: 2px solid #0072b2; outline-offset: -2px; }
summary { cursor: pointer; }
table { border-collapse: collapse; font-size: .85rem; margin-top: .5rem; }
th { border-bottom: 1px solid #555; vertical-align: bottom; }
th, td { padding: .15rem .6rem; text-align: left; }
tr { background: #fff; }
tbody tr:nth-child(even) { background: #f4f4f4; }
td span, .number { white-space: nowrap; }
th.number { white-space: normal; }
td:first-child, th:first-child { position: sticky; left: 0; background: inherit; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
"""


def _picture(path: Path, caption: str) -> str:
    source = "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()
    image = f'<img src="{source}" alt="{escape(caption)}">'
    switch = '<input type="checkbox" aria-label="Show at full size">'
    image = f'<label class="scrolls" title="Switch to full size and back">{switch}{image}</label>'
    return f"<figure>{image}<figcaption>{escape(caption)}</figcaption></figure>"


def _list(findings: Sequence[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(finding)}</li>" for finding in findings) + "</ul>"


def _table(table: Table, shown: bool) -> str:
    summary = f"<summary>{escape(table.caption)}</summary>"
    return (
        f"<details{' open' * shown}>{summary}<div class='scrolls'>{as_html(table)}</div></details>"
    )


def section(data: Data, content: Content, pictures: Sequence[Path]) -> str:
    """Return one study's part of a page; `pictures` are its plots' PNG files."""
    pieces = [f"<h2>{escape(data.title)}</h2>", f'<p class="question">{escape(data.question)}</p>']
    pieces.append(_list(content.findings))
    for plot, path in zip(content.plots, pictures, strict=True):
        pieces += [_picture(path, plot.caption), _list(plot.findings)]
        pieces += [_table(table, False) for table in plot.tables]
    pieces += [_table(table, len(table.frame) <= _ROWS_SHOWN_OPEN) for table in content.tables]
    return "\n".join([*pieces, *(f'<p class="note">{escape(note)}</p>' for note in data.notes)])


def page(sections: Sequence[tuple[str, str]]) -> str:
    """Return the page for some (title, section) pairs."""
    links = [f'<a href="#s{at}">{escape(title)}</a> ' for at, (title, _) in enumerate(sections)]
    return "\n".join(
        [
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            '<link rel="icon" href="data:,">',
            f"<title>semicut: results</title><style>{_STYLE}</style></head><body>",
            "<h1>semicut: results</h1>",
            f"<nav>{''.join(links)}</nav>" if len(sections) > 1 else "",
            *(f'<section id="s{at}">{body}</section>' for at, (_, body) in enumerate(sections)),
            "</body></html>\n",
        ]
    )
