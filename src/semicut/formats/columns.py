"""What a column of sampled rows holds."""

from semicut.formats.cells import Row
from semicut.formats.decimals import MISSING, is_number


def column(body: list[Row], at: int) -> list[str]:
    return [row.cells[at] if at < len(row.cells) else "" for row in body]


def mostly_numbers(cells: list[str], share: float = 0.5) -> bool:
    given = [cell for cell in cells if cell.lower() not in MISSING]
    return bool(given) and sum(map(is_number, given)) >= share * len(given)


def counts_rows(cells: list[str]) -> bool:
    """Whether a column numbers its rows from 0 or 1."""
    return any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))
