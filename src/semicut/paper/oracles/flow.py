"""`lemma:flow-oracle`, after Arora and Kale: route between the two ends of a projection."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from semicut.flow.pairing import pair_terminals
from semicut.flow.walks import walk_back
from semicut.paper.geometry import pair_lengths, rising_order, vertex_lengths, weighted_sample
from semicut.paper.program import Feedback, Program
from semicut.runtime.arithmetic import dot, norm
from semicut.runtime.jit import kernel

#: Sources and sinks each hold what a side needs, but at most this share of the mass.
TERMINAL_SHARE = 0.35
#: A Gaussian direction is multiplied by the vectors' covariance this many times.
WIDENINGS = 2
#: Flow through a vertex counts as feedback up to this multiple of a terminal's capacity.
THROUGHPUT = 3.0
#: So one flow's feedback divides the spread by about exp(this·ε) at most.
MOST_CONTRACTION = TERMINAL_SHARE / THROUGHPUT
#: A cut that is too uneven has the capacities on its light side doubled, at most this often.
MAX_DOUBLINGS = 3
#: So many random paths estimate the length of a flow's demands.
SAMPLED_PATHS = 128

#: Takes a cut that may be unbalanced, and its stage; says whether it beats the best balanced one.
Consider = Callable[[np.ndarray, str], bool]


class Routing(NamedTuple):
    """One maximum flow as links between vertices, which no cut separates more of than it weighs."""

    links: sparse.csr_array
    #: Each vertex's share of the links' length in the embedding.
    lengths: np.ndarray
    #: The most that the links at a vertex weigh, over its measure.
    reach: float
    #: The value of the flow.
    value: float

    @property
    def length(self) -> float:
        """⟨Laplacian(links), X⟩."""
        return float(self.lengths.sum())


@kernel
def _fill_loads(
    indptr: np.ndarray, indices: np.ndarray, flow: np.ndarray, most: np.ndarray, loads: np.ndarray
) -> None:
    """Set `loads` to |flow|, scaled down so that those at each vertex sum to `most` or less."""
    shares = np.ones(most.size, np.float32)
    for vertex in range(most.size):
        total = 0.0
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            total += abs(flow[arc])
        if total > most[vertex]:
            shares[vertex] = most[vertex] / total * (1 - 2.0**-23)
    for vertex in range(most.size):
        for arc in range(indptr[vertex], indptr[vertex + 1]):
            loads[arc] = abs(flow[arc]) * min(shares[vertex], shares[indices[arc]])


def wide_direction(program: Program, vectors: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Return u = C²·g, for a Gaussian g and the vectors' covariance C, in O(n·d) time.

    The oracle needs a wide gap σ between sources and sinks, and would draw again until it had one.
    """
    masses = program.masses.astype(np.float32)
    direction = rng.standard_normal(vectors.shape[1:], np.float32)
    for _ in range(WIDENINGS):
        scores = dot(vectors, direction)
        scores -= dot(masses, scores) / program.n
        widened = dot(masses * scores, vectors)
        if length := norm(widened):
            direction = widened / np.float32(length)
    return direction


