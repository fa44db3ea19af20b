"""Runs another party's parser in a process of its own, under a limit of time and of memory.

A small file can make a geometry kernel crash, or work without end. That then costs one message.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, cast

from crowdmodel.errors import InvalidInputError, LimitExceededError
from loaders.files.archives import MEGABYTE
from loaders.files.child_process import TooLargeError, UnreadableError
from loaders.notes import printable

MAX_MEMORY = 4096 * MEGABYTE
MAX_SECONDS = 60
MAX_SECONDS_PER_MEGABYTE = 20
"""On top of `MAX_SECONDS`."""

_CHILD = "from loaders.files.child_process import main; main()"

Content = TypeVar("Content", str, bytes)
T = TypeVar("T")


def parse_in_isolation(parse: Callable[[Content], T], content: Content, place: str) -> T:
    """`parse` is a module's function, and says what is wrong by raising `UnreadableError`."""
    seconds = MAX_SECONDS + MAX_SECONDS_PER_MEGABYTE * len(content) / MEGABYTE
    # The child imports from where we did, and never from the working folder, which may be a plan's.
    path = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
    settings = {"PYTHONPATH": os.pathsep.join(path), "OPENBLAS_NUM_THREADS": "1"}
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", _CHILD, str(MAX_MEMORY)],
            input=pickle.dumps((parse, (content,))),
            capture_output=True,
            timeout=seconds,
            env=os.environ | settings,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise LimitExceededError(
            f"{place} takes longer to read than the limit of {seconds:.0f} s for its size"
        ) from None
    if child.returncode:
        last_words = child.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
        cause = printable(last_words) or f"status {child.returncode}"
        raise InvalidInputError(f"{place} is damaged: the library that reads it failed ({cause})")
    result = pickle.loads(child.stdout)
    if isinstance(result, MemoryError):
        raise LimitExceededError(
            f"{place} needs more memory than the limit of {MAX_MEMORY // MEGABYTE:,} MB"
        )
    if isinstance(result, UnreadableError):
        kind = LimitExceededError if isinstance(result, TooLargeError) else InvalidInputError
        raise kind(f"{place} {printable(str(result))}")
    return cast(T, result)
