"""Feedback from vertex sequences that break the triangle inequality."""

import numpy as np

from semicut.flow.pairing import Pairs
from semicut.paper.geometry import pair_lengths
from semicut.paper.program import Feedback, Program

Ends = tuple[np.ndarray, np.ndarray]


def path_feedback(
    program: Program, vectors: np.ndarray, kind: str, alpha: float, hops: Ends, ends: Ends
) -> Feedback | None:
    """Return M = (α/n)·I + f·ΣT_p for sequences p with these `hops` and these `ends`.

    T_p is the Laplacian of p's hops less that of its two ends, and f = 2α/Σ violation. No cut makes
    T_p negative, so hops need not be edges. Returns None unless the ends are longer than the hops.
    """
    violation = float(pair_lengths(vectors, *ends).sum() - pair_lengths(vectors, *hops).sum())
    if not violation > 0:
        return None
    signs = np.repeat([-1.0, 1.0], [hops[0].size, ends[0].size])
    tails, heads = map(np.concatenate, zip(hops, ends, strict=True))
    links = Pairs(tails, heads, signs * (2 * alpha / violation)).matrix(program.n)
    reach = float((abs(links).sum(axis=1) / program.measure).max())
    level = alpha / program.n
    return Feedback(kind, alpha, level + 2 * reach, level * program.measure, links=links)
