"""The demo's timetable. Each gate sees an aircraft arrive and depart every 40 minutes."""

import math
from dataclasses import dataclass

from crowdmodel.instants import MINUTE, SECOND, Millis, to_datetime
from crowdmodel.reports.events import Event
from loaders.generated.demo.piers import GATES

BOARDING: Millis = 10 * MINUTE
DISEMBARKING: Millis = 5 * MINUTE

_GAP: Millis = 40 * MINUTE // len(GATES)
"""Between one flight and the next, at any gate."""

_ON_STAND: Millis = 20 * MINUTE
"""From an aircraft's arrival to the start of its boarding."""


@dataclass(frozen=True, slots=True)
class Flight:
    number: int
    """Counted from the epoch."""

    @classmethod
    def last_to_board_by(cls, seconds: float) -> "Flight":
        return cls(int(seconds * SECOND // _GAP))

    @property
    def gate(self) -> str:
        # Five is coprime to the number of gates, so successive flights are spread over the piers.
        return GATES[5 * self.number % len(GATES)]

    @property
    def bridge(self) -> str:
        return f"{self.gate}.bridge"

    @property
    def arrives_at(self) -> Millis:
        return self.boards_at - _ON_STAND

    @property
    def boards_at(self) -> Millis:
        return self.number * _GAP

    @property
    def arriving(self) -> int:
        """The passengers who get off: from 60 to 140."""
        return round(100 + 40 * math.sin(self.number))


def flights_arriving(start: Millis, end: Millis) -> list[Flight]:
    """From `start` until just before `end`."""
    first, last = (-(-(time + _ON_STAND) // _GAP) for time in (start, end))
    return [Flight(number) for number in range(first, last)]


def demo_events(start: Millis, end: Millis) -> list[Event]:
    """The arrival and the departure of each aircraft that arrives from `start` to before `end`.

    The timetable does not know how many will board, so the model has to learn that.
    """
    return [
        Event(
            id=f"{kind}-{flight.number}",
            time=to_datetime(time),
            partition=flight.gate,
            kind=kind,
            people=people,
        )
        for flight in flights_arriving(start, end)
        for kind, time, people in (
            ("arrival", flight.arrives_at, flight.arriving),
            ("departure", flight.boards_at, None),
        )
    ]
