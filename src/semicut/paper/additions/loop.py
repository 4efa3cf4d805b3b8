"""The weights loop with our additions."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from semicut.paper.additions.grading import graded_terminals
from semicut.paper.additions.opening import open_weights
from semicut.paper.additions.settings import NO_ADDITIONS, Additions
from semicut.paper.evidence import SAME_WEIGHT
from semicut.paper.incumbent import Incumbent
from semicut.paper.outer_loop import Loop
from semicut.paper.remainder import Remainder
from semicut.paper.weights_loop import Answer, WeightsLoop
from semicut.runtime.arithmetic import dot

#: Guided flows go on while they gain, up to this many.
MAX_GUIDED_FLOWS = 4


class AcceleratedLoop(WeightsLoop):
    def __init__(
        self,
        additions: Additions,
        remainder: Remainder,
        best: Incumbent,
        last: bool,
        rng: np.random.Generator,
    ) -> None:
        super().__init__(remainder, best, last, rng)
        self._additions = additions

    def rounds(self) -> Iterator[Answer]:
        if self._additions.opening and self.program.graph.m:
            open_weights(self.program, self.exponent, self._additions.opening)
        for answer in super().rounds():
            yield answer
        if self._additions.guided and answer.ending in ("agreement", None):
            self._guide()

    def terminals(self, scores: np.ndarray, sought: float) -> np.ndarray:
        if self._additions.graded_terminals:
            return graded_terminals(self.program, scores, sought)
        return super().terminals(scores, sought)

    def _guide(self) -> None:
        """Project the exact vectors on the best cut x, as exp(H/2)·x, and route across that."""
        program = self.program
        root = np.sqrt(program.measure)
        half, _ = self.exponent.half()
        for _ in range(MAX_GUIDED_FLOWS):
            if (sides := self.best.sides) is None:
                return
            before = self.best.value
            centred = (sides - dot(program.measure, sides) / program.n) * root
            scores = self.exponent.exponential(half, centred[:, None]).direction[:, 0] / root
            self.flows.cut(self.terminals(scores, self.sought()), "guided_flow")
            if self.best.value >= (1 - SAME_WEIGHT) * before:
                return


def loop_with(additions: Additions) -> Loop:
    """Return the paper's own loop, unless any addition is switched on."""
    return WeightsLoop if additions == NO_ADDITIONS else partial(AcceleratedLoop, additions)
