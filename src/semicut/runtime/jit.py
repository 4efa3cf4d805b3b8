"""The one way to compile a kernel, and the few primitives that kernels share."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from semicut.runtime.cache import cache_for

#: Casts for kernels, where mypy cannot know that numba treats the results as plain integers.
signed: Any = np.int64
unsigned: Any = np.uint64
# Its stubs omit the options used here.
_njit: Any = numba.njit


def kernel(function: Callable[..., Any]) -> Any:
    """Compile `function` on first call, cached on disk, releasing the GIL while it runs."""
    compiled = _njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    if compiled is not function:
        compiled._cache = cache_for(function)
    return compiled


def subroutine(function: Callable[..., Any]) -> Any:
    """Compile a part of one kernel with its caller, which spares optimising it twice."""
    return _njit(error_model="numpy", inline="always")(function)


def inline(function: Callable[..., Any]) -> Any:
    """Compile a small helper of kernels, for LLVM to inline.

    The helper may not allocate or return arrays: it is built without reference counting,
    which would otherwise cost more than its body.
    """
    return _njit(
        error_model="numpy",
        forceinline=True,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        _nrt=False,
    )(function)


@intrinsic
def _prefetch(_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        view = context.make_array(signature.args[0])(context, builder, arguments[0])
        offset = context.cast(builder, arguments[1], signature.args[1], types.intp)
        address = builder.bitcast(builder.gep(view.data, [offset]), cgutils.voidptr_t)
        word = ir.IntType(32)
        hint = cgutils.get_or_insert_function(
            builder.module,
            ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word]),
            "llvm.prefetch.p0",
        )
        builder.call(hint, [address, word(0), word(3), word(1)])
        return context.get_dummy_value()

    return types.none(array, index), generate


def _ignore_hint(array: Any, index: Any) -> None:
    """Interpreted kernels have no use for a cache hint."""


#: `prefetch(array, flat_index)` asks the processor to load an element soon.
prefetch: Any = _ignore_hint if numba.config.DISABLE_JIT else _prefetch  # type: ignore[attr-defined]


@inline
def next_random(state: int) -> int:
    """Step a 48-bit congruential generator. Only its high bits are well mixed."""
    # Split so that no product overflows, which interpreted kernels would warn about.
    low = (state & 0xFFFFFF) * 0x5DEECE66D
    high = ((state >> 24) * 0xECE66D) & 0xFFFFFF
    return (low + (high << 24) + 11) & 0xFFFFFFFFFFFF


@inline
def random_below(state: int, bound: int) -> int:
    """Turn a state of `next_random` into a whole number below `bound`."""
    return ((state >> 17) * bound) >> 31


def kernel_seed(rng: np.random.Generator) -> int:
    """Draw a first state for `next_random`."""
    return int(rng.random() * 2**48)
