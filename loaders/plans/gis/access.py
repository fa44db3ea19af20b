"""Whether a feature's columns keep the public out."""

from loaders.notes import Notes, printable
from loaders.plans.gis import mlit
from loaders.plans.gis.columns import Columns
from loaders.plans.gis.layers import Layer, Record
from loaders.plans.guessing.access import NOT_PUBLIC, PUBLIC
from loaders.plans.guessing.categories import any_of, words_of

_YES = any_of("yes, y, true, t, ja, oui, si")
_NO = any_of("no, n, false, f, nein, non")
_FOR_STAFF = any_of("prive, privat, staff*, employee*, non ?public, personal, authori[sz]ed")
_FOR_ALL = any_of("all, open, unrestricted, customer, visitor, offentlich")


class Access:
    """Reads a column of access, where `yes` opens, and one of restrictions, where `yes` closes."""

    def __init__(self, layer: Layer, is_mlit: bool, columns: Columns, notes: Notes) -> None:
        self._layer, self._is_mlit, self._notes = layer, is_mlit, notes
        # MLIT's own columns hold codes, which `mlit.is_for_staff` reads.
        restriction = columns.stated if is_mlit else columns.of
        self._restriction = restriction(layer, "restriction")
        access = columns.of(layer, "access")
        self._access = None if access == self._restriction else access

    def is_for_staff(self, record: Record, id_: str) -> bool:
        barred = False
        for column, bars in ((self._access, _access_bars), (self._restriction, _restriction_bars)):
            if column is None or column not in record.values:
                continue
            value, name = record.values[column], printable(column)
            if (verdict := bars(value)) is None:
                self._notes.warn(f"unknown values of {name}, which keep nobody out", value)
            elif verdict:
                self._notes.inferred(f"for staff only, by their {name}", id_)
                barred = True
        return barred or (self._is_mlit and mlit.is_for_staff(self._layer, record))


def _access_bars(value: str) -> bool | None:
    """`None` for an unknown value. Digits are such, as they may well be codes for who enters."""
    words = words_of(value).removesuffix(" only")
    if words in NOT_PUBLIC or _NO.fullmatch(words) or _FOR_STAFF.fullmatch(words):
        return True
    if words in PUBLIC or _YES.fullmatch(words) or _FOR_ALL.fullmatch(words):
        return False
    return None


def _restriction_bars(value: str) -> bool | None:
    words = words_of(value)
    if words == "1" or _YES.fullmatch(words):
        return True
    if words == "0" or _NO.fullmatch(words):
        return False
    return _access_bars(value)
