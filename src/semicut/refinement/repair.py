"""Making parts meet their floors and limits: first cheaply, and then at any cost."""

from itertools import islice

import numpy as np

from semicut.errors import InfeasibleError
from semicut.graph import Csr, Limits
from semicut.refinement.balancer import Balancer
from semicut.refinement.bin_packing import fill_empty, repackings, trade
from semicut.refinement.refiner import Context
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL
from semicut.state.constraints import Constraints, describe_miss
from semicut.state.level import prepare
from semicut.state.partition import (
    NONE_FIXED,
    State,
    Task,
    assign,
    pose,
    violation,
)

GREEDY = Balancer(rounds=8)


def repack(task: Task, state: State, context: Context, afresh: bool) -> State:
    """Mend one kind of weight by trades, or else by packing it `afresh`, whatever that cuts."""
    best = state
    for labels in islice(
        repackings(task, state.labels), 1 if task.fixed.size else 4 if afresh else 2
    ):
        GREEDY(task, packed := fill_empty(task, assign(task, labels)), 0, context)
        packed = trade(task, assign(task, packed.labels), context)
        best = min(best, packed, key=lambda each: violation(task, each))
        if not violation(task, best):
            break
    return best


def packing_error(csr: Csr, limits: np.ndarray, hurried: bool = False) -> InfeasibleError:
    total, heaviest = csr.vertex_weights.sum(), csr.vertex_weights.max()
    weights = f"the vertex weights (total {total:.10g}, heaviest {heaviest:.10g})"
    what = f"pack {weights} into {limits.size} parts of at most {limits.max():.10g}"
    if limits.size == 2:
        what = f"split {weights} into sides of at most {limits[0]:.10g} and {limits[1]:.10g}"
    return InfeasibleError(
        f"found no way to {what}; allow more imbalance{' or more time' * hurried}"
    )


def repaired(csr: Csr, wanted: Constraints, labels: np.ndarray, monitor: Monitor) -> np.ndarray:
    """Return a copy of another method's `labels` within the bounds, moving only what it must.

    Raises
    ------
    InfeasibleError
        If no packing of the vertex weights, which are of one kind, was found.
    """
    aimed = pose(
        prepare(csr), csr.vertex_weights[:, None], wanted.floors, wanted.limits, NONE_FIXED
    )
    required = aimed._replace(floors=wanted.least, limits=wanted.most)
    context = Context.on(aimed, True, np.random.default_rng(0), monitor, SERIAL)
    state = fill_empty(aimed, assign(aimed, labels.astype(np.int32)))
    for task in (aimed, required):
        if violation(task, state):
            state = repack(task, state, context, afresh=task is required)
    if state.sizes.min() == 0 or np.any(state.loads > wanted.most):
        raise packing_error(csr, wanted.most[:, 0], monitor.expired())
    if miss := describe_miss(state.loads, wanted.least, wanted.most):
        raise InfeasibleError(
            f"found no way to meet the balance: at best, {miss}; allow more shortfall"
        )
    return state.labels


def rebalance(csr: Csr, sides: np.ndarray, limits: Limits) -> np.ndarray:
    """Do what `repaired` does for two sides."""
    if limits.admit(csr.vertex_weights, sides := sides.astype(np.uint8)):
        return sides
    sides = repaired(csr, Constraints.within(limits), sides, Monitor()).astype(np.uint8)
    # The two checks add up the weights in different orders.
    if not limits.admit(csr.vertex_weights, sides):
        raise packing_error(csr, np.array(limits))
    return sides
