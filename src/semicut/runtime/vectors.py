"""Eight or sixteen floats in registers, for kernels that add up short vectors.

Numba does not vectorise across a row, so these few operations are written in LLVM's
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
#: A wide row fills a cache line.
WIDE_RANK = 16
_WORD = ir.IntType(32)
_INTERPRETED = numba.config.DISABLE_JIT  # type: ignore[attr-defined]


class _LanesType(types.Type):
    def __init__(self, width: int) -> None:
        self.width, self.floats = width, ir.VectorType(ir.FloatType(), width)
        super().__init__(name=f"Lanes{width}")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, numba_type.floats)


def aligned_rows(n: int, width: int = WIDE_RANK) -> np.ndarray:
    """Return an empty float32 table none of whose rows straddles two cache lines."""
    space = np.empty(n * width + WIDE_RANK, np.float32)
    first = -space.ctypes.data % (WIDE_RANK * space.itemsize) // space.itemsize
    return space[first : first + n * width].reshape(n, width)


def _unless_interpreted(plain: Callable[..., Any]) -> Callable[[Any], Any]:
    return lambda compiled: plain if _INTERPRETED else intrinsic(compiled)


def _row_pointer(context: Any, builder: Any, signature: Any, arguments: Any, width: int) -> Any:
    table_type = signature.args[0]
    table = context.make_array(table_type)(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    row_type = ir.VectorType(context.get_data_type(table_type.dtype), width)
    return builder.gep(builder.bitcast(table.data, row_type.as_pointer()), [row])


def _shuffled(builder: Any, value: Any, lanes: list[int]) -> Any:
    order = ir.Constant(ir.VectorType(_WORD, len(lanes)), lanes)
    return builder.shuffle_vector(value, value, order)


@_unless_interpreted(lambda: np.zeros(RANK, dtype=np.float32))
def zero(_context: Any) -> Any:
    return _LanesType(RANK)(), lambda *_: ir.Constant(_LanesType(RANK).floats, [0.0] * RANK)


def _plain_load(table: np.ndarray, row: int) -> np.ndarray:
    return table[row].astype(np.float32)


def _loader(lanes: _LanesType) -> Any:
    @_unless_interpreted(lambda table, row: _plain_load(table.reshape(-1, lanes.width), row))
    def load(_context: Any, table: Any, row: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            pointer = _row_pointer(context, builder, signature, arguments, lanes.width)
            value = builder.load(pointer, align=1)
            return value if table.dtype == types.float32 else builder.sitofp(value, lanes.floats)

        return lanes(table, row), generate

    return load


#: `load(table, row)` reads a row of a contiguous float32 or int8 table.
#: A wider table counts as several rows to each of its own.
load, load_wide = _loader(_LanesType(RANK)), _loader(_LanesType(WIDE_RANK))


def _plain_store(table: np.ndarray, row: int, lanes: np.ndarray) -> None:
    table.reshape(-1, lanes.size)[row] = lanes if table.dtype == np.float32 else np.rint(lanes)


@_unless_interpreted(_plain_store)
def store(_context: Any, table: Any, row: Any, lanes: Any) -> Any:
    """Write a row; an int8 table rounds to the nearest."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value, floats, width = arguments[2], lanes.floats, lanes.width
        pointer = _row_pointer(context, builder, signature, arguments, width)
        if table.dtype != types.float32:
            nearest = cgutils.get_or_insert_function(
                builder.module, ir.FunctionType(floats, [floats]), f"llvm.rint.v{width}f32"
            )
            value = builder.fptosi(builder.call(nearest, [value]), ir.VectorType(_WORD, width))
            value = builder.trunc(value, ir.VectorType(ir.IntType(8), width))
        builder.store(value, pointer, align=1)
        return context.get_dummy_value()

    return types.none(table, row, lanes), generate


@_unless_interpreted(lambda base, factor, lanes: base + np.float32(factor) * lanes)
def add_scaled(_context: Any, base: Any, factor: Any, lanes: Any) -> Any:
    """Return base + factor · lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        scalar = context.cast(builder, arguments[1], factor, types.float32)
        single = builder.insert_element(ir.Constant(lanes.floats, None), scalar, _WORD(0))
        spread = _shuffled(builder, single, [0] * lanes.width)
        return builder.fadd(arguments[0], builder.fmul(spread, arguments[2]))

    return lanes(base, factor, lanes), generate


@_unless_interpreted(lambda first, second: first @ second)
def dot(_context: Any, first: Any, second: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value, stride = builder.fmul(*arguments), first.width
        while stride := stride // 2:
            partners = [lane ^ stride for lane in range(first.width)]
            value = builder.fadd(value, _shuffled(builder, value, partners))
        return builder.extract_element(value, _WORD(0))

    return types.float32(first, second), generate
