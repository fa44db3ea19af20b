"""Shapefiles: a layer is a `.shp` with the files of the same name beside it."""

import codecs
import io
import re
import struct
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import PurePosixPath

from crowdmodel.errors import InvalidInputError
from loaders.files.archives import SHAPEFILE_SIDECARS, Member
from loaders.files.extras import require_extra
from loaders.files.text import detect_encoding
from loaders.plans.gis.layers import (
    MAX_FEATURES,
    Content,
    Layer,
    Record,
    SizeAllowance,
    read_with_gdal,
)
from loaders.plans.reading import Reading

_MAGIC = struct.pack(">i", 9994)
_HEADER_BYTES = 100
_LANGUAGE_DRIVER_AT = 29
# Byte 29 of a `.dbf`. The Western values are left out: tools write them whatever the text.
_LANGUAGE_DRIVERS = {
    0x13: "cp932",
    0x7B: "cp932",
    0x4D: "gbk",
    0x7A: "gbk",
    0x4E: "cp949",
    0x79: "cp949",
    0x4F: "cp950",
    0x78: "cp950",
    0x26: "cp866",
    0x65: "cp866",
    0x64: "cp852",
    0x7C: "cp874",
    0xC8: "cp1250",
    0xC9: "cp1251",
    0xCA: "cp1254",
    0xCB: "cp1253",
    0xCC: "cp1257",
}


def is_shapefile(file: Member) -> bool:
    """An index starts as its shapefile does."""
    return not file.name.endswith((".shx", ".sbn", ".sbx")) and file.head(4) == _MAGIC


def shapefile_layers(
    files: list[Member], allowance: SizeAllowance, reading: Reading
) -> Iterator[Layer]:
    sets: dict[tuple[str, str], dict[str, Member]] = defaultdict(dict)
    for file in files:
        stem, _, suffix = file.name.rpartition(".")
        if suffix in SHAPEFILE_SIDECARS:
            sets[file.folder, stem][suffix] = file
    for file in files:
        if file.name.endswith(".shp"):
            require_extra("gis", "pyogrio", file.place)
            parts = {"shp": file, **sets[file.folder, file.name.removesuffix(".shp")]}
            name = re.sub(r"\.shp(\.gz)?$", "", PurePosixPath(file.place).name, flags=re.I)
            yield Layer(name, file.place, partial(_read, parts, allowance, reading))


def _read(parts: dict[str, Member], allowance: SizeAllowance, reading: Reading) -> Content:
    place, shapes = parts["shp"].place, parts["shp"].read()
    if not shapes.startswith(_MAGIC) or len(shapes) < max(_HEADER_BYTES, _stated_size(shapes)):
        raise InvalidInputError(f"{place} is damaged or cut short")
    contents = {"shp": shapes, "shx": parts["shx"].read() if "shx" in parts else _index(shapes)}
    count = (len(contents["shx"]) - _HEADER_BYTES) // 8
    allowance.take(max(count, 0), place)
    if "dbf" in parts:
        contents["dbf"] = _table(parts["dbf"], count)
    else:
        reading.notes.warn("shapefiles with no .dbf, and so with no columns", place)

    # GDAL gets only these three, and the text as bytes: it guesses no code page.
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for suffix, content in contents.items():
            archive.writestr(f"layer.{suffix}", content)
    records = read_with_gdal(packed.getvalue(), place, encoding="ISO-8859-1")
    system = reading.text(parts["prj"]).strip() if "prj" in parts else None
    return Content(_decoded(records, parts, reading), system or None)


def _stated_size(shapes: bytes) -> int:
    return 2 * int.from_bytes(shapes[24:28])


def _index(shapes: bytes) -> bytes:
    """A `.shx` that was lost. It counts in words of two bytes."""
    entries: list[bytes] = []
    at = _HEADER_BYTES
    while at + 8 <= _stated_size(shapes) and len(entries) <= MAX_FEATURES:
        length = shapes[at + 4 : at + 8]
        entries.append((at // 2).to_bytes(4) + length)
        at += 8 + 2 * int.from_bytes(length)
    size = (_HEADER_BYTES // 2 + 4 * len(entries)).to_bytes(4)
    return b"".join([shapes[:24], size, shapes[28:_HEADER_BYTES], *entries])


def _table(file: Member, shape_count: int) -> bytes:
    """GDAL would pass over a table that does not fit its shapes."""
    table = file.read()
    rows, header_size, row_size = struct.unpack("<IHH", table[4:12].ljust(8, b"\xff"))
    if len(table) < header_size + rows * row_size:
        raise InvalidInputError(f"{file.place} is damaged or cut short")
    if rows != shape_count:
        raise InvalidInputError(f"{file.place} has {rows:,} rows for {shape_count:,} shapes")
    return table


def _decoded(records: list[Record], parts: dict[str, Member], reading: Reading) -> list[Record]:
    texts = {text for each in records for pair in each.values.items() for text in pair}
    raw = {text: text.encode("latin-1", "replace") for text in sorted(texts) if not text.isascii()}
    if not raw:
        return records
    encoding = reading.encoding or _encoding(list(raw.values()), parts, reading)
    try:
        # A column of fixed width may end in the middle of a character.
        decoded = {
            text: codecs.getincrementaldecoder(encoding)().decode(raw[text]) or text for text in raw
        }
    except (UnicodeError, LookupError):
        raise InvalidInputError(
            f"{parts['dbf'].place} is not {encoding} text; name its encoding with --encoding"
        ) from None
    return [
        Record(each.shape, {decoded.get(k, k): decoded.get(v, v) for k, v in each.values.items()})
        for each in records
    ]


def _encoding(texts: list[bytes], parts: dict[str, Member], reading: Reading) -> str:
    """Text that is good UTF-8 is UTF-8, whatever the file claims: no other is so by chance."""
    if all(_is_text(text, "utf-8") for text in texts) and not all(map(_ends_only, texts)):
        return "utf-8"
    table = parts["dbf"]
    stated = _code_page(parts["cpg"]) if "cpg" in parts else None
    stated = stated or _LANGUAGE_DRIVERS.get(table.head(32)[_LANGUAGE_DRIVER_AT])
    if stated and all(_is_text(text, stated) for text in texts):
        return stated
    if "prj" in parts and re.search(rb"JGD|Tokyo", parts["prj"].head(500)):
        guess = "cp932"  # The datums of Japan. A name or two is too little for statistics.
    else:
        sample = b"\n".join(text for text in texts if not _is_text(text + b" ", "utf-8"))
        guess = detect_encoding(Member(table.place, len(sample), partial(io.BytesIO, sample))).name
    reading.notes.warn(
        f"not UTF-8, so read as {guess}; if names look wrong, give --encoding", table.place
    )
    return guess


def _is_text(text: bytes, encoding: str) -> bool:
    try:
        codecs.getincrementaldecoder(encoding)().decode(text)
    except UnicodeError:
        return False
    return True


def _ends_only(text: bytes) -> bool:
    """`Café` in a Western code page looks like UTF-8 that was cut short."""
    return text.decode(errors="ignore").isascii()


def _code_page(file: Member) -> str | None:
    """A `.cpg` holds such words as `UTF-8`, `932`, `ANSI 1251` or `88591`."""
    word = re.sub(r"^(ansi|oem)\s*", "", file.head(40).decode("ascii", "ignore").strip().lower())
    if re.fullmatch("s(hift)?[-_ ]?jis", word):
        return "cp932"
    name = re.sub(r"^8859[-_]?", "iso8859-", word)
    name = f"cp{name}" if name.isdigit() else name
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return None
    return name
