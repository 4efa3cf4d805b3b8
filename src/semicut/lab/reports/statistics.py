"""The few statistics that findings rest on."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

_MOST_DECIMALS = 8
#: Every method reads each edge, so a lower exponent shows only its fixed costs.
_LEAST_EXPONENT = 0.95
#: A quantity counts as constant if its exponent is surely this near to 0.
_FLAT = 0.05


class Estimate(NamedTuple):
    """A value with its 95% confidence interval, which one observation leaves NaN."""

    value: float
    low: float = math.nan
    high: float = math.nan

    def __str__(self) -> str:
        """Give enough decimals that an end which is not 0 or 1 does not look it."""
        ends = [end for end in self[1:] if round(end, _MOST_DECIMALS) not in (0, 1)]
        decimals = 2
        while any(round(end, decimals) in (0, 1) for end in ends):
            decimals += 1
        value, low, high = (f"{number:.{decimals}f}" for number in self)
        return value if math.isnan(self.low) else f"{value} (95% interval {low} to {high})"


def mean_of(values: ArrayLike, geometric: bool = False) -> Estimate:
    """Return the mean of the finite values, or the geometric mean of the positive ones."""
    array = np.asarray(values, dtype=float)
    if geometric:
        return Estimate(*np.exp(np.minimum(mean_of(np.log(array[array > 0])), 700)).tolist())
    array = array[np.isfinite(array)]
    if array.size < 2:
        return Estimate(float(array[0]) if array.size else math.nan)
    margin = stdtrit(array.size - 1, 0.975) * array.std(ddof=1) / math.sqrt(array.size)
    return Estimate(*(array.mean() + np.array([0, -margin, margin])).tolist())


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
    margin = float(stdtrit(x.size - 2, 0.975)) * error
    return Estimate(slope, slope - margin, slope + margin)


def near_linear_exponent(least: float, most: float) -> float:
    """Return the exponent of m·ln²m between two sizes: the most that counts as near-linear."""
    return 1 + 2 * math.log(math.log(most) / math.log(least)) / math.log(most / least)


def growth_verdict(exponent: Estimate, least: float, most: float, cost: bool) -> str:
    """Judge the exponent of a `cost` against near-linear growth, and any other against none."""
    if not cost:
        if max(-exponent.low, exponent.high) <= _FLAT:
            return "constant"
        return "growing" if exponent.low > 0 else "falling" if exponent.high < 0 else "undecided"
    if most < 10 * least or least < 3:
        return "too narrow a range"
    if exponent.high <= (allowed := near_linear_exponent(least, most)):
        return "fixed costs dominate" if exponent.high < _LEAST_EXPONENT else "near-linear"
    return "not near-linear" if exponent.low > allowed else "undecided"
