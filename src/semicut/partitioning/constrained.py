"""The k-way search under a caller's constraints: how they are posed, met and checked."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from semicut.errors import InfeasibleError
from semicut.graph import Csr, Graph, cut_weight
from semicut.graph.parts import connected_pieces, foreign_parts
from semicut.initial.fixed import nearest_fixed
from semicut.initial.obvious import enumerable, every_partition, lone_vertices
from semicut.partitioning.kway import PartsSearch
from semicut.partitioning.kway_presets import PartsPlan
from semicut.refinement.bin_packing import repair_parts
from semicut.refinement.branches import move_branches
from semicut.refinement.groups import anneal_parts
from semicut.refinement.guarded import Goals, anneal_guarded
from semicut.refinement.pieces import anneal_connected, connect_parts
from semicut.refinement.pressure import relief_schedules, relieve
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.assignment import FREE, Assignment, Task, assign, score
from semicut.state.bisection import prepare
from semicut.state.constraints import Constraints


def _task(graph: Graph, wanted: Constraints) -> Task:
    csr, table = graph.csr, graph.weight_table
    if len(table) > 1:
        # Clusters are sized, and parts halved, by the sum of all kinds of weight.
        totals = np.maximum(table.sum(axis=1), 1e-300)[:, None]
        csr = csr._replace(vertex_weights=(table / totals).sum(axis=0) * graph.n)
    masses = csr.vertex_weights[:, None] if len(table) == 1 else table.T.copy()
    return Task(prepare(csr), masses, wanted.limits, wanted.fixed)


def _anchored(task: Task, homes: np.ndarray, move_cost: float) -> Task:
    """Add a fixed vertex for each part, tied to those at home there: a move cuts an edge."""
    csr, n, parts = task.level.csr, homes.size, task.parts
    ends = csr.indptr[1:].astype(np.int64)
    weights = np.insert(csr.weights if csr.weights.size else np.ones(csr.arcs), ends, move_cost)
    lengths = np.concatenate([[0], np.diff(csr.indptr) + 1, np.bincount(homes, minlength=parts)])
    heads = np.insert(csr.indices, ends, n + homes), np.argsort(homes, kind="stable")
    extended = Csr(
        lengths.cumsum().astype(np.uint32),
        np.concatenate(heads).astype(np.uint32),
        np.append(weights, np.full(n, move_cost)),
        np.append(csr.vertex_weights, np.zeros(parts)),
    )
    fixed = np.append(task.fixed if task.fixed.size else np.full(n, FREE), np.arange(parts))
    masses = np.pad(task.masses, ((0, parts), (0, 0)))
    return Task(prepare(extended), masses, task.limits, fixed.astype(np.int32))


class ConstrainedSearch:
    def __init__(
        self, graph: Graph, wanted: Constraints, plan: PartsPlan, monitor: Monitor, pool: ThreadPool
    ) -> None:
        self._graph, self._wanted, self._plan, self._monitor = graph, wanted, plan, monitor
        self._task = posed = _task(graph, wanted)
        self._anchors, cells = np.empty(0, np.int32), None
        if wanted.initial is not None and wanted.move_cost:
            posed = _anchored(posed, wanted.initial, wanted.move_cost)
            self._anchors = np.arange(posed.parts, dtype=np.int32)
            cells = np.append(wanted.initial, posed.parts + self._anchors)
        # Through an anchor, any part would seem connected.
        refine = anneal_connected if wanted.connected and cells is None else anneal_parts
        if enumerable(posed) and wanted.initial is None and not wanted.volume:
            # Enumeration will settle it, sooner than repeated attempts.
            plan = replace(plan, repeated=())
        self._search = PartsSearch(posed, plan, refine, self._finish, monitor, pool, cells)

    def offer(self, labels: np.ndarray, stage: str) -> None:
        """Keep `labels` as they are, but for the fixed vertices."""
        fixed = self._wanted.fixed
        labels = np.where(fixed >= 0, fixed, labels) if fixed.size else labels
        self._search.keep(self._scored(assign(self._task, labels.astype(np.int32))), stage)

    def run(self, rng: np.random.Generator) -> tuple[np.ndarray, float, str]:
        """Return valid parts, their cut and the stage that found them, or raise the reason."""
        search, wanted = self._search, self._wanted
        if wanted.initial is not None:
            self.offer(wanted.initial, "initial")
        elif wanted.fixed.size:
            self.offer(nearest_fixed(self._task, rng), "fixed")
        if search.kept:
            # However little time there is, the start must be repaired once.
            search.improve_once(rng, fresh=wanted.initial is None)
        search.run(rng)
        thorough = bool(self._plan.repeated) and wanted.initial is None
        if thorough:
            self._try_obvious()
        if search.kept[0].overload > 0:
            self._try_harder(rng, enumerated=thorough)
        best = search.kept[0]
        labels = best.labels[: self._graph.n]
        if best.overload > 0:
            raise InfeasibleError(self._failure(labels))
        plain = not (wanted.volume or wanted.move_cost)
        return labels, best.value if plain else cut_weight(self._graph, labels), search.stage

    def _enumerate(self) -> None:
        """Offer assignments by rising cut, until none can lower a valid one's."""
        graph, best, least = self._graph, None, np.inf
        for labels, cut in zip(*every_partition(graph, self._task), strict=True):
            if best is not self._search.kept[0]:
                best = self._search.kept[0]
                least = np.inf if best.overload else cut_weight(graph, best.labels[: graph.n])
            if cut >= least:
                return
            self.offer(labels, "exhaustive")

    def _try_obvious(self) -> None:
        if enumerable(self._task):
            self._enumerate()
        elif (labels := lone_vertices(self._graph, self._task)) is not None:
            self.offer(labels, "lone_vertices")

    def _try_harder(self, rng: np.random.Generator, enumerated: bool) -> None:
        graph, wanted, parts = self._graph, self._wanted, self._task.parts
        if wanted.uniform:
            labels = self._search.kept[0].labels[: graph.n]
            return self.offer(
                repair_parts(graph, labels, parts, wanted.limits[0, 0], self._monitor), "packing"
            )
        if not enumerable(self._task):
            self._search.retry(rng)
        elif not enumerated:
            self._enumerate()

    def _finish(self, state: Assignment, rng: np.random.Generator, monitor: Monitor) -> Assignment:
        graph, task, wanted = self._graph, self._task, self._wanted
        if self._anchors.size or not wanted.connected:
            state = relieve(self._search.task, state, rng, monitor)
        if self._anchors.size:
            state = assign(task, state.labels[: graph.n])
        if wanted.uniform and (state.loads.max() > wanted.limits[0, 0] or state.sizes.min() == 0):
            with suppress(InfeasibleError):
                labels = repair_parts(graph, state.labels, task.parts, wanted.limits[0, 0], monitor)
                state = assign(task, labels.astype(np.int32))
        elif state.sizes.min() == 0:
            state = assign(task, self._without_empty_parts(state))
        if wanted.connected or wanted.volume:
            state = self._guarded(state.labels, rng, monitor)
        return self._scored(state)

    def _without_empty_parts(self, state: Assignment) -> np.ndarray:
        task, labels, sizes = self._task, state.labels, state.sizes
        lightest = np.argsort(task.level.csr.vertex_weights, kind="stable")
        movable = iter(lightest[task.fixed[lightest] < 0] if task.fixed.size else lightest)
        for part in np.flatnonzero(sizes == 0):
            if (
                vertex := next((each for each in movable if sizes[labels[each]] > 1), None)
            ) is not None:
                sizes[labels[vertex]] -= 1
                labels[vertex] = part
        return labels

    def _guarded(
        self, labels: np.ndarray, rng: np.random.Generator, monitor: Monitor
    ) -> Assignment:
        task, wanted, plan = self._task, self._wanted, self._plan
        goals = Goals(wanted.connected, wanted.volume, wanted.move_cost)
        goals = goals if wanted.initial is None else goals._replace(homes=wanted.initial)
        work = plan.guarded_work.for_arcs(task.level.csr.arcs)
        schedules = [plan.volume_schedule._replace(work=work)] if wanted.volume else []
        if wanted.connected:
            before = labels.copy()
            connect_parts(task.level.csr, labels, task.fixed)
            if not (wanted.volume or np.array_equal(before, labels)):
                schedules = [plan.connected_schedule._replace(work=work)]
        for schedule in (*schedules, *relief_schedules(task)):
            state = assign(task, labels)
            if schedule.balancing and np.all(state.loads <= task.limits):
                return state
            anneal_guarded(task, state, goals, schedule, rng, monitor)
        if wanted.connected:
            move_branches(task, labels, rng, monitor)
        return assign(task, labels)

    def _scored(self, state: Assignment) -> Assignment:
        """Give `state` its objective, and count each stray piece as an overload."""
        task, wanted, csr = self._task, self._wanted, self._graph.csr
        # A huge weight can hide a light cut edge from the annealer's running sums.
        state.boundary |= self._graph.weighted
        self._monitor.visit(score(task, state))
        if wanted.volume:
            state.value = float(foreign_parts(csr, state.labels).sum())
        if wanted.initial is not None:
            state.value += wanted.move_cost * np.count_nonzero(state.labels != wanted.initial)
        if wanted.connected:
            state.overload += connected_pieces(csr, state.labels)[1].size - np.count_nonzero(
                state.sizes
            )
        return (
            replace(state, labels=np.append(state.labels, self._anchors))
            if self._anchors.size
            else state
        )

    def _failure(self, labels: np.ndarray) -> str:
        wanted, state = self._wanted, assign(self._task, labels)
        kinds = {"connected parts": wanted.connected, "fixed vertices": wanted.fixed.size}
        beside = " and ".join(name for name, asked in kinds.items() if asked)
        if (over := np.argwhere(state.loads > wanted.limits)).size:
            part, kind = over[0]
            which = f" in weight {kind + 1}" * (wanted.limits.shape[1] > 1)
            return (
                f"found no way to meet the balance{f' with {beside}' * bool(beside)}: at best, "
                f"part {part} weighs {state.loads[part, kind]:.10g}{which}, above its limit of "
                f"{wanted.limits[part, kind]:.10g}; allow more imbalance"
            )
        what = "non-empty" if state.sizes.min() == 0 else "connected"
        return f"found no way to make every part {what}" + " with these fixed vertices" * bool(
            wanted.fixed.size
        )
