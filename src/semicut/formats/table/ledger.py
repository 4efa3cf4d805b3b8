"""The account of a table: each line is used, is empty, or is named in a note."""

import numpy as np

from semicut.formats.source import Source, quoted
from semicut.formats.table.rows import Dialect

_LINES_NAMED = 5


def account_for(source: Source, dialect: Dialect, used: np.ndarray, header: int = 0) -> None:
    """Note every line that holds something, but is neither among `used` nor the `header`.

    It goes by the file's text, and not by what a reader says that it has skipped.
    """
    data = source.data
    left = np.ones(data.count(b"\n") + 1 + (not data.endswith(b"\n")), bool)
    left[used] = left[[0, header, *source.continued, *range(dialect.first_line)]] = False
    skipped: dict[str, list[tuple[int, str]]] = {}
    first = 1
    for block in source.blocks() if (missing := np.flatnonzero(left)).size else ():
        if first > missing[-1]:
            break
        count = block.count(b"\n")
        texts = block.decode().split("\n") if left[first : first + count].any() else []
        for at in np.flatnonzero(left[first : first + count]).tolist():
            if texts[at].replace(dialect.separator, "").replace('""', "").strip():
                kind = "title" if first + at < used[0] else "repeated header"
                kind = "comment" if dialect.is_comment(texts[at]) else kind
                skipped.setdefault(kind, []).append((first + at, texts[at]))
        first += count
    source.facts["rows_read"] = len(used)
    source.facts["rows_skipped"] = sum(map(len, skipped.values()))
    for kind, lines in skipped.items():
        numbers = ", ".join(str(line) for line, _ in lines[:_LINES_NAMED])
        more = f" and {len(lines) - _LINES_NAMED:,} more" * (len(lines) > _LINES_NAMED)
        which = (
            f"line {numbers} as a {kind}"
            if len(lines) == 1
            else f"lines {numbers}{more} as {kind}s"
        )
        source.notes.append(f"skipped {which}: {quoted(lines[0][1])}")
