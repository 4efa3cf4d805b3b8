"""Limited-memory BFGS in single precision, where SciPy's would double the memory traffic."""

from collections import deque
from collections.abc import Callable

import numpy as np
from scipy.linalg.blas import saxpy

from semicut.bounds.levels import Preconditioner

Objective = Callable[[np.ndarray], tuple[float, np.ndarray]]
_MEMORY = 3
_FIRST_STEP = 0.2
_MAX_BACKTRACKS = 8


def _direction(
    gradient: np.ndarray, history: deque, step: float, levels: Preconditioner | None
) -> np.ndarray:
    direction, shares = -gradient, []
    for move, change, curvature in reversed(history):
        shares.append(float(move @ direction) / curvature)
        saxpy(change, direction, a=-shares[-1])
    direction *= np.float32(step)
    if levels:
        levels.apply(direction)
    for (move, change, curvature), share in zip(history, reversed(shares), strict=True):
        saxpy(move, direction, a=share - float(change @ direction) / curvature)
    return direction


def descend(
    objective: Objective,
    point: np.ndarray,
    steps: int,
    expired: Callable[[], bool],
    levels: Preconditioner | None = None,
) -> np.ndarray:
    """Return a point that is no worse, at which `objective` was called last."""
    value, gradient = objective(point)
    history: deque = deque(maxlen=_MEMORY)
    step = _FIRST_STEP
    for _ in range(steps):
        move = _direction(gradient, history, step, levels)
        slope = float(move @ gradient)
        if not slope < -1e-9 * abs(value) or expired():
            break
        for _ in range(_MAX_BACKTRACKS):
            trial = point + move
            trial_value, trial_gradient = objective(trial)
            if trial_value <= value + 1e-4 * slope:
                break
            shrink = -slope / (2 * (trial_value - value - slope))
            shrink = min(0.5, shrink) if shrink > 0.1 else 0.1
            move *= np.float32(shrink)
            slope *= shrink
        else:
            objective(point)
            break
        change = np.subtract(trial_gradient, gradient, out=gradient)
        curvature, stiffness = float(move @ change), float(change @ change)
        if curvature > 0 and stiffness > 0:
            history.append((move, change, curvature))
            step = curvature / (stiffness + (levels.extra_square(change) if levels else 0))
        point, value, gradient = trial, trial_value, trial_gradient
    return point
