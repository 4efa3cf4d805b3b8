"""A tree as a CSV table or in the Newick format."""

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np

from semicut.errors import InputError
from semicut.formats.escaping import newick_text, spreadsheet_text
from semicut.formats.output import atomic_write, check_writable

NEWICK_SUFFIXES = (".nwk", ".newick", ".tree", ".tre", ".nw")


def check_tree_path(path: str | Path) -> None:
    """Raise `InputError` unless `write_tree` can write `path`."""
    if Path(path).suffix.lower() not in ("", ".csv", *NEWICK_SUFFIXES):
        raise InputError(f"{path}: a tree's name must end in .csv, or for Newick in .nwk")
    check_writable(path)


def _write_table(file: IO[str], linkage: np.ndarray, names: Sequence[Any]) -> None:
    file.write("left,right,height,size,left_name,right_name\n")
    writer = csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    for left, right, height, size in linkage.tolist():
        children = int(left), int(right)
        shown = (spreadsheet_text(names[node]) if node < len(names) else "" for node in children)
        writer.writerow((*children, height, int(size), *shown))


def _newick(linkage: np.ndarray, names: Sequence[Any]) -> Iterator[str]:
    n = len(names)
    children = linkage[:, :2].astype(np.int64).tolist()
    heights = [0.0] * n + linkage[:, 2].tolist()
    waiting: list[int | str] = [";\n", 2 * n - 2]
    while waiting:
        item = waiting.pop()
        if isinstance(item, str):
            yield item
        elif item < n:
            yield newick_text(names[item])
        else:
            left, right = children[item - n]
            to_left, to_right = heights[item] - heights[left], heights[item] - heights[right]
            waiting += [f":{to_right:.10g})", right, f":{to_left:.10g},", left, "("]


def write_tree(path: str | Path, linkage: np.ndarray, names: Sequence[Any]) -> None:
    """Write Newick if the name's extension asks for it, and else the linkage as CSV."""
    check_tree_path(path)
    with atomic_write(path) as file:
        if Path(path).suffix.lower() in NEWICK_SUFFIXES:
            file.writelines(_newick(linkage, names))
        else:
            _write_table(file, linkage, names)