class FlowOracle:
    """Maximum flows (`theorem:max-flow-linear-time`) whose minimum cuts go to `consider`."""

    def __init__(self, program: Program, consider: Consider) -> None:
        self.program = program
        self._consider = consider
        #: The mass of the sources, and of the sinks.
        self._ends = [min(least, TERMINAL_SHARE * program.n) for least in program.least]

    def terminals(self, scores: np.ndarray, sought: float) -> np.ndarray:
        """Make the lowest `scores` sources and the highest sinks; each offer capacity·sought."""
        program = self.program
        order = rising_order(scores)
        masses = program.masses[order]
        above = np.cumsum(masses)
        sources = max(self._ends[0], masses[0])
        sinks = max(self._ends[1], masses[-1])
        offered = np.clip(sources - (above - masses), 0, masses) / sources
        taken = np.clip(above - (program.n - sinks), 0, masses) / sinks
        terminals = np.empty(program.n)
        terminals[order] = (offered - taken) * (program.settings.capacity * sought)
        return terminals

    def _lacking_side(self, sides: np.ndarray, share: float) -> int | None:
        """Return the side that has less than `share` of the weight that it needs."""
        second = float(dot(self.program.weights, sides))
        for side, weight in enumerate((self.program.n - second, second)):
            if weight < share * self.program.least[side] or not (sides == side).any():
                return side
        return None

    def _grow(self, terminals: np.ndarray) -> np.ndarray:
        self.program.monitor.count("flows_grown")
        self.program.network.grow(terminals)
        return self.program.network.sink_side()

    def cut(self, terminals: np.ndarray, stage: str = "flow") -> list[np.ndarray]:
        """Solve one flow, and offer and return the minimum cuts that are Ω(a)-balanced.

        While α is searched for, it is doubled once if no such cut appears. A cut that would win but
        for its balance has its light side's capacities doubled. Both go on from the same flow.
        """
        program = self.program
        program.budget.check_clock()
        program.monitor.count("flows")
        program.network.solve(terminals)
        sides = program.network.sink_side()
        if program.settings.alpha is None and self._lacking_side(sides, 0.5) is not None:
            terminals = 2 * terminals
            sides = self._grow(terminals)
        cuts = []
        for doublings in range(MAX_DOUBLINGS + 1):
            if self._lacking_side(sides, 0.5) is not None:
                break
            cuts.append(sides)
            light = self._lacking_side(sides, 1 - 1e-9)
            if not self._consider(sides, stage) or light is None or doublings == MAX_DOUBLINGS:
                break
            on_light_side = terminals < 0 if light else terminals > 0
            terminals = np.where(on_light_side, 2 * terminals, terminals)
            sides = self._grow(terminals)
        if cuts:
            program.monitor.count("flow_cuts")
        return cuts

    def _measured(self, links: sparse.csr_array, vectors: np.ndarray, reach: float) -> Routing:
        self.program.budget.charge(links.nnz)
        value = float(self.program.network.absorbed().sum())
        return Routing(links, vertex_lengths(links, vectors), reach, value)

    def routing(self, vectors: np.ndarray, rng: np.random.Generator) -> Routing:
        """Return the last flow as its loads F or as its demands D, whichever are longer in X.

        F joins the ends of each edge by what it carries, and D the ends of each path. So
        D = F − Σ f_p·T_p, which gains only where the paths break the triangle inequality. A few
        random paths tell whether they do. Takes O(m·d) time.
        """
        program = self.program
        network = program.network
        program.budget.check_clock()
        reach = THROUGHPUT * float(np.abs(network.terminals / program.masses).max())
        indptr, indices = network.csr[:2]
        amounts = np.empty(indices.size)
        _fill_loads(indptr, indices, network.flow, reach * program.measure, amounts)
        program.budget.charge(2 * indices.size)
        arrays = amounts, indices.view(np.int32), indptr.view(np.int32)
        loads = self._measured(sparse.csr_array(arrays, (program.n, program.n)), vectors, reach)
        if loads.value == 0:
            return loads
        sinks, shares = weighted_sample(network.absorbed(), SAMPLED_PATHS, rng)
        sources = walk_back(network, sinks, rng)
        if dot(shares, pair_lengths(vectors, sources, sinks)) <= loads.length:
            return loads
        program.monitor.count("flows_as_demands")
        demands = self._measured(pair_terminals(network).matrix(program.n), vectors, reach)
        return max(loads, demands, key=lambda routing: routing.length)


def separates(routing: Routing, alpha: float) -> bool:
    """Whether the flow is long enough to refute X at the level α: 2α or more."""
    return routing.length >= 2 * alpha


def flow_feedback(routing: Routing, kind: str = "flow") -> Feedback | None:
    """Return M = Diag(y) − Laplacian(links), where y_i is half of vertex i's share of their length.

    So α = Σy is the highest level at which M separates, and the step keeps the vectors flatter
    than y_i = α/n would.
    """
    if routing.length <= 0:
        return None
    width = 2 * routing.reach
    return Feedback(
        kind, routing.length / 2, width, routing.lengths / 2, links=routing.links, routed=True
    )
