"""A hint to the processor, for which numba has no function of its own."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_READ, _KEEP_CLOSE, _DATA = (ir.IntType(32)(flag) for flag in (0, 3, 1))


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        hint = [address, _READ, _KEEP_CLOSE, _DATA]
        signature = ir.FunctionType(ir.VoidType(), [each.type for each in hint])
        builder.call(
            cgutils.get_or_insert_function(builder.module, signature, "llvm.prefetch.p0"), hint
        )

    return types.void(array, types.intp), generate


prefetch = intrinsic(_prefetch)
"""`prefetch(array, flat index)` starts to fetch an element of a C-ordered array into the cache."""
