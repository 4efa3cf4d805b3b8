"""Users' names as plain text, wherever they are shown. For HTML, `html.escape` does this."""

import re

_FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r\n])")
_SIGNED_NUMBER = re.compile(r"[+-][0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_BARE_NEWICK = re.compile(r"[A-Za-z0-9.\-]+")
_LATEX = str.maketrans(
    {
        **{sign: "\\" + sign for sign in "&%$#_{}"},
        # Braced, or a bracket or star that opens a table row is read as an argument of \\.
        **{sign: "{" + sign + "}" for sign in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def _one_line(name: object) -> str:
    return _UNPRINTABLE.sub(" ", str(name))


def spreadsheet_text(name: object) -> str:
    """Put an apostrophe before a CSV cell that a spreadsheet would run as a formula.

    Different names stay different, and signed numbers stay as they are.

    Examples
    --------
    >>> [spreadsheet_text(name) for name in ("=1+1", "-5", "O'Neil")]
    ["'=1+1", '-5', "O'Neil"]
    """
    text = str(name)
    return "'" + text if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def latex_text(name: object) -> str:
    r"""Return LaTeX that prints `name`.

    Examples
    --------
    >>> print(latex_text("50% of a_b"))
    50\% of a\_b
    """
    return _one_line(name).translate(_LATEX)


def newick_text(name: object) -> str:
    """Return a Newick label, quoted unless it is plain; bare underscores would mean spaces.

    Examples
    --------
    >>> print(newick_text("it's (a)"), newick_text(7))
    'it''s (a)' 7
    """
    text = _one_line(name)
    return text if _BARE_NEWICK.fullmatch(text) else "'" + text.replace("'", "''") + "'"


def figure_text(name: object) -> str:
    """Return a label that Matplotlib will not read as mathematics."""
    return _one_line(name).replace("$", r"\$")
