"""The paper's knobs, and the constants that replace its printed ones."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from semicut.errors import InputError

EXPONENTIALS = ("lanczos", "taylor", "exact")

#: The settings that leave Sherman's algorithm.
SHERMAN: dict[str, Any] = {"heavy_removal": False, "phases": 1}

#: The least and the most that each number may be. Integer bounds ask for an integer.
RANGES: dict[str, tuple[float, float]] = {
    "kappa": (0.01, 1e3),
    "d": (1, 4096),
    "p": (1, 10_000),
    "T": (1, 10**9),
    "epsilon": (1e-9, 1e3),
    "delta": (1e-6, 4.0),
    "alpha": (1e-300, 1e300),
    "capacity": (1e-3, 1e3),
    "flatness_tolerance": (1e-6, 1e3),
    "flatness_step": (1e-6, 2.0),
    "chain_retries": (1, 100),
    "objective_slack": (1.0, 1e12),
    "heavy_samples": (1e-3, 1e6),
    "centre_separation": (16.0, 1e6),
    "link_length": (0.0, 1e6),
    "carve_budget": (0.0, 1e12),
    "phases": (1, 100),
    "delta_shrink": (1.0, 1e3),
    "work": (1.0, 1e12),
}


def _checked_number(name: str, value: object, least: float, most: float) -> float:
    whole = isinstance(least, int)
    kind = numbers.Integral if whole else numbers.Real
    if isinstance(value, kind) and not isinstance(value, bool):
        number: Any = value.item() if hasattr(value, "item") else value
        if least <= number <= most:
            return int(number) if whole else float(number)
    noun = "a whole number" if whole else "a number"
    raise InputError(f"{name} must be {noun} from {least:g} to {most:g}, not {value!r}")


def check_fields(settings: Any, ranges: Mapping[str, tuple[float, float]]) -> None:
    """Check the switches of a frozen dataclass, and make its numbers plain ones within `ranges`.

    None is allowed where it is the default.
    """
    for field in fields(settings):
        name = field.name
        value = getattr(settings, name)
        if isinstance(field.default, bool) and not isinstance(value, bool):
            raise InputError(f"{name} must be true or false, not {value!r}")
        if name in ranges and not (value is None and field.default is None):
            object.__setattr__(settings, name, _checked_number(name, value, *ranges[name]))


@dataclass(frozen=True)
class PaperSettings:
    """How the paper's algorithm runs. docs/paper.md sets each beside the printed value.

    Examples
    --------
    >>> PaperSettings(kappa=2).kappa
    2.0
    """

    #: Sherman's trade-off. A smaller κ asks more of each flow, and chains longer and more often.
    kappa: float = 1.0
    #: The sketch's dimension.
    d: int = 8
    #: The degree of the polynomial that stands in for the exponential; None fits it each round.
    p: int | None = None
    #: The most rounds of multiplicative weights in one phase.
    T: int = 60
    #: The step: feedback M of width ζ adds ε·M/(2ζ) to the exponent.
    epsilon: float = 160.0
    #: The first phase's scale of heavy balls and long edges, as a squared distance.
    delta: float = 0.1
    #: Four times the cut to look for; None searches for the least.
    alpha: float | None = None
    heavy_removal: bool = True
    chaining: bool = True
    #: One of `EXPONENTIALS`; "exact" is the dense reference.
    exponential: str = "lanczos"
    #: The sources offer this multiple of the cut sought.
    capacity: float = 1.6
    #: The mean of (|v|² − 1)·ln|v|² above which vectors are not flat.
    flatness_tolerance: float = 0.05
    #: The share of ln|v|² that one flatness feedback takes back.
    flatness_step: float = 0.75
    #: Batches of chains to try before Δ is halved; None makes it n^O(1/κ²).
    chain_retries: int | None = None
    #: Nothing is carved while the edges' total length exceeds this multiple of 4·(cut sought).
    objective_slack: float = 2.0
    #: Centres are sought among heavy_samples/δ² vertices.
    heavy_samples: float = 2.0
    #: Balls are carved around centres this many δ apart.
    centre_separation: float = 16.0
    #: The component step links centres by edges of at most this many δ.
    link_length: float = 1.0
    #: A carving may cut short edges of weight carve_budget·(4·(cut sought)/δ)·(1 + ℓ/δ).
    carve_budget: float = 1.0
    #: The most phases of the outer loop.
    phases: int = 6
    #: Each carving that is removed divides δ by this.
    delta_shrink: float = 2.0
    #: Stop after this many visits an edge, so that variants can be given equal work.
    work: float | None = None

    def __post_init__(self) -> None:
        check_fields(self, RANGES)
        if self.exponential not in EXPONENTIALS:
            choices = ", ".join(EXPONENTIALS)
            raise InputError(f"exponential must be one of {choices}, not {self.exponential!r}")
