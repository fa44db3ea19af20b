"""A file that gives the place of each counter."""

from pathlib import Path

from crowdmodel.errors import InvalidInputError
from loaders.files.archives import members
from loaders.files.text import detect_encoding, read_text
from loaders.tables.words import folded, quoted


def read_name_map(path: Path) -> dict[str, str]:
    """From lines of `NAME=ID`. One that starts with `#` is a remark."""
    names: dict[str, str] = {}
    faults = []
    for member in members(path):
        for number, line in enumerate(read_text(member, detect_encoding(member)).split("\n"), 1):
            if not line.strip() or line.lstrip().startswith("#"):
                continue
            name, equals, id_ = (part.strip() for part in line.rpartition("="))
            if not equals:
                faults.append(f"line {number}: {quoted(line)} is not NAME=ID")
            elif names.setdefault(folded(name), id_) != id_:
                faults.append(f"line {number}: {quoted(name)} is mapped twice")
    if faults:
        raise InvalidInputError(f"{path} is not a map of names", faults)
    return names
