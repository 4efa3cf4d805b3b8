"""Eight floats in one register, for kernels that add up short vectors.

Numba does not vectorise across a row of eight, so these few operations are written in LLVM's
portable vector types. Interpreted kernels get NumPy arrays with the same behaviour.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, register_model

RANK = 8
_FLOATS = ir.VectorType(ir.FloatType(), RANK)
_WORDS = ir.VectorType(ir.IntType(32), RANK)
_INTERPRETED = numba.config.DISABLE_JIT  # type: ignore[attr-defined]


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


def _unless_interpreted(plain: Callable[..., Any]) -> Callable[[Any], Any]:
    return lambda compiled: plain if _INTERPRETED else intrinsic(compiled)


def _row_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table_type = signature.args[0]
    table = context.make_array(table_type)(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    address = builder.gep(table.data, [builder.mul(row, row.type(RANK))])
    row_type = ir.VectorType(context.get_data_type(table_type.dtype), RANK)
    return builder.bitcast(address, row_type.as_pointer())


@_unless_interpreted(lambda: np.zeros(RANK, dtype=np.float32))
def zero(_context: Any) -> Any:
    return _LANES(), lambda *_: ir.Constant(_FLOATS, [0.0] * RANK)


@_unless_interpreted(lambda table, row: table[row].astype(np.float32))
def load(_context: Any, table: Any, row: Any) -> Any:
    """Read a row of a contiguous float32 or int8 table."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = builder.load(_row_pointer(context, builder, signature, arguments), align=1)
        return value if table.dtype == types.float32 else builder.sitofp(value, _FLOATS)

    return _LANES(table, row), generate


def _plain_store(table: np.ndarray, row: int, lanes: np.ndarray) -> None:
    table[row] = lanes if table.dtype == np.float32 else np.rint(lanes)


@_unless_interpreted(_plain_store)
def store(_context: Any, table: Any, row: Any, lanes: Any) -> Any:
    """Write a row; an int8 table rounds to the nearest."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer, value = _row_pointer(context, builder, signature, arguments), arguments[2]
        if table.dtype != types.float32:
            nearest = cgutils.get_or_insert_function(
                builder.module, ir.FunctionType(_FLOATS, [_FLOATS]), f"llvm.rint.v{RANK}f32"
            )
            value = builder.call(nearest, [value])
            value = builder.trunc(builder.fptosi(value, _WORDS), ir.VectorType(ir.IntType(8), RANK))
        builder.store(value, pointer, align=1)
        return context.get_dummy_value()

    return types.none(table, row, lanes), generate


@_unless_interpreted(lambda base, factor, lanes: base + np.float32(factor) * lanes)
def add_scaled(_context: Any, base: Any, factor: Any, lanes: Any) -> Any:
    """Return base + factor · lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        scalar = context.cast(builder, arguments[1], factor, types.float32)
        single = builder.insert_element(ir.Constant(_FLOATS, None), scalar, ir.IntType(32)(0))
        spread = builder.shuffle_vector(single, single, ir.Constant(_WORDS, [0] * RANK))
        return builder.fadd(arguments[0], builder.fmul(spread, arguments[2]))

    return _LANES(base, factor, lanes), generate


@_unless_interpreted(lambda first, second: first @ second)
def dot(_context: Any, first: Any, second: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = builder.fmul(*arguments)
        for stride in (4, 2, 1):
            partners = ir.Constant(_WORDS, [lane ^ stride for lane in range(RANK)])
            value = builder.fadd(value, builder.shuffle_vector(value, value, partners))
        return builder.extract_element(value, ir.IntType(32)(0))

    return types.float32(first, second), generate
