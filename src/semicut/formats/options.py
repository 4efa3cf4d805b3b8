"""What a user may say about a file, where its content does not."""

from collections.abc import Sequence
from dataclasses import dataclass

from semicut.checks import check_whole
from semicut.errors import InputError
from semicut.graph.build import WEIGHED_MODES, check_weight_mode

FORMATS = (
    *("metis", "edgelist", "csv", "tsv", "konect", "adjlist", "edge_index", "matrix", "mtx"),
    *("dimacs", "gml", "graphml", "pajek", "npz", "mesh", "gmsh", "vtk", "vtu", "medit"),
)
SWITCHES = ("header", "two_mode", "comments")
#: A space stands for any run of spaces and tabs.
SEPARATORS = {"space": " ", "tab": "\t", "comma": ",", "semicolon": ";", "pipe": "|"}


def flag(name: str, value: object) -> str:
    """Spell an option for the command line and for Python, as a message's way out."""
    if isinstance(value, bool):
        return f"--{name.replace('_', '-')} {'yes' if value else 'no'} ({name}={value})"
    return f'--{name} {value} ({name}="{value}")'


@dataclass(frozen=True)
class ReadOptions:
    """The options of `read_graph`, which explains them."""

    format: str | None = None
    weights: str = "auto"
    vertex_weights: int | str | None = None
    header: bool | None = None
    columns: str | Sequence[int | str] | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    ncommon: int | None = None
    two_mode: bool | None = None
    comments: bool | None = None

    def __post_init__(self) -> None:
        check_weight_mode(self.weights)
        if self.ncommon is not None:
            check_whole("ncommon", self.ncommon, 1)
        if self.format not in (None, *FORMATS):
            raise InputError(f"format must be one of {', '.join(FORMATS)}, not {self.format!r}")
        if self.vertex_weights not in (None, "ignore") and not self.chosen_vertex_weight:
            raise InputError(
                f"vertex_weights must be 'ignore' or a number from 1, not {self.vertex_weights!r}"
            )
        for name in SWITCHES:
            if (value := getattr(self, name)) not in (None, True, False) or type(value) is int:
                raise InputError(f"{name} must be True, False or None, not {value!r}")
        if self.columns is not None and len(self.chosen_columns) not in (2, 3):
            raise InputError(f"columns must be SOURCE,TARGET[,WEIGHT], not {self.columns!r}")
        if self.separator is not None and self.chosen_separator in ("", '"', "\n"):
            raise InputError(f"{self.separator!r} cannot separate cells")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {self.decimal!r}")

    @property
    def weighted(self) -> bool:
        return self.weights in WEIGHED_MODES

    @property
    def chosen_vertex_weight(self) -> int:
        """Which of a vertex's weights to keep, from 1; 0 if none was chosen."""
        text = str(self.vertex_weights)
        return int(text) if text.isdecimal() and len(text) < 10 else 0

    @property
    def chosen_columns(self) -> list[str]:
        words = self.columns.split(",") if isinstance(self.columns, str) else self.columns
        return [str(word).strip() for word in words] if isinstance(words, Sequence) else []

    @property
    def chosen_separator(self) -> str | None:
        if self.separator is None:
            return {"tsv": "\t"}.get(self.format or "")
        return SEPARATORS.get(self.separator, str(self.separator).replace("\\t", "\t"))
