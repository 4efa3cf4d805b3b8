"""The slow algorithm of Makarychev, Makarychev and Vijayaraghavan, on an exact SDP.

It is what the paper speeds up. For δ = 1/4, 1/8 and so on, it solves the full SDP, carves out the
heavy vertices and deletes the long edges. Then it cuts what is left by the flow rounding of Arora
and Kale, and packs all pieces. That one cut is the answer.
"""

import contextlib
import math
import warnings
from typing import Any

import numpy as np
from scipy import sparse

from semicut.errors import InputError
from semicut.flow.pairing import Pairs
from semicut.flow.push_relabel import Network
from semicut.graph import Graph, Limits, crossing_weight, from_edges
from semicut.graph.connectivity import linked_groups
from semicut.paper.budget import Budget
from semicut.paper.geometry import spaced_out, unit_rows
from semicut.paper.program import Program
from semicut.paper.settings import PaperSettings
from semicut.runtime.monitor import Monitor

MAX_VERTICES = 128
#: The scale of each round, as a squared distance.
DELTAS = (0.25, 0.125, 0.0625)
#: A triangle inequality is added to the SDP once it is violated by this much.
TRIANGLE_TOLERANCE = 0.01
MAX_SOLVES = 12
#: The Gaussian directions along which the remainder is rounded.
DIRECTIONS = 12
_SCS_INTERRUPTED = -5


def _cvxpy() -> Any:
    try:
        import cvxpy
    except ImportError:
        raise InputError("the method mmv needs cvxpy: pip install 'semicut[exact]'") from None
    return cvxpy


def _violated_triangles(gram: np.ndarray) -> np.ndarray:
    """Return, for each pair (i, k) with a shortcut, the row (i, j, k) of its best one."""
    lengths = 2 - 2 * gram
    detours = lengths[:, :, None] + lengths[None, :, :]
    firsts, lasts = np.nonzero(np.triu(lengths - detours.min(axis=1) > TRIANGLE_TOLERANCE))
    return np.column_stack([firsts, detours[firsts, :, lasts].argmin(axis=1), lasts])


def _triangle_rows(triangles: np.ndarray, n: int) -> sparse.csr_array:
    """Return the matrix that maps the flattened X to X_ij + X_jk - X_ik, which is at most 1."""
    columns = triangles[:, [0, 1, 0]] * n + triangles[:, [1, 2, 2]]
    entries = np.tile([1.0, 1.0, -1.0], len(triangles)), columns.ravel()
    return sparse.csr_array((*entries, 3 * np.arange(len(triangles) + 1)), (len(triangles), n * n))


def _run_scs(problem: Any, seconds: float) -> None:
    """Give the variables of `problem` their values, however inaccurate, if SCS finds any."""
    options: dict[str, float] = {"eps": 1e-3, "max_iters": 2500}
    if math.isfinite(seconds):
        options["time_limit_secs"] = max(seconds, 1e-3)
    data, chain, inverse = problem.get_problem_data("SCS")
    answer = chain.solve_via_data(problem, data, solver_opts=options)
    # SCS catches Ctrl-C, and `problem.solve` would report it as any other failure.
    if answer["info"]["status_val"] == _SCS_INTERRUPTED:
        raise KeyboardInterrupt
    with warnings.catch_warnings(), contextlib.suppress(_cvxpy().SolverError):
        warnings.simplefilter("ignore")
        problem.unpack_results(answer, chain, inverse)


def solve_sdp(program: Program, edges: Pairs) -> np.ndarray | None:
    """Return optimal unit vectors for these `edges`, adding triangle inequalities as needed.

    At the time limit it returns the last solution that it has, if any.
    """
    cvxpy, n, monitor = _cvxpy(), program.n, program.budget.monitor
    costs = np.zeros((n, n))
    costs[edges.tails, edges.heads] = edges.amounts / edges.amounts.mean()
    matrix, shares = cvxpy.Variable((n, n), PSD=True), program.weights / n
    objective = cvxpy.Maximize(cvxpy.sum(cvxpy.multiply(costs, matrix)))
    balance = cvxpy.sum(cvxpy.multiply(n * np.outer(shares, shares), matrix))
    fixed = [cvxpy.diag(matrix) == 1, balance <= n - program.least_spread / n]
    triangles, gram = np.empty((0, 3), np.intp), None
    for _ in range(MAX_SOLVES):
        if monitor.expired():
            break
        added = (
            [_triangle_rows(triangles, n) @ cvxpy.vec(matrix, "F") <= 1] if triangles.size else []
        )
        _run_scs(cvxpy.Problem(objective, fixed + added), monitor.remaining())
        if matrix.value is None:
            break
        gram = matrix.value
        monitor.count("sdp_solves")
        if not (violated := _violated_triangles(gram)).size:
            break
        triangles = np.unique(np.concatenate([triangles, violated]), axis=0)
    if gram is None:
        return None
    values, vectors = np.linalg.eigh(gram)
    return unit_rows(vectors * np.sqrt(np.maximum(values, 0)))


