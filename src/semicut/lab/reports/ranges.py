"""Where the paper's theorems apply, taking their hidden constants as 1."""

import pandas as pd

from semicut.lab.config.compose import eta_threshold, p_min_threshold
from semicut.lab.reports.data import having


def _rounded(ratios: pd.Series) -> pd.Series:
    """Three digits make the threshold itself exactly 1, and equal multiples equal."""
    return ratios.map(lambda ratio: float(f"{ratio:.3g}"))


def eta_over_threshold(frame: pd.DataFrame) -> pd.Series:
    """Return each planted run's η over the least of Theorem 1.2."""
    keys = ["model.n", "model.a", "model.degree_across", "model.eta"]
    n, a, across, eta = (column for _, column in frame.reindex(columns=keys).astype(float).items())
    return _rounded(eta.fillna(across / (2 * a * (1 - a) * n)) / n.map(eta_threshold))


def p_min_over_threshold(frame: pd.DataFrame) -> pd.Series:
    return _rounded(frame["model.p_min"] / frame["model.n"].map(p_min_threshold))


def range_note(frame: pd.DataFrame) -> str:
    """Say how the runs lie to Theorem 1.2's range, for figures that have no axis to shade."""
    ratios = eta_over_threshold(having(frame, "model.a")).dropna()
    if ratios.empty:
        return ""
    where = "none" if ratios.max() < 1 else "all" if ratios.min() >= 1 else "some"
    least, greatest = f"{ratios.min():.2g}", f"{ratios.max():.2g}"
    span = least if least == greatest else f"{least} to {greatest}"
    return f"Theorem 1.2 applies to {where} of these graphs: η is {span} times its threshold."
