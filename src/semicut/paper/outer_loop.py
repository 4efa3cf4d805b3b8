"""`algorithm:balanced-cut`, which proves `theorem:main` and `theorem:balanced-cut-technical`."""

import contextlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from semicut.errors import InputError
from semicut.flow.paths import Paths
from semicut.graph import Graph, Limits
from semicut.paper.budget import Budget, BudgetSpentError
from semicut.paper.expansion import geometric_expansion
from semicut.paper.incumbent import Incumbent, Listener, split_order
from semicut.paper.program import Program
from semicut.paper.remainder import Remainder, packed, with_components
from semicut.paper.settings import PaperSettings
from semicut.paper.weights_loop import WeightsLoop
from semicut.paper.witness import Witness
from semicut.runtime.monitor import Monitor
from semicut.runtime.observer import Observer

#: The constant in the paper's exit.
EXIT = 1.5
#: The dense reference takes cubic time a round.
MAX_EXACT_VERTICES = 3000

#: Makes a phase, as `WeightsLoop` does.
Loop = Callable[[Remainder, Incumbent, bool, np.random.Generator], WeightsLoop]


class PaperResult(NamedTuple):
    #: Within the limits.
    sides: np.ndarray
    #: What found the cut: docs/paper.md lists the stages.
    stage: str
    #: The first phase's last unit vectors, if it played a round.
    embedding: np.ndarray | None
    #: The latest flows' paths, on request.
    paths: Paths | None


def run_phases(
    remainder: Remainder | None,
    best: Incumbent,
    loop: Loop,
    witness: Witness,
    rng: np.random.Generator,
) -> None:
    """Run the weights loop on G⁽ⁱ⁾, and go on without the edges and pieces that it removes.

    Every cut of G⁽ⁱ⁾ that gains is completed at once, so `best` always holds the answer so far.
    """
    phase = 0
    retreated = False
    while remainder is not None:
        program = remainder.program
        settings = program.settings
        phase += 1
        program.monitor.count("phases")
        before = best.value
        own = remainder.incumbent(best)
        last = retreated or phase == settings.phases
        weights = loop(remainder, own, last, rng)
        for number, answer in enumerate(weights.rounds(), 1):
            witness.see(phase, number, remainder, answer)
            if best.value <= (settings.alpha or 0) / 4:
                program.monitor.count("ended_yes")
                return
            program.budget.end_round()
        program.monitor.count(f"ended_{answer.ending or 'rounds'}")

        # The paper exits at a cut of O(α·(1 + δ·κ·√ln n)), and the floor stands for its α.
        good_enough = EXIT * weights.evidence.floor * (1 + remainder.delta * program.approximation)
        in_vain = remainder.thinned and best.value == before
        if answer.ending == "no":
            return
        if answer.hanging is not None:
            remainder = remainder.without(answer.hanging)
        elif remainder.packs_badly(own, best):
            remainder = Remainder.of(remainder.whole)
            retreated = True
        elif own.value > good_enough and not (last or in_vain):
            remainder = remainder.without_long_edges(weights.summed_lengths, answer.carving, own)
        else:
            return


def _first_remainder(program: Program, best: Incumbent) -> Remainder | None:
    """Pack the graph's components, and return the one that must be cut, or else all of them."""
    whole = Remainder.of(program)
    nothing = np.full(program.n, -1)
    components = with_components(program, nothing)
    if components.any():
        best.consider(packed(program, components), "components")
        whole = whole.without(nothing) or whole
    return whole if best.value > 0 else None


def paper_cut(
    graph: Graph,
    limits: Limits,
    settings: PaperSettings,
    rng: np.random.Generator,
    monitor: Monitor,
    *,
    loop: Loop = WeightsLoop,
    observer: Observer | None = None,
    known: np.ndarray | None = None,
    offer: Listener | None = None,
    work_limit: int | None = None,
    keep_paths: bool = False,
) -> PaperResult:
    """Return the best cut that the paper's oracles find, with only its balance repaired.

    The cut is valid, but the constants are tuned and so carry no guarantee.

    Parameters
    ----------
    known : ndarray, optional
        A cut to beat, in place of a random one. It sizes the flows, and the weights never see it.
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
    best = Incumbent(program, on_candidate=offer)
    if known is None:
        best.keep(split_order(rng.permutation(graph.n), program), "random_start")
    else:
        best.keep(known.astype(np.uint8), "start")
    witness = Witness(monitor, best, observer, keep_paths, reporting=offer is None)
    with contextlib.suppress(BudgetSpentError):
        remainder = _first_remainder(program, best)
        program.budget.spend(0)
        run_phases(remainder, best, loop, witness, rng)
    sides = best.result()
    embedding = witness.embedding()
    if offer is None:
        monitor.record("best_cut", best.value)
        if embedding is not None and not monitor.expired():
            expansion = geometric_expansion(graph, embedding, sides, settings.delta, rng)
            monitor.recorder.values["geometric_expansion"] = expansion
    return PaperResult(sides, best.stage, embedding, witness.paths())
