"""Every method of cutting in two, behind one call."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from semicut.api.options import paper_settings, plan_for
from semicut.baselines import peers
from semicut.errors import InputError
from semicut.graph import Graph, Limits, crossing_weight, cut_weight, part_weights
from semicut.partitioning.two_way import Found, find_cut
from semicut.refinement.balancer import rebalance
from semicut.refinement.polish import refine
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool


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
    #: The share of the whole graph that the one being cut is; budgets shrink with it.
    share: float = 1.0

    def __post_init__(self) -> None:
        if self.refine is not None and not isinstance(self.refine, bool | np.bool_):
            raise InputError(f"refine must be true or false, not {self.refine!r}")

    def bisect(self, graph: Graph, limits: Limits, keep_paths: bool = False) -> Found:
        """Return a cut within `limits`, or raise `InfeasibleError`."""
        if self.name == "semicut":
            plan = plan_for(self.preset, self.refine, self.settings).for_share(self.share)
            return find_cut(graph, limits, plan, self.rng, self.monitor, self.pool)
        with self.monitor.stage(self.name):
            found = self._unrefined(graph, limits, keep_paths)
        sides = rebalance(graph.csr, found.sides, limits)
        value = self.monitor.recorder.values["cut_before_refinement"] = crossing_weight(
            graph.csr, sides
        )
        if self.refine:
            with self.monitor.stage("refinement"):
                sides = refine(graph.csr, sides, limits, self.rng, self.monitor)
                value = crossing_weight(graph.csr, sides)
        return found._replace(sides=sides, value=value)

    def _unrefined(self, graph: Graph, limits: Limits, keep_paths: bool) -> Found:
        # Imported here, so that a method never waits for another's libraries.
        run = self.rng, self.monitor
        if self.name in ("paper", "sherman"):
            from semicut.paper.outer_loop import paper_cut

            settings = paper_settings(self.name, self.settings)
            result = paper_cut(graph, limits, settings, *run, keep_paths=keep_paths)
            return Found(result.sides, np.nan, result.stage, lambda: result.embedding, result.paths)
        if self.name == "spectral":
            from semicut.baselines.spectral import spectral_cut

            sides = spectral_cut(graph, limits, *run)
        elif self.name == "mmv":
            from semicut.baselines.mmv import mmv_cut

            sides = mmv_cut(graph, limits, *run)
        elif self.name == "random":
            sides = self._random_sides(graph, limits)
        else:
            sides = self.run_peer(graph, 2, max(limits)).astype(np.uint8)
            if not limits.admit(graph.vertex_weights, sides):
                self.monitor.count("peer_broke_balance")
        return Found(sides, np.nan, self.name)

    def _random_sides(self, graph: Graph, limits: Limits) -> np.ndarray:
        order = self.rng.permutation(graph.n)
        first = (graph.total_vertex_weight + limits.first - limits.second) / 2
        sides = np.empty(graph.n, dtype=np.uint8)
        sides[order] = np.cumsum(graph.vertex_weights[order]) > first
        return sides

    def run_peer(self, graph: Graph, parts: int, limit: float) -> np.ndarray:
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
