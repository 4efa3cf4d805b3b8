"""Which of our additions a run uses."""

from dataclasses import dataclass

from semicut.paper.settings import check_fields

RANGES = {"opening": (0.0, 1e4)}


@dataclass(frozen=True)
class Additions:
    """By default all of them; `NO_ADDITIONS` leaves the paper's loop as it is."""

    #: A phase first answers X = I with the Laplacian itself, at this ε; 0 leaves that out.
    opening: float = 500.0
    #: Every vertex is a terminal, by its distance from the split; else only the extremes are.
    graded_terminals: bool = True
    #: A phase closes with flows across its best cut, as the exact vectors see it.
    guided: bool = True

    def __post_init__(self) -> None:
        check_fields(self, RANGES)


NO_ADDITIONS = Additions(opening=0.0, graded_terminals=False, guided=False)
