"""What a run tells of its rounds: to the trace, the progress callback, an observer and a proof."""

import numpy as np

from semicut.flow.decomposition import decompose
from semicut.flow.paths import Paths, join_paths
from semicut.paper.geometry import unit_rows
from semicut.paper.incumbent import Incumbent
from semicut.paper.remainder import Remainder
from semicut.paper.weights_loop import Answer
from semicut.runtime.monitor import Monitor
from semicut.runtime.observer import Observer, Round

#: Kept paths visit about this many vertices in all; the oldest flows are forgotten.
KEPT_PATH_VERTICES = 1 << 23


class Witness:
    """`reporting` says whether the best cut is the caller's too, and so belongs in its trace."""

    def __init__(
        self,
        monitor: Monitor,
        best: Incumbent,
        observer: Observer | None,
        keep_paths: bool,
        reporting: bool,
    ) -> None:
        self._monitor = monitor
        self._best = best
        self._observer = observer
        self._batches: list[Paths] | None = [] if keep_paths else None
        self._reporting = reporting
        self._first: tuple[Remainder, np.ndarray] | None = None

    def see(self, phase: int, number: int, remainder: Remainder, answer: Answer) -> None:
        settings = remainder.program.settings
        columns = remainder.program.n if settings.exponential == "exact" else settings.d
        kinds = tuple(feedback.kind for feedback in answer.feedback)
        self._record(remainder, answer, kinds)
        if phase == 1:
            self._first = remainder, answer.vectors[:, :columns]
        if self._batches is not None and answer.flow:
            self._keep_paths(self._batches, remainder)
        if self._observer is not None:
            pieces = answer.hanging
            if pieces is None and answer.carving is not None:
                pieces = answer.carving.pieces
            shown = answer.embedding.vectors[:, :columns], remainder.vertices, kinds, pieces
            self._observer(Round(phase, number, remainder.delta, *shown, self._best.value))

    def _record(self, remainder: Remainder, answer: Answer, kinds: tuple[str, ...]) -> None:
        monitor = self._monitor
        monitor.count("rounds")
        for kind in kinds:
            monitor.count(f"feedback_{kind}")
        monitor.record("alpha", remainder.program.level_for(answer.sought))
        monitor.record("flow", answer.flow)
        monitor.record("demand_length", answer.flow_length)
        monitor.record("relaxed_cut", answer.objective / 4)
        monitor.record("dual_cut", answer.dual_cut)
        if self._reporting:
            monitor.record_round("paper", self._best.value)

    def _keep_paths(self, batches: list[Paths], remainder: Remainder) -> None:
        paths = decompose(remainder.program.network, KEPT_PATH_VERTICES)
        vertices = remainder.vertices[paths.vertices].astype(np.int32)
        batches.append(paths._replace(vertices=vertices))
        while sum(batch.vertices.size for batch in batches[1:]) > KEPT_PATH_VERTICES:
            del batches[0]

    def paths(self) -> Paths | None:
        """Return the latest flows' paths, if they were kept. Each flow respects the capacities."""
        return None if self._batches is None else join_paths(self._batches)

    def embedding(self) -> np.ndarray | None:
        """Return the first phase's last unit vectors, with the first axis for other vertices."""
        if self._first is None:
            return None
        remainder, vectors = self._first
        rows = np.zeros((remainder.whole.n, vectors.shape[1]), np.float32)
        rows[remainder.vertices] = vectors
        return unit_rows(rows)
