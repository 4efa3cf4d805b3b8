"""`semicut.balanced_cut`."""

from typing import Any

from semicut.api.partition import Partition, partition
from semicut.errors import UnknownSettingError
from semicut.runtime.trace import ProgressCallback

_CONSTRAINTS = ("parts", "shares", "fixed", "connected", "objective", "initial", "move_cost")


def balanced_cut(
    graph: Any,
    *,
    imbalance: float | None = None,
    balance: float | None = None,
    shortfall: float | None = None,
    method: str = "semicut",
    preset: str = "default",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    certify: bool = False,
    progress: ProgressCallback | None = None,
    refine: bool | None = None,
    **settings: Any,
) -> Partition:
    """Cut a graph into two balanced sides, across as little edge weight as can be found.

    Parameters
    ----------
    graph : Graph, SciPy sparse array or matrix, NumPy matrix, igraph or NetworkX graph
    imbalance : float, default 0.03
        Each side weighs at most (1 + imbalance)·⌈W / 2⌉, where W is the total vertex weight.
    balance : float
        In place of `imbalance`: the lighter side weighs at least min(⌈balance·W⌉, ⌊W / 2⌋).
    shortfall : float
        A floor for each side, as in `partition`. By default the limit already implies it.
    method : {"semicut", "paper", "sherman", "cut_matching", "mmv", "spectral", "random", \
"metis", "kahip", "kaminpar", "mtkahypar"}
    preset : {"fast", "default", "strong"}
        The effort spent on the cut and on the certificate.
    seed, threads : int
        A seed gives the same cut on any number of threads, unless the time limit intervenes.
        By default every core is used, up to eight.
    time_limit : float
        Seconds after which the best cut so far is returned. The peers cannot be stopped.
    certify : bool
        Also prove a lower bound on every cut of this balance.
    progress : callable
        Called now and then with an object that has `stage`, `seconds` and `best`.
    refine : bool
        Whether to improve the cut by local moves; by default only `semicut` does.
    **settings
        The paper's knobs (`kappa`, `d`, `p`, `T`, `epsilon`, `delta`, `alpha`, ...) and
        `additions`, the pipeline's switches (`low_rank_start`, `multilevel`, `paper_loop`), or a
        peer's `mode`. For `paper`, `sherman` and `cut_matching`, `observer` is a function that is
        called with each `Round`.

    Raises
    ------
    InputError
        If the graph or an option cannot be used.
    InfeasibleError
        If no cut that meets the balance was found.

    Examples
    --------
    >>> import numpy as np
    >>> triangles = np.kron(np.eye(2), np.ones((3, 3))) - np.eye(6)
    >>> triangles[2, 3] = triangles[3, 2] = 1
    >>> cut = balanced_cut(triangles)
    >>> cut.value, cut.sizes
    (1.0, (3, 3))
    """
    if name := next((name for name in _CONSTRAINTS if name in settings), None):
        raise UnknownSettingError(f"balanced_cut has no setting {name!r}; use partition", name)
    return partition(
        graph,
        2,
        imbalance=imbalance,
        balance=balance,
        shortfall=shortfall,
        method=method,
        preset=preset,
        seed=seed,
        threads=threads,
        time_limit=time_limit,
        certify=certify,
        progress=progress,
        refine=refine,
        **settings,
    )
