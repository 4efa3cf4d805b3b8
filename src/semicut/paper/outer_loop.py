"""The algorithm of Cohen-Addad, d'Orsi and Mousavifar (ICML 2024): its outer loop."""

import contextlib
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from semicut.errors import InputError
from semicut.flow.paths import Paths, join_paths
from semicut.graph import Graph, Limits, from_edges
from semicut.graph.connectivity import linked_groups
from semicut.initial.packing import pack_pieces
from semicut.paper.budget import Budget, BudgetSpentError
from semicut.paper.expansion import geometric_expansion
from semicut.paper.incumbent import Incumbent, Offer
from semicut.paper.program import Program
from semicut.paper.settings import PaperSettings
from semicut.paper.weights_loop import PROGRESS, Phase, pieces_after
from semicut.runtime.monitor import Monitor

#: The dense reference takes cubic time a round.
MAX_EXACT_VERTICES = 3000


class WarmStart(NamedTuple):
    """Unit vectors that solve the SDP without triangle inequalities, and the best cut so far."""

    embedding: np.ndarray
    sides: np.ndarray


class PaperResult(NamedTuple):
    #: Within the limits.
    sides: np.ndarray
    #: What found the cut: docs/paper.md lists the stages.
    stage: str
    #: The first phase's last unit vectors, if it played a round.
    embedding: np.ndarray | None
    #: The first phase's latest flows, on request. Each respects the capacities by itself.
    paths: Paths | None


class _OuterLoop:
    """Runs a phase on the whole graph, and further ones without long edges and carved pieces."""

    def __init__(self, first: Phase, rng: np.random.Generator, standalone: bool) -> None:
        self._first, self._rng, self._standalone = first, rng, standalone
        self._program, self._best = first.program, first.incumbent
        self._monitor = first.program.budget.monitor

    def _report(self) -> None:
        if self._standalone and self._best.sides is not None:
            self._monitor.record("best_cut", self._best.value)
            self._monitor.report("paper", self._best.value)

    def _pack(self, pieces: np.ndarray, stage: str) -> None:
        program = self._program
        program.budget.charge(2 * program.graph.m)
        self._best.consider(pack_pieces(program.graph.csr, pieces, program.limits), stage)

    def _remainder(self, phase: Phase) -> tuple[np.ndarray, np.ndarray, Phase]:
        """Return the carved pieces, the vertices that are left, and a phase that cuts those.

        A carving that leaves nothing too heavy for a side was packed already, and is undone.
        """
        graph, (tails, heads, weights) = phase.program.graph, phase.program.edges
        limits, pieces = self._program.limits, np.zeros(graph.n, np.int64)
        if phase.carving is not None:
            carved = pieces_after(phase.program, phase.carving)
            totals = np.bincount(carved, graph.vertex_weights)
            if totals.max() > max(limits) and np.count_nonzero(carved == totals.argmax()) > 1:
                pieces = carved
        totals = np.bincount(pieces, graph.vertex_weights)
        inside, long_edges = pieces == totals.argmax(), phase.long_edges()
        self._monitor.count("edges_removed", int(long_edges.sum()))
        kept, position = inside[tails] & inside[heads] & ~long_edges, inside.cumsum() - 1
        rest = from_edges(
            position[-1] + 1,
            position[tails[kept]],
            position[heads[kept]],
            weights[kept],
            undirected=True,
            vertex_weights=graph.vertex_weights[inside],
        )
        settings = self._program.settings
        settings = replace(settings, alpha=None, T=min(settings.T, 2 * settings.patience))
        program = Program(rest, limits, settings, self._program.budget)
        share = inside.sum() / self._program.n
        delta = phase.delta / settings.delta_shrink
        later = Phase(program, Incumbent(program), self._rng, delta=delta, share=share)
        return pieces, inside, later

    def _later_phases(self) -> None:
        phase, n = self._first, self._program.n
        vertices, labels = np.arange(n), np.zeros(n, np.int64)
        for _ in range(1, self._program.settings.phases):
            pieces, inside, phase = self._remainder(phase)
            labels[vertices] = labels.max() + 1 + pieces
            vertices = vertices[inside]
            self._monitor.count("phases")
            phase.run(self._report)
            if phase.incumbent.sides is None or phase.vectors is None:
                return
            labels[vertices] = labels.max() + 1 + phase.incumbent.sides.astype(np.int64)
            before, program = self._best.value, self._program
            sides = pack_pieces(program.graph.csr, labels, program.limits)
            self._best.consider(sides, "later_phase")
            if program.settings.route_across:
                self._first.route_across(sides)
            if self._best.value > (1 - PROGRESS) * before:
                return

    def run(self, start: WarmStart | None) -> None:
        program, best = self._program, self._best
        if start is None and best.value > 0:
            components = linked_groups(program.n, *program.edges[:2])
            if components.any():
                self._pack(components, "components")
        if best.value == 0:
            return
        program.budget.spend(0)
        self._monitor.count("phases")
        if start is not None:
            self._first.begin_at(*start)
        self._first.run(self._report)
        if best.value > 0 and not self._first.settled():
            self._later_phases()


def paper_cut(
    graph: Graph,
    limits: Limits,
    settings: PaperSettings,
    rng: np.random.Generator,
    monitor: Monitor,
    *,
    start: WarmStart | None = None,
    offer: Offer | None = None,
    work_limit: int | None = None,
    keep_paths: bool = False,
) -> PaperResult:
    """Return the best cut that the paper's oracles find, with only its balance repaired.

    The cut is valid, but the constants are tuned and so carry no guarantee; docs/paper.md
    lists the departures. A round takes one maximum flow and one matrix exponential.

    Parameters
    ----------
    start : WarmStart, optional
        Begin at this embedding's dual point, and look for cuts below this one.
    offer : callable, optional
        Sees each candidate cut of the graph before its repair. The caller then reports progress.
    work_limit : int, optional
        Stop after this many arcs are visited, give or take a few passes over the graph.

    Raises
    ------
    InfeasibleError
        If no candidate could be brought within the limits.
    """
    if settings.exponential == "exact" and graph.n > MAX_EXACT_VERTICES:
        raise InputError(
            f'exponential="exact" is dense and takes up to {MAX_EXACT_VERTICES:,} vertices, '
            f'not {graph.n:,}; use "lanczos" or "taylor"'
        )
    if settings.work is not None:
        work_limit = int(min(settings.work * graph.m, work_limit or np.inf))
    program = Program(graph, limits, settings, Budget(monitor, work_limit))
    best = Incumbent(program, offer)
    if start is None:
        best.keep(best.split(rng.random(graph.n)), "random_start")
    else:
        best.keep(np.asarray(start.sides, np.uint8), "start")
    paths: list[Paths] | None = [] if keep_paths else None
    first = Phase(program, best, rng, delta=settings.delta, paths=paths)
    with contextlib.suppress(BudgetSpentError):
        _OuterLoop(first, rng, standalone=offer is None).run(start)
    sides = best.result()
    if offer is None:
        monitor.record("best_cut", best.value)
    if start is None and first.vectors is not None and not monitor.expired():
        expansion = geometric_expansion(graph, first.vectors, sides, settings.delta, rng)
        monitor.recorder.values["geometric_expansion"] = expansion
    return PaperResult(
        sides, best.stage, first.vectors, None if paths is None else join_paths(paths)
    )
