"""Errors whose message is meant for the person who gave the input."""

from collections.abc import Sequence

_MOST_FAULTS_SHOWN = 20


class CrowdpathError(Exception):
    """An expected failure. Its message is safe and useful to show as it is."""


class InvalidInputError(CrowdpathError, ValueError):
    """Input that cannot be used. Each fault names its place and its cause."""

    def __init__(self, summary: str, faults: Sequence[str] = ()) -> None:
        self.summary = summary
        self.faults = tuple(faults)
        lines = list(self.faults[:_MOST_FAULTS_SHOWN])
        if len(self.faults) > len(lines):
            lines.append(f"and {len(self.faults) - len(lines):,} more")
        super().__init__("\n  ".join([f"{summary}:", *lines]) if lines else summary)


class NotFoundError(CrowdpathError, LookupError):
    """No venue, partition, door or closure has the id asked for."""


class LimitExceededError(CrowdpathError):
    """Input past a stated limit."""


def check_coverage(coverage: float) -> None:
    """Of an interval: the share of true values that it should hold."""
    if not 0 < coverage < 1:
        raise InvalidInputError(f"the coverage must be between 0 and 1, not {coverage:g}")
