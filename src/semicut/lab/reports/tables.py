"""A table as CSV, LaTeX and HTML. Names from users stay text in each."""

import csv
import html
import io
import math
import numbers
import re
from typing import Any

import numpy as np
import pandas as pd

from semicut.formats.escaping import latex_text, spreadsheet_text
from semicut.lab.reports.content import Table, label_of

#: pdfLaTeX has no Greek letters outside mathematics.
_LATEX_SYMBOLS = str.maketrans(
    {"η": r"$\eta$", "κ": r"$\kappa$", "δ": r"$\delta$", "√": r"$\surd$", "−": "$-$"}
)
_MOST_DECIMALS, _MOST_COLUMNS = 8, 11


def _cell(value: Any, digits: int = 4) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return str(value)
    number = float(value)
    return f"{number:.0f}" if 10 ** (digits - 1) <= abs(number) < 1e15 else f"{number:.{digits}g}"


def _rows(table: Table, digits: int) -> list[list[str]]:
    return [[_cell(value, digits) for value in row] for row in table.frame.itertuples(index=False)]


def _aligned(column: pd.Series) -> list[str]:
    """Write a column's numbers with equal decimals: up to 3 digits of the least, 4 of the most."""
    if not pd.api.types.is_float_dtype(column):
        return [_cell(value) for value in column]
    sizes = column[np.isfinite(column) & (column != 0)].abs()
    least, most = np.floor(np.log10([sizes.min(), sizes.max()])) if len(sizes) else (0, 0)
    decimals = int(max(2 - least, 3 - most, 0))
    while decimals and np.allclose(sizes.round(decimals - 1), sizes.round(decimals), 1e-12, 0):
        decimals -= 1
    form = ".3e" if decimals > _MOST_DECIMALS or most >= 15 else f".{decimals}f"
    return ["" if pd.isna(value) else format(value, form) for value in column]


def _aligned_rows(table: Table) -> list[list[str]]:
    columns = (_aligned(column) for _, column in table.frame.infer_objects().items())
    return list(map(list, zip(*columns, strict=True)))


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
    return "\n".join(
        [*head, *map(line, _aligned_rows(table)), r"\bottomrule", r"\end{tabular}", ""]
    )


def as_html(table: Table) -> str:
    """Return a table, or several that repeat the first column if one would be too wide."""
    classes = [' class="number"' if numeric else "" for numeric in _numeric(table)]

    def line(tag: str, cells: list[str], shown: list[int]) -> str:
        # A span keeps a word whole, which would otherwise break at a hyphen.
        texts = [re.sub(r"\S*[-/]\S+", r"<span>\g<0></span>", html.escape(c)) for c in cells]
        return (
            "<tr>" + "".join(f"<{tag}{classes[at]}>{texts[at]}</{tag}>" for at in shown) + "</tr>"
        )

    pieces, rest = [], np.arange(1, len(classes))
    for columns in np.array_split(rest, max(math.ceil(rest.size / _MOST_COLUMNS), 1)):
        body = "\n".join(line("td", row, [0, *columns]) for row in _aligned_rows(table))
        head = line("th", _headings(table), [0, *columns])
        pieces.append(f"<table><thead>{head}</thead><tbody>\n{body}</tbody></table>")
    return "\n".join(pieces)
