"""What each preset spends on a tree. Work is counted, so that a seed fixes the result."""

from typing import NamedTuple


class Effort(NamedTuple):
    smoothing_passes: int
    #: Multilevel runs on every subproblem. With none, large mesh-like ones still get one.
    multilevel_runs: int
    #: The balanced-cut engine's preset, and the balances at which it cuts large subproblems.
    engine: tuple[str, tuple[float, ...]]
    #: Subproblems up to this size are solved exactly.
    exact_size: int
    #: The steps that regrafting may take: so many, and so many more an arc.
    regraft_steps: tuple[int, int]
    #: The most rebuilds, and the arcs that they may hold in all.
    rebuilds: tuple[int, int]


EFFORTS = {
    "fast": Effort(10, 0, ("fast", ()), 6, (20_000_000, 0), (0, 0)),
    "default": Effort(20, 1, ("fast", (0.4,)), 8, (100_000_000, 150), (8, 400_000)),
    "strong": Effort(40, 2, ("default", (0.45, 0.3)), 9, (10**9, 1000), (48, 6_000_000)),
}
