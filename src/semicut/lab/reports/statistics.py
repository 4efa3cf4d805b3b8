"""The few statistics that findings rest on."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

#: A smaller change in the cut counts as none.
_NOTICEABLE = 0.001
_MOST_DECIMALS = 8


class Estimate(NamedTuple):
    """A value with its 95% confidence interval."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        value, low, high = self.texts()
        return f"{value} (95% interval {low} to {high})"

    def texts(self) -> list[str]:
        """Give enough decimals that an end which is not 0 or 1 does not look it."""
        ends = [end for end in (self.low, self.high) if round(end, _MOST_DECIMALS) not in (0, 1)]
        decimals = 2
        while any(round(end, decimals) in (0, 1) for end in ends):
            decimals += 1
        return [f"{number:.{decimals}f}" for number in self]


def _student(freedom: int) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(freedom, 0.975))


def fit_exponent(sizes: ArrayLike, costs: ArrayLike) -> Estimate | None:
    """Fit cost = c·size^k by least squares on logarithms; None with under three points.

    Examples
    --------
    >>> print(fit_exponent([10, 100, 1000], [3e2, 3e4, 3e6]))
    2.00 (95% interval 2.00 to 2.00)
    """
    points = np.array([sizes, costs], dtype=float)
    x, y = np.log(points[:, (points > 0).all(axis=0)])
    if x.size < 3 or np.ptp(x) == 0:
        return None
    x, y = x - x.mean(), y - y.mean()
    slope = float(x @ y / (x @ x))
    error = math.sqrt(np.sum((y - slope * x) ** 2) / (x.size - 2) / (x @ x))
    margin = _student(x.size - 2) * error
    return Estimate(slope, slope - margin, slope + margin)


def near_linear_exponent(least: float, most: float) -> float:
    """Return the exponent of m·ln²m between two sizes: the most that counts as near-linear."""
    return 1 + 2 * math.log(math.log(most) / math.log(least)) / math.log(most / least)


def verdict(exponent: Estimate, allowed: float) -> str:
    if exponent.high <= allowed:
        return "near-linear"
    return "not near-linear" if exponent.low > allowed else "undecided"


def geometric_mean(values: ArrayLike) -> float:
    """Return the geometric mean of the positive, finite values; NaN if there is none."""
    array = np.asarray(values, dtype=float)
    array = array[np.isfinite(array) & (array > 0)]
    return float(np.exp(np.log(array).mean())) if array.size else math.nan


def paired_ratio(frame: pd.DataFrame, base: pd.DataFrame, metric: str) -> Estimate | None:
    """Return the geometric mean of `frame` over `base`, run by run on the same graph and seed."""
    first, second = (each.groupby(["graph_hash", "seed"])[metric].first() for each in (frame, base))
    return mean_ratio(first / second)


def mean_difference(values: ArrayLike) -> Estimate | None:
    """Return the mean of the finite values; None with under two."""
    array = np.asarray(values, dtype=float)
    array = array[np.isfinite(array)]
    if array.size < 2:
        return None
    margin = _student(array.size - 1) * array.std(ddof=1) / math.sqrt(array.size)
    return Estimate(*(array.mean() + np.array([0, -margin, margin])).tolist())


def mean_ratio(values: ArrayLike) -> Estimate | None:
    """Return the geometric mean of the positive, finite values; None with under two."""
    ratios = np.asarray(values, dtype=float)
    logs = mean_difference(np.log(ratios[ratios > 0]))
    return logs and Estimate(*np.exp(logs).tolist())


def effect(cut: Estimate) -> str:
    """Say what a ratio of cuts shows."""
    if cut.low > 1 and cut.value > 1 + _NOTICEABLE:
        return "worse"
    if cut.high < 1 and cut.value < 1 - _NOTICEABLE:
        return "better"
    return "not measurably different"
