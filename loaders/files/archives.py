"""The files behind a path, be it a file, a folder, a zip or a gzip, opened within limits.

Nothing is ever unpacked to disk.
"""

import gzip
import io
import lzma
import os
import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from crowdmodel.errors import InvalidInputError, LimitExceededError

MEGABYTE = 2**20

MAX_FILES = 10_000
MAX_FOLDER_DEPTH = 8
MAX_READ_BYTES = 256 * MEGABYTE
"""Of a file that is held in memory whole."""
MAX_UNPACKED_BYTES = 16_384 * MEGABYTE
"""Of a packed file that is streamed."""
MAX_PACKING_RATIO = 200
"""Real plans and counts shrink 5 to 50 times. It applies from `_ALWAYS_UNPACKED_BYTES` on."""

SHAPEFILE_SIDECARS = ("shx", "dbf", "prj", "cpg")

_ALWAYS_UNPACKED_BYTES = 16 * MEGABYTE
_ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
_LOCAL_HEADER = struct.Struct("<4s22xHH")
_GZIP_MAGIC = b"\x1f\x8b"
_LEAVES_ARCHIVE = re.compile(r"^/|^[A-Za-z]:|(^|/)\.\.(/|$)")
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError)

_Opener = Callable[[], AbstractContextManager[IO[bytes]]]


@dataclass(frozen=True)
class Member:
    """One file, wherever it lies."""

    place: str
    """Its name in messages, such as `feed.zip/stops.txt`."""
    size: int | None
    """Bytes once unpacked, if that is known without unpacking."""
    open: _Opener = field(repr=False)
    """`with member.open() as stream` gives its unpacked bytes, as often as needed."""

    @property
    def name(self) -> str:
        """The file's own name in lower case, without `.gz`."""
        return PurePosixPath(self.place).name.lower().removesuffix(".gz")

    @property
    def folder(self) -> str:
        return str(PurePosixPath(self.place).parent)

    def head(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def read(self) -> bytes:
        if (self.size or 0) <= MAX_READ_BYTES:
            content = self.head((MAX_READ_BYTES if self.size is None else self.size) + 1)
            if len(content) <= MAX_READ_BYTES:
                return content
        raise LimitExceededError(
            f"{self.place} is larger than the limit of {MAX_READ_BYTES // MEGABYTE} MB"
        )


def members(path: Path) -> list[Member]:
    """The files at a path, sorted, without hidden ones. A workbook is one file, though a zip."""
    if not path.exists():
        raise InvalidInputError(f"{path}: there is no such file or folder")
    files = _folder_files(path) if path.is_dir() else [path, *_sidecars(path)]
    found = [member for file in files for member in _file_members(file)]
    return sorted(found, key=lambda member: member.place)


def _sidecars(path: Path) -> list[Path]:
    """A shapefile is several files, and people name it by its `.shp`."""
    if path.suffix.lower() != ".shp":
        return []
    names = {f"{path.stem}.{suffix}".lower() for suffix in SHAPEFILE_SIDECARS}
    return [file for file in path.parent.iterdir() if file.name.lower() in names and file.is_file()]


def _folder_files(folder: Path) -> list[Path]:
    files: list[Path] = []
    for parent, folders, names in os.walk(folder):
        too_deep = len(Path(parent).relative_to(folder).parts) >= MAX_FOLDER_DEPTH
        folders[:] = [] if too_deep else [name for name in folders if not _is_hidden(name)]
        files += [Path(parent, name) for name in names if not _is_hidden(name)]
        _check_count(folder, len(files))
    return [file for file in files if file.is_file()]


def _file_members(path: Path) -> list[Member]:
    place = path.as_posix()
    if not path.is_file():
        return [_spooled(path)]
    with path.open("rb") as stream:
        magic = stream.read(4)
    plain = Member(place, path.stat().st_size, lambda: path.open("rb"))
    if magic.startswith(_GZIP_MAGIC):
        return [Member(place, None, partial(_open_gzip, plain))]
    if magic not in _ZIP_MAGIC:
        return [plain]
    with _reporting_damage(place), zipfile.ZipFile(path) as archive:
        entries = archive.infolist()
    _check_entries(path, entries)
    if any(entry.filename == "[Content_Types].xml" for entry in entries):
        return [plain]
    return [
        _zip_member(path, entry)
        for entry in entries
        if not entry.is_dir() and not any(map(_is_hidden, _entry_name(entry).split("/")))
    ]


def _spooled(pipe: Path) -> Member:
    """A pipe can be read only once, so it is held in memory."""
    content = Member(pipe.as_posix(), None, lambda: pipe.open("rb")).read()
    return Member(pipe.as_posix(), len(content), partial(io.BytesIO, content))


def _zip_member(path: Path, entry: zipfile.ZipInfo) -> Member:
    place = f"{path.as_posix()}/{_entry_name(entry)}"
    member = Member(place, entry.file_size, partial(_open_entry, path, entry, place))
    if place.lower().endswith(".gz"):
        return Member(place, None, partial(_open_gzip, member))
    return member


def _check_entries(path: Path, entries: list[zipfile.ZipInfo]) -> None:
    _check_count(path, len(entries))
    for name in map(_entry_name, entries):
        if _LEAVES_ARCHIVE.search(name):
            raise InvalidInputError(f"{path}: the entry {name!r} leaves the archive")
    # `zipfile` never gives more of an entry than the size that it declares.
    _check_unpacked(str(path), sum(entry.file_size for entry in entries), path.stat().st_size)


def _check_count(path: Path, count: int) -> None:
    if count > MAX_FILES:
        raise LimitExceededError(f"{path} holds more than the limit of {MAX_FILES:,} files")


def _check_unpacked(place: str, unpacked: int, packed: int) -> None:
    if unpacked > MAX_UNPACKED_BYTES:
        limit = f"{MAX_UNPACKED_BYTES // MEGABYTE:,} MB"
        raise LimitExceededError(f"{place} unpacks to more than the limit of {limit}")
    if unpacked > max(_ALWAYS_UNPACKED_BYTES, MAX_PACKING_RATIO * packed):
        raise LimitExceededError(
            f"{place} unpacks to more than the limit of {MAX_PACKING_RATIO} times its size; "
            "if you trust it, unpack it first"
        )


def _entry_name(entry: zipfile.ZipInfo) -> str:
    return entry.filename.replace("\\", "/").removeprefix("./")


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name == "__MACOSX"


@contextmanager
def _reporting_damage(place: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InvalidInputError(f"{place} is damaged or cut short ({error})") from None


@contextmanager
def _open_entry(path: Path, entry: zipfile.ZipInfo, place: str) -> Iterator[IO[bytes]]:
    if entry.flag_bits & 1:
        raise InvalidInputError(f"{place} is encrypted; unpack it first")
    # Only these two are unpacked a piece at a time, whatever size the entry declares.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InvalidInputError(
            f"{place} is packed by a method other than deflate; unpack it first"
        )
    # `ZipFile.open` would read the whole list of entries again for each of them.
    with _reporting_damage(place), path.open("rb") as archive:
        archive.seek(max(entry.header_offset, 0))
        header = archive.read(_LOCAL_HEADER.size).ljust(_LOCAL_HEADER.size)
        magic, name_size, extra_size = _LOCAL_HEADER.unpack(header)
        if magic != _ZIP_MAGIC[0]:
            raise zipfile.BadZipFile("an entry has no header")
        archive.seek(name_size + extra_size, os.SEEK_CUR)
        with zipfile.ZipExtFile(archive, "r", entry) as stream:
            yield cast(IO[bytes], stream)


@contextmanager
def _open_gzip(packed: Member) -> Iterator[IO[bytes]]:
    with (
        _reporting_damage(packed.place),
        packed.open() as source,
        io.BufferedReader(_BoundedGzip(source, packed.place), MEGABYTE) as stream,
    ):
        yield stream


class _BoundedGzip(io.RawIOBase):
    """A gzip declares no size that can be trusted, so it is measured as it is read."""

    def __init__(self, source: IO[bytes], place: str) -> None:
        self._source, self._place = source, place
        self._unpacked = gzip.GzipFile(fileobj=source, mode="rb")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = self._unpacked.readinto(memoryview(buffer)[:MEGABYTE])
        _check_unpacked(self._place, self._unpacked.tell(), self._source.tell())
        return count
