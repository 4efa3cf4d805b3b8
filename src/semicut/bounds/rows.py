"""Arithmetic on whole rows of an embedding, as single vector instructions.

Numba will not vectorise a sum without `fastmath`, nor a scatter that may alias, and these two
operations are most of the time spent on a bound.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic

#: An embedding is a C-ordered float32 array with this many columns.
RANK = 16
_ROW = ir.VectorType(ir.FloatType(), RANK)


def aligned_rows(n: int) -> np.ndarray:
    """Return an empty embedding whose rows each fill one cache line and straddle no two."""
    space = np.empty((n + 1) * RANK, np.float32)
    first = -space.ctypes.data % (RANK * space.itemsize) // space.itemsize
    return space[first : first + n * RANK].reshape(n, RANK)


def _address(context: Any, builder: Any, signature: Any, values: Any, array: int, row: int) -> Any:
    data = context.make_array(signature.args[array])(context, builder, values[array]).data
    index = context.cast(builder, values[row], signature.args[row], types.intp)
    return builder.gep(builder.bitcast(data, _ROW.as_pointer()), [index])


def _difference(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    addresses = [_address(context, builder, signature, values, 0, row) for row in (1, 2)]
    return builder.fsub(*(builder.load(address, align=4, typ=_ROW) for address in addresses))


def _shuffled(builder: Any, row: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(row, row, ir.Constant(ir.VectorType(ir.IntType(32), RANK), lanes))


@intrinsic
def _distance(_context: Any, vectors: Any, tail: Any, head: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        difference = _difference(context, builder, signature, values)
        row, half = builder.fmul(difference, difference), RANK // 2
        while half:
            row = builder.fadd(row, _shuffled(builder, row, [lane ^ half for lane in range(RANK)]))
            half //= 2
        return builder.extract_element(row, ir.IntType(32)(0))

    return types.float32(vectors, tail, head), generate


@intrinsic
def _pull(_context: Any, vectors: Any, tail: Any, head: Any, weight: Any, forces: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        scalar = context.cast(builder, values[3], signature.args[3], types.float32)
        row = builder.insert_element(ir.Constant(_ROW, None), scalar, ir.IntType(32)(0))
        difference = _difference(context, builder, signature, values)
        force = builder.fmul(difference, _shuffled(builder, row, [0] * RANK))
        for end, combine in ((1, builder.fadd), (2, builder.fsub)):
            address = _address(context, builder, signature, values, 4, end)
            builder.store(combine(builder.load(address, align=4, typ=_ROW), force), address, 4)
        return context.get_dummy_value()

    return types.none(vectors, tail, head, weight, forces), generate


def _plain_distance(vectors: np.ndarray, tail: int, head: int) -> float:
    return float(np.square(vectors[tail] - vectors[head]).sum())


def _plain_pull(vectors: np.ndarray, tail: int, head: int, weight: float, forces: Any) -> None:
    force = weight * (vectors[tail] - vectors[head])
    forces[tail] += force
    forces[head] -= force


_INTERPRETED = numba.config.DISABLE_JIT  # type: ignore[attr-defined]
#: `distance(vectors, tail, head)` is the squared distance between two rows.
distance: Any = _plain_distance if _INTERPRETED else _distance
#: `pull(vectors, tail, head, weight, forces)` adds one edge's share of Laplacian·vectors.
pull: Any = _plain_pull if _INTERPRETED else _pull
