"""Which encoding a file is in, and its text."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TextIO

from crowdmodel.errors import InvalidInputError
from loaders.files.archives import MEGABYTE, Member

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_TWO_BYTE_PAGES = ("cp932", "cp949", "gb18030", "big5")
_CODE_PAGES = (
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp850", "cp866", "koi8_r", "mac_roman", *_TWO_BYTE_PAGES),
)
_WESTERN = frozenset("àáâãäåæçèéêëìíîïñòóôõöøùúûüßœÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜ°²€£–—’“”«»\xa0")
_CYRILLIC_WORDS = re.compile(rb"(?:[\xc0-\xff][\xe0-\xff]*+(?: |$))++")
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]+")


@dataclass(frozen=True)
class Encoding:
    name: str
    """A Python codec. It drops the byte-order mark, if there is one."""
    guessed: bool = False
    """A legacy code page, which no file marks: tell the user, who can state another."""


def detect_encoding(member: Member, stated: str | None = None) -> Encoding:
    """A byte-order mark decides, then what the user stated, then the whole file's bytes."""
    head = member.head(4096)
    for mark, name in _MARKS:
        if head.startswith(mark):
            return Encoding(name)
    if stated is not None:
        return Encoding(_text_codec(stated))
    if wide := _unmarked_utf16(head):
        return Encoding(wide)
    sample = _first_not_utf8(member)
    return Encoding("utf-8") if sample is None else Encoding(_code_page(sample), guessed=True)


@contextmanager
def open_text(member: Member, encoding: Encoding) -> Iterator[TextIO]:
    """Streams the text, with every kind of line end as a line feed."""
    try:
        with member.open() as stream, io.TextIOWrapper(stream, encoding.name) as text:
            yield text
    except UnicodeError:
        raise _undecodable(member.place, encoding) from None


def read_text(member: Member, encoding: Encoding) -> str:
    """The whole text, within the limit of `Member.read`."""
    try:
        text = member.read().decode(encoding.name)
    except UnicodeError:
        raise _undecodable(member.place, encoding) from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def opening_text(member: Member, size: int = 4096) -> str:
    """The ASCII in a file's first bytes, whatever its encoding: enough to tell its format."""
    return member.head(size).replace(b"\0", b"").decode("ascii", errors="ignore").lstrip()


def _undecodable(place: str, encoding: Encoding) -> InvalidInputError:
    return InvalidInputError(
        f"{place} is not {encoding.name} text throughout; name its encoding with --encoding"
    )


def _text_codec(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise InvalidInputError(f"{name!r} is no encoding; try utf-8 or cp1252") from None
    return name


def _unmarked_utf16(head: bytes) -> str | None:
    """Separators and digits are ASCII, whose other byte in UTF-16 is zero."""
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) // 8:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _first_not_utf8(member: Member) -> bytes | None:
    """Text around the first byte that is not UTF-8. A stray one among good UTF-8 is refused."""
    decoder, lines, good = codecs.getincrementaldecoder("utf-8")(), 1, 0
    with member.open() as stream:
        while True:
            chunk = stream.read(MEGABYTE)
            try:
                good += len(chunk) - len(decoder.decode(chunk, final=not chunk))
            except UnicodeDecodeError as error:
                sample = error.object + stream.readline(4096)
                text = sample.decode(errors="ignore")
                readable = len(text.encode())
                if good + readable - len(text) <= len(sample) - readable:
                    return sample
                line = lines + sample.count(b"\n", 0, error.start)
                raise InvalidInputError(
                    f"{member.place}, line {line}: the file is UTF-8 but for the byte "
                    f"{sample[error.start]:#x} here; mend it, or give --encoding"
                ) from None
            if not chunk:
                return None
            lines += chunk.count(b"\n")


def _code_page(sample: bytes) -> str:
    # Statistics misjudge a few accented letters, which are most often Windows' Western page.
    runs = _BEYOND_ASCII.findall(sample)
    letters = b"".join(runs).decode("cp1252", errors="replace")
    if len(letters) < 2 * len(runs) and _WESTERN.issuperset(letters):
        return "cp1252"

    from charset_normalizer import from_bytes

    phrases = re.findall(rb'[^\n\r",;\t]+', sample)
    telling = b"\n".join(dict.fromkeys(phrase for phrase in phrases if not phrase.isascii()))
    best = from_bytes(telling, cp_isolation=list(_CODE_PAGES)).best()
    # A few Cyrillic words pass for Korean or Chinese, which seldom keep to the highest bytes.
    if best and best.encoding in _TWO_BYTE_PAGES and _CYRILLIC_WORDS.fullmatch(b" ".join(runs)):
        return "cp1251"
    return best.encoding if best else "cp1252"
