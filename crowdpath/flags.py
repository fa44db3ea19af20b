"""Types of flag values that several commands take."""

import argparse
from collections.abc import Callable
from datetime import datetime


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and lowest <= int(text) <= highest):
            raise argparse.ArgumentTypeError(
                f"must be a whole number from {lowest:,} to {highest:,}, not {text!r}"
            )
        return int(text)

    return parse


def iso_time(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        message = f"{text!r} is not a time such as 2026-03-02 or 2026-03-02T10:00"
        raise argparse.ArgumentTypeError(message) from None
