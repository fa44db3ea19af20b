"""The child's side of `isolation`. It imports little, so that the child starts quickly."""

import os
import pickle
import sys


class UnreadableError(Exception):
    """Its message completes "the file ..."."""


class TooLargeError(UnreadableError):
    """It is past a stated limit."""


def main() -> None:
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Libraries print.
    if sys.platform == "linux":
        import resource

        limits = (int(sys.argv[1]), *resource.getrlimit(resource.RLIMIT_AS))
        most = min(limit for limit in limits if limit != resource.RLIM_INFINITY)
        resource.setrlimit(resource.RLIMIT_AS, (most, most))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    function, arguments = pickle.load(sys.stdin.buffer)
    try:
        result = function(*arguments)
    except (UnreadableError, MemoryError) as error:
        result = error
    with answer:
        pickle.dump(result, answer)
