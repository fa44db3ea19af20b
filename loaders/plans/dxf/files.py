"""The drawings in a set of files, and the level of each."""

import io
import re
from pathlib import PurePosixPath

from crowdmodel.errors import InvalidInputError
from loaders.files.archives import Member
from loaders.files.extras import require_extra
from loaders.files.isolation import parse_in_isolation
from loaders.files.text import detect_encoding, opening_text
from loaders.plans.dxf.drawing import DxfDrawing
from loaders.plans.guessing.levels import (
    folders_around,
    guessed_level,
    level_in_name,
    stated_levels,
)
from loaders.plans.mapping.sections import Section
from loaders.plans.reading import Reading, id_from_file_name
from loaders.tables.words import folded

_BINARY = b"AutoCAD Binary DXF"
_DWG = re.compile(rb"AC10\d\d")
_SIGN = re.compile(r"(999\s*[\r\n][^\r\n]*\s+)*0\s+SECTION\s+2\s")
_CODE_PAGE = re.compile(r"\$DWGCODEPAGE\s+3\s+(?:ANSI_|DOS)(\d{3,4})\b", re.I)


def is_dxf(file: Member) -> bool:
    """A DWG file counts, so that its owner is told what to do with it."""
    return (
        _is_dwg(file) or file.head(20).startswith(_BINARY) or bool(_SIGN.match(opening_text(file)))
    )


def files_by_level(
    files: list[Member], place: str, section: Section, reading: Reading
) -> dict[float, Member]:
    drawings = [f for f in files if is_dxf(f) and not f.name.endswith(".bak")] or files[:1]
    if not drawings or all(map(_is_dwg, drawings)):
        raise InvalidInputError(f"{place} holds no DXF drawing; save a DWG drawing as DXF first")
    drawings = [file for file in drawings if not _is_dwg(file)]
    stated, levels = stated_levels(section), {}
    for file in drawings:
        name = id_from_file_name(file.place)
        homes = folders_around(file.place, place) if len(drawings) > 1 else []
        names = (name, PurePosixPath(file.place).name, *homes)
        level = next((stated[key] for key in map(folded, names) if key in stated), None)
        if level is None:
            # A number at the end of a lone file's name is as likely its version.
            level = level_in_name(name) if len(drawings) > 1 else guessed_level(name) or 0.0
            for home in homes:
                if level is None:
                    name, level = home, guessed_level(home)
            if level is not None:
                reading.notes.inferred(
                    "levels, from the names of the files", f"{name} is {level:g}"
                )
        levels[file] = level
    by_level = {level: file for file, level in levels.items() if level is not None}
    if len(by_level) < len(drawings):
        raise InvalidInputError(
            f"{place}: each drawing needs a level of its own; number them under [dxf.levels] "
            "in a mapping file",
            [f"{f.place}: {'unknown' if at is None else f'{at:g}'}" for f, at in levels.items()],
        )
    return dict(sorted(by_level.items()))


def read_drawing(file: Member, reading: Reading) -> DxfDrawing:
    require_extra("dxf", "ezdxf", file.place)
    from loaders.plans.dxf.parsing import parse_dxf

    if file.head(20).startswith(_BINARY):
        return parse_in_isolation(parse_dxf, file.read(), file.place)
    # Since AutoCAD 2007 the text is UTF-8, though the header still names a code page.
    page = _CODE_PAGE.search(opening_text(file, 2**16))
    is_legacy = page and not reading.encoding and detect_encoding(file).guessed
    text = reading.text(file, f"cp{page[1]}" if page and is_legacy else None).strip("\n\x1a\0")
    if not re.search(r"\bEOF\b", text[-4096:]):
        raise InvalidInputError(f"{file.place} is cut short: it does not end with EOF")
    trimmed = "".join(f"{line.rstrip()}\n" for line in io.StringIO(text))
    return parse_in_isolation(parse_dxf, trimmed, file.place)


def _is_dwg(file: Member) -> bool:
    return bool(_DWG.match(file.head(6)))
