"""How the hot loops are compiled."""

import hashlib
import logging
import re
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[1]
_OPTIONS = {"error_model": "numpy", "_nrt": False}


def kernel(function: _Function) -> _Function:
    """Compile a loop: cached on disk, and run without the GIL.

    A kernel cannot allocate; its caller hands it every array. In return numba counts no
    references, which would otherwise cost more than the arithmetic.
    """
    # numba files its cache by this name, and would miss a change to a step from another module.
    function.__qualname__ += f"_{_digest_with_imports(function.__module__)}"
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    try:
        if not numba.config.DISABLE_JIT:
            dispatcher.enable_caching()
    except RuntimeError:  # There is no folder that this user may write.
        _warn_of_no_cache()
    return cast(_Function, dispatcher)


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
def _warn_of_no_cache() -> None:
    logging.getLogger("crowdpath").warning(
        "crowdpath cannot keep its compiled code, so every start is slow: "
        "set NUMBA_CACHE_DIR to a folder that this user can write"
    )


@cache
def _digest_with_imports(module: str) -> str:
    """Of a module's source, and that of each module with compiled code that it draws on."""
    path = _PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py")
    source = path.read_bytes() if path.is_file() else b""
    if b"crowdmodel.kernels" not in source:
        return ""
    imports = re.findall(r"^from (crowdmodel\S*) import (\([^)]*|.*)", source.decode(), re.M)
    # An imported name may be a module itself.
    inner = [f"{outer}.{name}" for outer, names in imports for name in re.findall(r"\w+", names)]
    digests = "".join(map(_digest_with_imports, [*dict(imports), *inner]))
    helpers = b"".join(each.read_bytes() for each in sorted(Path(__file__).parent.glob("*.py")))
    return hashlib.sha256(source + helpers + digests.encode()).hexdigest()[:8]
