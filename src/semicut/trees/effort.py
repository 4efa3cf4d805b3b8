"""What each preset spends on a tree. Work is counted, so that a seed fixes the result."""

from typing import NamedTuple


class Steps(NamedTuple):
    """So many for each vertex and arc, up to `most`; a huge graph gets `least_each` for each."""

    each: int
    most: int
    least_each: int = 0

    def of(self, size: int) -> int:
        return min(self.each * size, self.most + self.least_each * size)


class Effort(NamedTuple):
    smoothing_passes: int
    #: Multilevel runs on every subproblem. With none, large mesh-like ones still get one.
    multilevel_runs: int
    #: The balanced-cut engine's preset, and the balances at which it cuts large subproblems.
    engine: tuple[str, tuple[float, ...]]
    #: Subproblems up to this size are solved exactly.
    exact_size: int
    #: The steps that regrafting one tree may take, and those of all rebuilds together.
    regrafting: Steps
    rebuilding: Steps
    most_rebuilds: int


EFFORTS = {
    "fast": Effort(10, 0, ("fast", ()), 6, Steps(400, 20_000_000), Steps(0, 0), 0),
    "default": Effort(20, 1, ("fast", (0.4,)), 8, Steps(500, 10**8, 130), Steps(2000, 10**8), 8),
    "strong": Effort(
        40, 2, ("default", (0.45, 0.3)), 9, Steps(4000, 10**9, 900), Steps(40_000, 4 * 10**9), 48
    ),
}