def _lengths(vectors: np.ndarray) -> np.ndarray:
    return ((vectors[:, None] - vectors) ** 2).sum(axis=2)


def carve_heavy(
    program: Program,
    vectors: np.ndarray,
    active: np.ndarray,
    delta: float,
    rng: np.random.Generator,
) -> np.ndarray:
    """Return each vertex's new piece, named by a heavy vertex, or -1.

    Heavy vertices within 4δ are linked. A narrow group is carved out whole with its
    r-neighbourhood, and a wide one as r-balls around vertices that lie far apart.
    """
    n = program.n
    lengths = _lengths(vectors)
    pieces, left = np.full(n, -1), active.copy()
    enough = max(delta**2 * n, 1.5)
    while (
        heavy := np.flatnonzero(left & ((lengths <= delta) @ (program.masses * left) >= enough))
    ).size:
        program.budget.monitor.count("heavy_vertices", heavy.size)
        groups = linked_groups(heavy.size, *np.nonzero(lengths[np.ix_(heavy, heavy)] <= 4 * delta))
        radius = rng.uniform(delta, 2 * delta)
        for group in np.unique(groups):
            members = heavy[groups == group]
            narrow = lengths[np.ix_(members, members)].max() <= min(program.least) / n
            cores = [members] if narrow else members[spaced_out(vectors[members], 4 * delta), None]
            for core in cores:
                ball = left & (lengths[core].min(axis=0) <= radius)
                pieces[ball], left[ball] = core[0], False
                program.budget.monitor.count("carved_pieces")
    return pieces


def flow_rounding(
    graph: Graph, vectors: np.ndarray, rng: np.random.Generator, monitor: Monitor
) -> np.ndarray:
    """Return the lightest minimum cut between the two outer quarters of Gaussian projections."""
    network = Network(graph.csr, monitor.visit)
    quarter = max(graph.n // 4, 1)
    cuts = []
    for _ in range(DIRECTIONS):
        order = np.argsort(vectors @ rng.standard_normal(vectors.shape[1]), kind="stable")
        terminals = np.zeros(graph.n)
        # No cut is worth a terminal's capacity, so each keeps the two quarters apart.
        terminals[order[:quarter]] = graph.degrees.sum() + 1
        terminals[order[-quarter:]] = -graph.degrees.sum() - 1
        monitor.count("flows")
        network.solve(terminals)
        cuts.append(network.sink_side())
    return min(cuts, key=lambda sides: crossing_weight(graph.csr, sides))


def pack_by_weight(weights: np.ndarray, pieces: np.ndarray, limits: Limits) -> np.ndarray:
    """Put each piece, heaviest first, on the side with more room. The edges play no part."""
    totals = np.bincount(pieces, weights)
    room = np.array(limits, float)
    sides = np.zeros(totals.size, np.uint8)
    for piece in np.argsort(-totals, kind="stable"):
        sides[piece] = room.argmax()
        room[sides[piece]] -= totals[piece]
    return sides[pieces]


def mmv_cut(
    graph: Graph, limits: Limits, rng: np.random.Generator, monitor: Monitor
) -> tuple[np.ndarray, str]:
    """Return sides, which may exceed tight limits, and the last step that parted any vertices.

    That is `components`, `heavy_removal` (with the long edges) or `flow`.

    Raises
    ------
    InputError
        If the graph has more than `MAX_VERTICES` vertices, or cvxpy is missing.
    """
    if graph.n > MAX_VERTICES:
        raise InputError(
            f"the method mmv solves a dense SDP and takes up to {MAX_VERTICES} vertices, "
            f"not {graph.n:,}; use paper or semicut"
        )
    _cvxpy()
    n = graph.n
    program = Program(graph, limits, PaperSettings(), Budget(monitor))
    edges = program.edges
    carved = np.full(n, -1)
    vectors = np.eye(n)
    stage = "components"
    for delta in DELTAS:
        if not edges.tails.size or (solved := solve_sdp(program, edges)) is None:
            break
        vectors = solved
        stage = "heavy_removal"
        monitor.count("rounds")
        monitor.report("mmv")
        carved = np.maximum(carved, carve_heavy(program, vectors, carved < 0, delta, rng))
        tails, heads, _ = edges
        kept = (_lengths(vectors)[tails, heads] < delta) & (carved[tails] < 0) & (carved[heads] < 0)
        edges = Pairs(*(column[kept] for column in edges))

    pieces = np.where(carved < 0, linked_groups(n, *edges[:2]), n + carved)
    totals = np.bincount(pieces, graph.vertex_weights)
    rest = np.flatnonzero((pieces == totals.argmax()) & (carved < 0))
    if totals.max() > max(limits) and rest.size > 1:
        stage = "flow"
        surviving = from_edges(n, *edges, undirected=True).subgraph(rest)
        pieces[rest[flow_rounding(surviving, vectors[rest], rng, monitor) == 1]] = 2 * n
    return pack_by_weight(graph.vertex_weights, pieces, limits), stage
