"""A caller's constraints as the engine sees them: how they are posed, met and scored."""

from typing import NamedTuple

import numpy as np

from semicut.errors import InfeasibleError
from semicut.graph import Csr, Graph
from semicut.graph.core import NO_WEIGHTS
from semicut.graph.parts import arc_tails, connected_pieces, volume
from semicut.partitioning import presets
from semicut.refinement.bin_packing import fill_empty
from semicut.refinement.guarded import Goals, GuardedAnnealing
from semicut.refinement.pieces import connect_parts
from semicut.refinement.refiner import Context, Refiner
from semicut.refinement.repair import GREEDY, packing_error, repack
from semicut.runtime.arithmetic import dot
from semicut.runtime.threads import row_blocks
from semicut.state.constraints import Constraints, describe_miss
from semicut.state.level import prepare
from semicut.state.partition import FREE, State, Task, assign, boundary_cut, pose, violation


class Rank(NamedTuple):
    """Lower is better."""

    #: The weight beyond what must hold, the empty parts and the stray pieces; 0 if valid.
    fault: float
    #: The weight beyond the floors and limits that are aimed at.
    strain: float
    objective: float


class Scored(NamedTuple):
    rank: Rank
    #: Those of the posed task.
    labels: np.ndarray


def _task(graph: Graph, wanted: Constraints) -> Task:
    csr, table = graph.csr, graph.weight_table
    if wanted.volume:
        # The levels lower a cut, so an edge weighs what its ends would send across it.
        sizes = np.maximum(graph.vertex_sizes, graph.vertex_sizes.max() / 1e6 or 1.0)
        sent = (sizes[arc_tails(csr)] + sizes[csr.indices]) / 2 if graph.sized else NO_WEIGHTS
        csr = csr._replace(weights=sent)
    if len(table) > 1:
        # Clusters are sized, and parts halved, by the sum of all kinds of weight.
        totals = np.maximum(table.sum(axis=1), 1e-300)[:, None]
        csr = csr._replace(vertex_weights=(table / totals).sum(axis=0) * graph.n)
    masses = csr.vertex_weights.reshape(-1, 1) if len(table) == 1 else table.T.copy()
    return pose(prepare(csr), masses, wanted.floors, wanted.limits, wanted.fixed)


def _anchored(task: Task, homes: np.ndarray, costs: np.ndarray) -> Task:
    """Add a fixed vertex for each part, tied to those at home there: a move cuts an edge."""
    csr, n, parts, tied = task.level.csr, homes.size, task.parts, np.flatnonzero(costs)
    ends, by_home = (
        csr.indptr[1:][tied].astype(np.int64),
        tied[np.argsort(homes[tied], kind="stable")],
    )
    weights = np.insert(csr.weights if csr.weights.size else np.ones(csr.arcs), ends, costs[tied])
    lengths = [0], np.diff(csr.indptr) + (costs > 0), np.bincount(homes[tied], minlength=parts)
    extended = Csr(
        np.concatenate(lengths).cumsum().astype(np.uint32),
        np.append(np.insert(csr.indices, ends, n + homes[tied]), by_home).astype(np.uint32),
        np.append(weights, costs[by_home]),
        np.append(csr.vertex_weights, np.zeros(parts)),
    )
    fixed = np.append(task.fixed if task.fixed.size else np.full(n, FREE), np.arange(parts))
    masses = np.pad(task.masses, ((0, parts), (0, 0)))
    return pose(prepare(extended), masses, task.floors, task.limits, fixed.astype(np.int32))


