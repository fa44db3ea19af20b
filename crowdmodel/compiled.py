"""How the hot loops are compiled."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a loop: cached on disk, and run without the GIL.

    A kernel cannot allocate; its caller hands it every array. In return numba counts no
    references, which would otherwise cost more than the arithmetic.
    """
    compile_ = numba.njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
    return cast(_Function, compile_(function))


def fixed_kernel(function: _Function) -> _Function:
    """A kernel whose arguments always have the types and layouts of the first call's.

    It is not told apart by type again, which takes numba longer than a short search does.
    """
    dispatcher: Any = kernel(function)
    compiled = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal compiled
        compiled = compiled or dispatcher.compile(tuple(map(numba.typeof, arguments)))
        return compiled(*arguments)

    return cast(_Function, call)


def inlined(function: _Function) -> _Function:
    """Compile a small step into each kernel that calls it."""
    compile_ = numba.njit(
        error_model="numpy",
        _nrt=False,
        forceinline=True,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
    )
    return cast(_Function, compile_(function))
