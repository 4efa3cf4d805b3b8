"""The one figure style: colour-blind safe, legible in grey, and sized for a paper's column."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.figure import Figure

from semicut.errors import InputError

# Okabe and Ito's palette, whose colours stay apart under the common colour deficiencies.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#8C8C8C"
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK, GREY)
#: The two sides of a cut.
SIDE_COLOURS = (BLUE, ORANGE)
MARKERS = "osD^vPX*"

#: A method looks the same in every figure, and no two share both colour and marker.
METHOD_LOOKS = {
    "semicut": (BLUE, "o"),
    "paper": (VERMILION, "s"),
    "sherman": (ORANGE, "D"),
    "cut_matching": (SKY, "X"),
    "spectral": (GREEN, "^"),
    "metis": (PURPLE, "v"),
    "kahip": (SKY, "P"),
    "kaminpar": (BLACK, "X"),
    "mtkahypar": (ORANGE, "h"),
    "mmv": (BLACK, "*"),
    "random": (GREY, "d"),
    "leiden": (PURPLE, "s"),
    "infomap": (ORANGE, "v"),
    "average": (PURPLE, "<"),
    "paris": (SKY, ">"),
    "generating": (BLACK, "_"),
    "sparse product": (BLACK, "."),
}

_SETTINGS: Any = {
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 9,
    "figure.constrained_layout.use": True,
    "font.size": 8.5,
    "grid.color": "#E4E4E4",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    # Publishers refuse Type 3 fonts.
    "pdf.fonttype": 42,
    "savefig.dpi": 160,
    "svg.hashsalt": "semicut",
}
#: Without a date, the same data gives the same file.
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


@contextmanager
def styled() -> Iterator[None]:
    """Apply the style. Make, fill and save a `Figure` inside; pyplot is never needed."""
    with matplotlib.rc_context(_SETTINGS):
        yield


def figure_format(path: str | Path) -> str:
    """Return the format that a file name asks for, or raise `InputError`."""
    suffix = Path(path).suffix.lower().lstrip(".")
    if suffix not in ("png", "pdf", "svg", "jpg", "jpeg"):
        raise InputError(f"{path}: a figure's name must end in .png, .pdf, .svg or .jpg")
    return suffix


def save_figure(figure: Figure, path: str | Path) -> None:
    """Write `figure` atomically, in the format of the name's extension."""
    from semicut.formats.output import atomic_write

    kind = figure_format(path)
    with atomic_write(path, "wb") as stream:
        figure.savefig(stream, format=kind, metadata=_UNDATED.get(kind))
