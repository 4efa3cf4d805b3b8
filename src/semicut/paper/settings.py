"""The paper's knobs, and the constants that replace its printed ones."""

import numbers
from dataclasses import dataclass, fields
from typing import Any

from semicut.errors import InputError

EXPONENTIALS = ("lanczos", "taylor", "exact")

#: The settings that leave only the paper's own steps, and those that leave only Sherman's.
#: Without the opening, ten to twenty long steps pass before the embedding shows anything.
WITHOUT_ADDITIONS: dict[str, Any] = {
    **{"opening": 0.0, "epsilon": 64.0, "patience": 24},
    **dict.fromkeys(("guided", "projection_cuts", "graded_terminals", "route_across"), False),
}
SHERMAN: dict[str, Any] = {"heavy_removal": False, "phases": 1}

#: The least and the most that each number may be. Integer bounds ask for an integer.
_RANGES: dict[str, tuple[float, float]] = {
    "kappa": (0.01, 1e3),
    "d": (1, 4096),
    "p": (1, 500),
    "T": (1, 10**9),
    "epsilon": (1e-9, 1e3),
    "delta": (1e-6, 4.0),
    "alpha": (1e-300, 1e300),
    "patience": (1, 10**9),
    "capacity": (1e-3, 1e3),
    "alpha_share": (1e-6, 1e3),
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
    "opening": (0.0, 1e3),
    "work": (1.0, 1e12),
    "memory": (0.1, 1e6),
}
_OPTIONAL = ("p", "alpha", "work", "memory")


def _checked_number(name: str, value: object) -> float:
    least, most = _RANGES[name]
    whole = isinstance(least, int)
    kind = numbers.Integral if whole else numbers.Real
    if isinstance(value, kind) and not isinstance(value, bool):
        number: Any = value.item() if hasattr(value, "item") else value
        if least <= number <= most:
            return int(number) if whole else float(number)
    noun = "a whole number" if whole else "a number"
    raise InputError(f"{name} must be {noun} from {least:g} to {most:g}, not {value!r}")


@dataclass(frozen=True)
class PaperSettings:
    """How the paper's algorithm runs. docs/paper.md sets each beside the printed value.

    Examples
    --------
    >>> PaperSettings(kappa=2).kappa
    2.0
    """

    #: Sherman's trade-off: a larger κ means larger terminal capacities and shorter chains.
    kappa: float = 1.0
    #: The sketch's dimension.
    d: int = 8
    #: The degree of the polynomial that stands in for the exponential; None fits it each round.
    p: int | None = None
    #: The most rounds of multiplicative weights in one phase.
    T: int = 60
    #: The step: a feedback matrix is added at this spectral norm.
    epsilon: float = 16.0
    #: The first phase's scale of heavy balls and long edges, as a squared distance.
    delta: float = 0.1
    #: Four times the cut to look for; None searches for the least.
    alpha: float | None = None
    heavy_removal: bool = True
    chaining: bool = True
    #: One of `EXPONENTIALS`; "exact" is the dense reference.
    exponential: str = "lanczos"
    #: The search for α ends after this many rounds in which neither cut nor embedding gains.
    patience: int = 3
    #: Terminals offer capacity·κ·√ln n times the cut sought.
    capacity: float = 0.55
    #: The oracles separate at this multiple of the cut sought.
    alpha_share: float = 0.25
    #: The mean of (|v|² - 1)·ln|v|² above which vectors are not flat.
    flatness_tolerance: float = 0.05
    #: The share of ln|v|² that one flatness feedback takes back.
    flatness_step: float = 1.0
    #: Batches of chains to try before Δ is lowered.
    chain_retries: int = 1
    #: Nothing is carved while the edges' total length exceeds this multiple of 4·(cut sought).
    #: A later phase drops long edges that weigh this multiple of the cut.
    objective_slack: float = 2.0
    #: Centres are sought among heavy_samples / δ² vertices.
    heavy_samples: float = 2.0
    #: Balls are carved around centres this many δ apart.
    centre_separation: float = 16.0
    #: The component step links centres by edges of at most this many δ.
    link_length: float = 1.0
    #: A carving may cut short edges of weight carve_budget·(α/δ)·(1 + ℓ/δ).
    carve_budget: float = 0.005
    #: The most phases of the outer loop.
    phases: int = 3
    #: Each phase divides δ by this.
    delta_shrink: float = 2.0
    #: The summed feedback keeps this many pairs a vertex; None keeps them all.
    memory: float | None = 4.0
    #: Stop after this many visits an edge, so that variants can be given equal work.
    work: float | None = None

    # What follows is ours and not the paper's. `WITHOUT_ADDITIONS` switches it all off.
    #: The norm of the long-edge feedback that answers X = I; 0 leaves it out.
    opening: float = 64.0
    #: Rounds project on the best cut so far while that gains, and not on a random direction.
    guided: bool = True
    #: The split of each projection is a candidate too, as in a spectral sweep.
    projection_cuts: bool = True
    #: Every vertex is a terminal, by its distance from the split; else only the extremes are.
    graded_terminals: bool = True
    #: A later phase's cut is improved by one flow in the whole graph.
    route_across: bool = True

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            value = getattr(self, name)
            if name == "exponential":
                if value not in EXPONENTIALS:
                    choices = ", ".join(EXPONENTIALS)
                    raise InputError(f"exponential must be one of {choices}, not {value!r}")
            elif name not in _RANGES:
                if not isinstance(value, bool):
                    raise InputError(f"{name} must be true or false, not {value!r}")
            elif value is not None or name not in _OPTIONAL:
                object.__setattr__(self, name, _checked_number(name, value))
