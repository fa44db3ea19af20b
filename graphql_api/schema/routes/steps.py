"""Directions."""

import strawberry

from crowdmodel import routing
from graphql_api.live.plan import Plan
from graphql_api.schema.describing import resolved, stored
from graphql_api.schema.enums import Manoeuvre, Side, Turn
from graphql_api.schema.scalars import GeoJSON
from graphql_api.schema.venues.features import route_lines
from graphql_api.schema.venues.places import Partition, Point

DISTANCE = "Metres."
DURATION = "Seconds, with any waiting."
CONTACT = "People expected within a lane one metre wide along the way."


@strawberry.type(description="One instruction, and the walk until the next.")
class Step:
    plan: strawberry.Private[Plan]
    found: strawberry.Private[routing.Step]

    text: str = stored("What to do, in words. Plain text, never markup.")
    distance: float = stored(DISTANCE)
    duration: float = stored(DURATION)
    contact: float = stored(CONTACT)

    @staticmethod
    def of(plan: Plan, step: routing.Step) -> "Step":
        figures = {"distance": step.distance, "duration": step.duration, "contact": step.contact}
        return Step(plan=plan, found=step, text=step.text, **figures)

    @resolved
    def manoeuvre(self) -> Manoeuvre:
        """What to do, for an icon. `turn` says more about a turn."""
        return Manoeuvre[self.found.manoeuvre.name]

    @resolved
    def turn(self) -> Turn | None:
        """How to turn at its start. Null where the way that the walker faces is not known."""
        return self.found.turn and Turn[self.found.turn.name]

    @resolved
    def bearing(self) -> float | None:
        """The way to go, in degrees clockwise from north, or from y in a `LOCAL` venue."""
        return self.found.bearing

    @resolved
    def side(self) -> Side | None:
        """For `STOP` and `ARRIVE`: on which side of the way the place lies. Null: ahead."""
        return self.found.side and Side[self.found.side.name]

    @resolved
    def sign(self) -> str | None:
        """What the signs say that lead this way. Plain text, never markup."""
        return self.found.sign

    @resolved
    def door_wait(self) -> float:
        """The seconds of `duration` that are spent waiting for closed doors to open."""
        return self.found.wait

    @resolved
    def delay(self) -> float:
        """The seconds of `duration` that a queue or a jam adds. Always 0 on the paper's model."""
        return self.found.delay

    @resolved
    def position(self) -> Point:
        """Where to do it, with the level."""
        return Point.of(self.found.position)

    @resolved
    def to_level(self) -> float | None:
        """The level to get off at. Null where the level stays."""
        return None if self.found.to_level == self.found.position.level else self.found.to_level

    @resolved
    def partition(self) -> Partition:
        """The partition in which the step starts."""
        return Partition(plan=self.plan, index=self.found.partition)

    @resolved
    def geometry(self) -> GeoJSON:
        """Its part of the route's `geometry`, in the same form."""
        return route_lines(self.found.lines())
