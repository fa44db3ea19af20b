"""How the hot loops are compiled."""

import hashlib
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "_nrt": False}


def kernel(function: _Function) -> _Function:
    """Compile a loop: cached on disk, and run without the GIL.

    A kernel cannot allocate; its caller hands it every array. In return numba counts no
    references, which would otherwise cost more than the arithmetic.
    """
    # numba files its cache by this name, and would miss a change to a step from another module.
    function.__qualname__ += f"_{_digest_of_compiled_modules()}"
    return cast(_Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))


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
    """Compile a small step into each kernel that calls it. Python cannot call it."""
    for_kernels_only = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(_Function, numba.njit(forceinline=True, **for_kernels_only, **_OPTIONS)(function))


@cache
def _digest_of_compiled_modules() -> str:
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    compiled = (text for text in sources if b"crowdmodel.compiled" in text or b"numba" in text)
    return hashlib.sha256(b"".join(compiled)).hexdigest()[:8]