class Problem:
    def __init__(self, graph: Graph, wanted: Constraints, refine: bool = True) -> None:
        self.graph, self.wanted, self._refine = graph, wanted, refine
        #: The graph's own task with the bounds aimed at, and with those that must hold.
        self.aimed = _task(graph, wanted)
        self.required = Task(*self.aimed[:2], wanted.least, wanted.most, *self.aimed[4:])
        #: What the search works on. Vertices are merged only within its `cells`, if it has any.
        self.task, self.cells, self._anchors = self.aimed, None, np.empty(0, np.int32)
        if wanted.initial is not None and wanted.move_costs.size:
            self.task = _anchored(self.aimed, wanted.initial, wanted.move_costs)
            self._anchors = np.arange(self.task.parts, dtype=np.int32)
            self.cells = np.append(wanted.initial, self.task.parts + self._anchors) - FREE
        #: Whether every level keeps the parts connected. Through an anchor, any would seem so.
        self.guarded = wanted.connected and self.cells is None

    def posed(self, labels: np.ndarray) -> np.ndarray:
        """Return the graph's own labels as those of the posed task."""
        return np.append(labels, self._anchors) if self._anchors.size else labels

    def finish(self, state: State, context: Context, persistent: bool) -> Scored:
        """Make the posed task's `state` valid if that can be done, and score it.

        Bounds that are only aimed at get the costly repairs too, if `persistent`.
        """
        if self._anchors.size:
            state = self._relieved(
                self.task, assign(self.task, state.labels, state.boundary), context
            )
        n = self.graph.n
        state = fill_empty(self.aimed, assign(self.aimed, state.labels[:n], state.boundary[:n]))
        if self.wanted.connected or self.wanted.volume or violation(self.aimed, state):
            state = self._met(self.aimed, state, context, persistent)
            if violation(self.required, state):
                state = self._met(self.required, state, context, True)
        return self.score(state, context)

    def _relieved(
        self, task: Task, state: State, context: Context, persistent: bool = False
    ) -> State:
        """Restore the balance by ever more costly means, and then smooth what they have moved."""
        if not violation(task, state):
            return state
        work, several = presets.RELIEF_WORK.of(task.level.csr.size), task.scales.size > 1
        gentle = self._refine and not context.monitor.expired()
        refiners: list[Refiner] = [*presets.RELIEF * gentle, GREEDY]
        refiners += [*presets.LONG_RELIEF, presets.SWAPPING] * (persistent and several)
        for refiner in refiners:
            if violation(task, state):
                refiner(task, state, refiner.share * work, context)
        if persistent and not several and violation(task, state := assign(task, state.labels)):
            state = repack(task, state, context, afresh=task is self.required)
        if gentle:
            presets.LOCALISED_FM(task, state, presets.LOCALISED_FM.share * work, context)
        return assign(task, state.labels, state.boundary)

    def _met(self, task: Task, state: State, context: Context, persistent: bool) -> State:
        if not self.wanted.connected:
            state = self._relieved(task, state, context, persistent)
        if self.wanted.connected or self.wanted.volume:
            state = self._guarded(task, state, context, persistent)
        return state

    def _guarded(self, task: Task, state: State, context: Context, persistent: bool) -> State:
        wanted, csr, labels = self.wanted, task.level.csr, state.labels
        sizes = self.graph.vertex_sizes.copy() if wanted.volume else NO_WEIGHTS
        goals = Goals(wanted.connected, wanted.volume, sizes, wanted.move_costs)
        goals = goals if wanted.initial is None else goals._replace(homes=wanted.initial)
        before = labels.copy() if wanted.connected else labels
        if wanted.connected:
            connect_parts(csr, labels, task.fixed)
        if (wanted.volume and task is self.aimed) or not np.array_equal(before, labels):
            annealing = GuardedAnnealing(
                1.0, presets.BY_VOLUME if wanted.volume else presets.RECONNECTING, goals
            )
            annealing(task, assign(task, labels), presets.GUARDED_WORK.of(csr.size), context)
        for share, schedule, _ in (*presets.RELIEF, *presets.LONG_RELIEF * persistent):
            if not violation(task, state := assign(task, labels)):
                return state
            GuardedAnnealing(share, schedule, goals)(
                task, state, share * presets.RELIEF_WORK.of(csr.size), context
            )
        if not wanted.connected:
            return self._relieved(task, assign(task, labels), context, persistent)
        state = assign(task, labels)
        for resplitting in presets.RESPLITTING * bool(persistent and state.sizes.all()):
            if violation(task, state):
                resplitting(
                    task, state, resplitting.share * presets.RELIEF_WORK.of(csr.size), context
                )
                smoothed = assign(task, state.labels.copy())
                smoothing = GuardedAnnealing(1.0, presets.SMOOTHING, goals)
                smoothing(task, smoothed, presets.GUARDED_WORK.of(csr.size), context)
                state = min(smoothed, state, key=lambda each: violation(task, each))
        return state

    def score(self, state: State, context: Context) -> Scored:
        """Recount a state of the graph's own task, whose loads are exact."""
        wanted, csr = self.wanted, self.graph.csr
        if wanted.volume:
            value = float(volume(self.graph, state.labels))
        else:
            # A huge weight can hide a light cut edge from a refiner's running sums.
            boundary = np.ones(csr.n, bool) if csr.weights.size else state.boundary
            arguments = self.aimed.level.csr, state.labels, boundary
            sums = context.pool.map(
                lambda rows: boundary_cut(*arguments, *rows), row_blocks(csr.indptr)
            )
            value, visited = map(sum, zip(*sums, strict=True))
            context.monitor.visit(visited)
        if wanted.move_costs.size:
            value += float(dot(wanted.move_costs, state.labels != wanted.initial))
        filled = np.count_nonzero(state.sizes)
        # Any weight out of bounds counts for less than one empty part or stray piece.
        fault = (beyond := violation(self.required, state)) / (1 + beyond) + (
            state.sizes.size - filled
        )
        if wanted.connected:
            fault += connected_pieces(csr, state.labels)[1].size - filled
        return Scored(Rank(fault, violation(self.aimed, state), value), self.posed(state.labels))

    def failure(self, labels: np.ndarray, hurried: bool) -> InfeasibleError:
        wanted, state = self.wanted, assign(self.aimed, labels)
        kinds = {"connected parts": wanted.connected, "fixed vertices": wanted.fixed.size}
        beside = " and ".join(name for name, asked in kinds.items() if asked)
        if wanted.plain and np.any(state.loads > wanted.most):
            return packing_error(self.graph.csr, wanted.most[:, 0], hurried)
        if miss := describe_miss(state.loads, wanted.least, wanted.most):
            option = "imbalance" if np.any(state.loads > wanted.most) else "shortfall"
            return InfeasibleError(
                f"found no way to meet the balance{f' with {beside}' * bool(beside)}: at best, "
                f"{miss}; allow more {option}"
            )
        what = "non-empty" if state.sizes.min() == 0 else "connected"
        return InfeasibleError(
            f"found no way to make every part {what}"
            + " with these fixed vertices" * bool(wanted.fixed.size)
        )
