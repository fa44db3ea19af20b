"""A route without its times, which a client can hand back as text."""

import base64
import json
from dataclasses import asdict
from typing import Any, NamedTuple, Self

from crowdmodel.errors import InvalidInputError
from crowdmodel.forecast.estimators import Estimator
from crowdmodel.routing.trip import (
    DoorId,
    Nearest,
    Objective,
    PartitionId,
    Place,
    PointOfInterestId,
    Preferences,
    Stop,
    Trip,
    Walker,
)
from crowdmodel.venue.plan import Point

NOT_A_ROUTE = "that is not the token of a route in this venue"

_LONGEST_TEXT = 400_000
_BY_ID = {kind.__name__: kind for kind in (PartitionId, DoorId, PointOfInterestId)}


class Passages(NamedTuple):
    """One stage: which of its possible starts and ends it has, and the arcs between them."""

    source: int
    target: int
    arcs: tuple[int, ...]


class Itinerary(NamedTuple):
    trip: Trip
    stages: tuple[Passages, ...]

    def to_text(self) -> str:
        trip, asked = self.trip, self.trip.preferences
        fields = {
            "from": _plain(trip.origin),
            "to": _plain(trip.destination),
            "via": [(_plain(stop.place), stop.stay) for stop in trip.stops],
            "walker": list(asdict(asked.walker).values()),
            "limits": [asked.max_wait, asked.snap],
            "estimator": asked.estimator.name,
            "stages": self.stages,
        }
        return base64.urlsafe_b64encode(json.dumps(fields, separators=(",", ":")).encode()).decode()

    @classmethod
    def from_text(cls, text: str) -> Self:
        """Whether its arcs join up is checked when it is retraced."""
        try:
            fields = json.loads(base64.urlsafe_b64decode(text[:_LONGEST_TEXT]))
            (speed, step_free, staff), (max_wait, snap) = fields["walker"], fields["limits"]
            preferences = Preferences(
                objective=Objective.SHORTEST,
                estimator=Estimator[fields["estimator"]],
                walker=Walker(float(speed), bool(step_free), bool(staff)),
                max_wait=float(max_wait),
                snap=float(snap),
            )
            via = tuple(Stop(_place(place), float(stay)) for place, stay in fields["via"])
            trip = Trip(_place(fields["from"]), _destination(fields["to"]), via, preferences)
            stages = (Passages(int(a), int(b), tuple(map(int, c))) for a, b, c in fields["stages"])
            return cls(trip, tuple(stages))
        except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
            raise InvalidInputError(NOT_A_ROUTE) from None


def _plain(place: Place | Nearest) -> list[Any]:
    if isinstance(place, Nearest):
        return ["Nearest", list(map(_plain, place.places)), place.category, place.keywords]
    return [type(place).__name__, *asdict(place).values()]


def _destination(fields: list[Any]) -> Place | Nearest:
    if fields[0] != "Nearest":
        return _place(fields)
    _, places, category, keywords = fields
    category = None if category is None else str(category)
    return Nearest(tuple(map(_place, places)), category, tuple(map(str, keywords)))


def _place(fields: list[Any]) -> Place:
    kind, *values = fields
    if kind == "Point":
        return Point(*map(float, values))
    place: Place = _BY_ID[kind](*map(str, values))
    return place
