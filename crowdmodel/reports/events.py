"""Things that are known in advance to move people, such as a train or a lecture."""

from dataclasses import dataclass
from datetime import datetime

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import EARLIEST, LATEST, OUT_OF_RANGE, to_millis
from crowdmodel.venue import Venue
from crowdmodel.venue.validation import MAX_ID_LENGTH, negative_faults, text_faults


@dataclass(frozen=True, slots=True, kw_only=True)
class Event:
    """The flow model learns what a partition's doors do around the events of one kind."""

    id: str
    time: datetime
    partition: str
    kind: str
    """Any word, such as `arrival`, `departure` or `lecture`. Letter case does not matter."""
    people: float | None = None

    def check(self, venue: Venue) -> None:
        """Raise unless it could be one of this venue's."""
        venue.partition_index(self.partition)
        faults = [*text_faults(self.id, kind=self.kind), *negative_faults(people=self.people)]
        if not self.kind.strip():
            faults.append("it needs a kind, such as 'arrival'")
        if self.time.tzinfo is None:
            faults.append("its time needs an offset from UTC")
        elif not EARLIEST <= to_millis(self.time) <= LATEST:
            faults.append(OUT_OF_RANGE)
        if faults:
            raise InvalidInputError(f"the event {self.id[:MAX_ID_LENGTH]!r} is not valid", faults)
