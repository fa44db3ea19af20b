"""How the hot loops are compiled."""

from collections.abc import Callable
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


def inlined(function: _Function) -> _Function:
    """Compile a small step into each kernel that calls it."""
    compile_ = numba.njit(cache=True, error_model="numpy", _nrt=False, forceinline=True)
    return cast(_Function, compile_(function))
