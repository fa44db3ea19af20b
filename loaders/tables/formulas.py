"""A leading apostrophe keeps a spreadsheet from running text as a formula."""

import re

# Text that already starts with apostrophes gets one more, so that guarding can be undone.
_FORMULA = re.compile(r"'*[-=+@\s]")


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(cell: str) -> str:
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell
