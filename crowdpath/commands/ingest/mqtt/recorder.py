"""Messages into the store: many in one transaction, yet each whole or not at all."""

import logging
import time
from collections import defaultdict
from collections.abc import Sequence
from threading import Event

from prometheus_client import CollectorRegistry, Counter

from crowdmodel.errors import CrowdpathError, InvalidInputError, LimitExceededError, NotFoundError
from crowdmodel.reports import FlowReports, PopulationReports
from graphstore import Store, StoreUnavailableError
from loaders.messages.native import Message, Topics

_BAD_MESSAGE = (InvalidInputError, NotFoundError, LimitExceededError)
_RETRY_SECONDS = 1.0

_Parsed = tuple[Message, FlowReports | PopulationReports]

_log = logging.getLogger("crowdpath.mqtt")


class Recorder:
    def __init__(self, store: Store, topics: Topics, stopping: Event) -> None:
        self._store, self._topics, self._stopping = store, topics, stopping
        self.metrics = CollectorRegistry()
        messages = Counter(
            "crowdpath_mqtt_messages", "Messages handled.", ["outcome"], registry=self.metrics
        )
        self._stored, self._rejected = messages.labels("stored"), messages.labels("rejected")

    def record(self, messages: Sequence[Message]) -> bool:
        """Store or reject each, waiting for the store. False if told to stop meanwhile."""
        by_venue: dict[str, list[_Parsed]] = defaultdict(list)
        for message in messages:
            try:
                venue_id, reports = self._topics.read(message)
                by_venue[venue_id].append((message, reports))
            except _BAD_MESSAGE as error:
                self._reject(message, error)
        return all(self._write(venue_id, parsed) for venue_id, parsed in by_venue.items())

    def summary(self) -> str:
        stored, rejected = (
            self.metrics.get_sample_value("crowdpath_mqtt_messages_total", {"outcome": outcome})
            for outcome in ("stored", "rejected")
        )
        return f"messages stored: {stored:,.0f}, rejected: {rejected:,.0f}"

    def _write(self, venue_id: str, parsed: Sequence[_Parsed]) -> bool:
        """If the store refuses them together, halving finds the bad ones, and keeps the order."""
        try:
            return self._write_together(venue_id, [reports for _, reports in parsed])
        except _BAD_MESSAGE as error:
            if len(parsed) == 1:
                self._reject(parsed[0][0], error)
                return True
        half = len(parsed) // 2
        return self._write(venue_id, parsed[:half]) and self._write(venue_id, parsed[half:])

    def _write_together(
        self, venue_id: str, batches: Sequence[FlowReports | PopulationReports]
    ) -> bool:
        flows = FlowReports.joined(each for each in batches if isinstance(each, FlowReports))
        head_counts = PopulationReports.joined(
            each for each in batches if isinstance(each, PopulationReports)
        )
        while not self._stopping.is_set():
            try:
                self._store.add_reports(venue_id, flows, head_counts)
            except StoreUnavailableError as error:
                _log.warning("%s; keeping the messages and trying again", error)
                time.sleep(_RETRY_SECONDS)
            else:
                self._stored.inc(len(batches))
                return True
        return False

    def _reject(self, message: Message, error: CrowdpathError) -> None:
        self._rejected.inc()
        why = " ".join(str(error).split())
        _log.warning("rejected a message on %.200r: %.500s", message.topic, why)
