"""What an operator is told: the log, and the count of messages by outcome."""

import logging

from prometheus_client import CollectorRegistry, Counter

from crowdpath.commands.ingest.outcomes import MessageOutcome, Status

log = logging.getLogger("crowdpath.ingest")

_MOST_NOTICES = 10_000
_MOST_STRANGERS = 100


class Logbook:
    def __init__(self, source: str) -> None:
        self.metrics = CollectorRegistry()
        self._name = f"crowdpath_{source}_messages"
        messages = Counter(self._name, "Messages handled.", ["outcome"], registry=self.metrics)
        self._messages = {status: messages.labels(status.value) for status in Status}
        self._told: set[str] = set()
        self._strangers: set[str] = set()

    def once(self, notice: str) -> None:
        """Log what would otherwise be said again for each message."""
        if notice not in self._told and len(self._told) < _MOST_NOTICES:
            self._told.add(notice)
            log.warning("%s", notice)

    def count(self, address: str, outcome: MessageOutcome) -> None:
        self._messages[outcome.status].inc()
        if outcome.status is Status.REJECTED:
            log.warning("rejected a message on %.200r: %s", address, outcome.cause)
        elif outcome.status is Status.UNKNOWN:
            self.once(outcome.cause)

    def wrong_token(self, sender: str) -> None:
        self._messages[Status.WRONG_TOKEN].inc()
        # Anyone can cause this, so it must not use up the notices of known devices.
        if sender not in self._strangers and len(self._strangers) < _MOST_STRANGERS:
            self._strangers.add(sender)
            log.warning("refused a message from %.60r: its token is wrong", sender)

    def summary(self) -> str:
        counts = {
            status: self.metrics.get_sample_value(f"{self._name}_total", {"outcome": status})
            for status in Status
        }
        return "messages " + ", ".join(
            f"{status.replace('_', ' ')}: {count:,.0f}"
            for status, count in counts.items()
            if count or status in (Status.STORED, Status.REJECTED)
        )
