"""Every method, for any number of parts, behind one call."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from semicut.api.loops import loop_cut, note_unmet_alpha, on_subgraph
from semicut.api.options import LOOPS, plan_for
from semicut.baselines import peers
from semicut.baselines.recursive import recursive_parts
from semicut.errors import InfeasibleError, InputError
from semicut.graph import Graph, Limits, cut_weight, part_weights
from semicut.partitioning.search import Found, Plan, find_parts
from semicut.refinement.repair import rebalance, repaired
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.constraints import Constraints


@dataclass(frozen=True)
class Method:
    """A method with its checked options, and the state of the run that uses it."""

    name: str
    preset: str
    refine: bool | None
    settings: Mapping[str, Any]
    rng: np.random.Generator
    monitor: Monitor
    pool: ThreadPool

    def __post_init__(self) -> None:
        if self.refine is not None and not isinstance(self.refine, bool | np.bool_):
            raise InputError(f"refine must be true or false, not {self.refine!r}")

    def solve(self, graph: Graph, wanted: Constraints, keep_paths: bool = False) -> Found:
        """Return valid parts, or raise `InfeasibleError`."""
        parts, run = len(wanted.limits), (self.rng, self.monitor, self.pool)
        own = self.name == "semicut"
        plan = (
            plan_for(self.preset, self.refine, self.settings)
            if own
            else Plan(self.preset, refine=bool(self.refine))
        )
        whole = own and plan.multilevel and plan.refine and not plan.paper_loop
        if not (whole or wanted.plain):
            raise InputError(
                "shares, several weights, fixed, connected, objective and initial need the method "
                "semicut, with multilevel and refine on and without the paper's loop"
            )
        if own and (parts == 2 or not plan.paper_loop):
            return find_parts(graph, wanted, plan, *run)
        with self.monitor.stage(self.name):
            found = self._start(graph, wanted, keep_paths)
        if parts == 2 and self.name in LOOPS:
            note_unmet_alpha(self.settings, cut_weight(graph, found.labels), self.monitor)
        if not plan.refine:
            labels = repaired(graph.csr, wanted, found.labels, self.monitor)
            self.monitor.count("vertices_repaired", int((labels != found.labels).sum()))
            return found._replace(labels=labels, value=cut_weight(graph, labels))
        mended = find_parts(graph, wanted, plan, *run, start=(found.labels, found.stage))
        return found._replace(labels=mended.labels, value=mended.value, stage=mended.stage)

    def _start(self, graph: Graph, wanted: Constraints, keep_paths: bool) -> Found:
        """Return another method's parts, which may be out of balance."""
        parts, limit = len(wanted.limits), float(wanted.limits[0, 0])
        if parts == 2:
            limit = min(limit, graph.total_vertex_weight - wanted.floors[0, 0])
        if self.name in peers.PEER_MODULES:
            labels = self._run_peer(graph, parts, limit)
            if max(part_weights(graph, labels)) > limit:
                self.monitor.count("peer_broke_balance")
            return Found(labels, np.nan, self.name)
        if parts > 2:
            labels = recursive_parts(graph, parts, limit, self._bisect, self.monitor)
            return Found(labels, np.nan, "recursive_bisection")
        try:
            return self._unrefined(graph, Limits(limit, limit), keep_paths)
        except InfeasibleError:
            if limit == wanted.most[0, 0]:
                raise
            return self._unrefined(graph, Limits(*wanted.most[:, 0].tolist()), keep_paths)

    def _bisect(
        self, graph: Graph, limits: Limits, monitor: Monitor, vertices: np.ndarray
    ) -> np.ndarray:
        if self.name == "semicut":
            # The V-cycles over all parts, which follow, spend the preset's work.
            plan = plan_for("fast", self.refine, self.settings)
            return find_parts(
                graph, Constraints.within(limits), plan, self.rng, monitor, self.pool
            ).labels
        method = replace(self, monitor=monitor, settings=on_subgraph(self.settings, vertices))
        return rebalance(graph.csr, method._unrefined(graph, limits, False).labels, limits)

    def _unrefined(self, graph: Graph, limits: Limits, keep_paths: bool) -> Found:
        # Imported here, so that a method never waits for another's libraries.
        run = self.rng, self.monitor
        if self.name in LOOPS:
            return loop_cut(self.name, self.settings, graph, limits, *run, keep_paths)
        if self.name == "spectral":
            from semicut.baselines.spectral import spectral_cut

            sides = spectral_cut(graph, limits, *run)
            return Found(sides, np.nan, self.name)
        if self.name == "mmv":
            from semicut.baselines.mmv import mmv_cut

            sides, stage = mmv_cut(graph, limits, *run)
            return Found(sides, np.nan, stage)
        return Found(self._random_sides(graph, limits), np.nan, self.name)

    def _random_sides(self, graph: Graph, limits: Limits) -> np.ndarray:
        order = self.rng.permutation(graph.n)
        first = (graph.total_vertex_weight + limits.first - limits.second) / 2
        sides = np.empty(graph.n, dtype=np.uint8)
        sides[order] = np.cumsum(graph.vertex_weights[order]) > first
        return sides

    def _run_peer(self, graph: Graph, parts: int, limit: float) -> np.ndarray:
        """Return a peer's parts, which may break the limit."""
        peers.load_peer(self.name)
        if graph.m == 0:
            # There is nothing to minimise, and some of the peers crash.
            return np.arange(graph.n) % parts
        imbalance = peers.imbalance_for(self.name, graph, parts, limit)
        task = graph, parts, imbalance, int(self.rng.integers(2**31))
        if self.name == "metis":
            mode = self.settings.get("mode")
            schemes: dict[Any, list[Any]] = {
                "recursive": [True],
                "kway": [False],
                "best": [True, False],
                None: [None],
            }
            result = min(
                (peers.metis(*task, recursive) for recursive in schemes[mode]),
                key=lambda each: (
                    max(part_weights(graph, each.labels)) > limit,
                    cut_weight(graph, each.labels),
                ),
            )
        elif self.name == "kahip":
            result = peers.kahip(
                *task, self.settings.get("mode") or peers.KAHIP_PRESETS[self.preset]
            )
        else:
            result = getattr(peers, self.name)(*task, strong=self.preset == "strong")
        self.monitor.recorder.values["peer_seconds"] = result.seconds
        return result.labels
