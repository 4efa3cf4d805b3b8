"""A table as CSV, LaTeX and HTML. Names from users stay text in each."""

import csv
import html
import io
import numbers
from typing import Any

import pandas as pd

from semicut.formats.escaping import latex_text, spreadsheet_text
from semicut.lab.reports.content import Table, label_of

#: pdfLaTeX has no Greek letters outside mathematics.
_LATEX_SYMBOLS = str.maketrans({"η": r"$\eta$", "κ": r"$\kappa$", "δ": r"$\delta$"})


def _cell(value: Any, digits: int = 4) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return str(value)
    number = float(value)
    return f"{number:.0f}" if 10 ** (digits - 1) <= abs(number) < 1e15 else f"{number:.{digits}g}"


def _rows(table: Table, digits: int = 4) -> list[list[str]]:
    return [[_cell(value, digits) for value in row] for row in table.frame.itertuples(index=False)]


def _headings(table: Table) -> list[str]:
    return [label_of(str(column)) for column in table.frame.columns]


def _numeric(table: Table) -> list[bool]:
    return [pd.api.types.is_numeric_dtype(kind) for kind in table.frame.dtypes]


def as_csv(table: Table) -> str:
    text = io.StringIO()
    rows = [list(table.frame.columns), *_rows(table, digits=8)]
    csv.writer(text, lineterminator="\n").writerows(map(spreadsheet_text, row) for row in rows)
    return text.getvalue()


def as_latex(table: Table) -> str:
    """Return a `tabular` for the package booktabs."""

    def line(cells: list[str]) -> str:
        return " & ".join(latex_text(cell).translate(_LATEX_SYMBOLS) for cell in cells) + r" \\"

    alignment = "".join("r" if numeric else "l" for numeric in _numeric(table))
    head = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", line(_headings(table)), r"\midrule"]
    return "\n".join([*head, *map(line, _rows(table)), r"\bottomrule", r"\end{tabular}", ""])


def as_html(table: Table) -> str:
    classes = [' class="number"' if numeric else "" for numeric in _numeric(table)]

    def line(tag: str, cells: list[str]) -> str:
        pairs = zip(classes, map(html.escape, cells), strict=True)
        return "<tr>" + "".join(f"<{tag}{kind}>{text}</{tag}>" for kind, text in pairs) + "</tr>"

    body = "\n".join(line("td", row) for row in _rows(table))
    return f"<table><thead>{line('th', _headings(table))}</thead><tbody>\n{body}</tbody></table>"
