"""The libraries that only some formats need, and that users install as extras."""

from importlib.util import find_spec

from crowdmodel.errors import InvalidInputError


def require_extra(extra: str, library: str, place: str) -> None:
    if find_spec(library) is None:
        raise InvalidInputError(
            f"reading {place} needs {library}; install it with: pip install 'crowdpath[{extra}]'"
        )
