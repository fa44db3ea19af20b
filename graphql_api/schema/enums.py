"""The schema's enums. Each member has the name of the model's member that it stands for."""

from enum import Enum

import strawberry

from graphql_api.schema.describing import meaning


@strawberry.enum(description="What a route keeps least.")
class Objective(Enum):
    FASTEST = meaning(1, "Time, with the crowds that the walker will meet.")
    LEAST_CROWDED = meaning(2, "Contact with other people.")
    SHORTEST = meaning(3, "Distance. Time and contact are still reported.")


@strawberry.enum(description="How future populations are derived from forecast flows.")
class Estimator(Enum):
    GLOBAL = meaning(1, "Exact, for all partitions together.")
    LOCAL = meaning(2, "The same numbers, from only what lies upstream.")
    PARTIAL_PARTITIONS = meaning(3, "Approximate: a partition's inflow is not rectified.")
    NECESSARY_TIMESTAMPS = meaning(4, "Approximate: a steady net flow is extrapolated.")


@strawberry.enum(description="How the people in a partition move.")
class CrowdType(Enum):
    RANDOM = meaning(1, "Freely, so the walker can pass them.")
    QUEUE = meaning(2, "First in, first out.")


@strawberry.enum(description="What x and y mean in a venue.")
class Coordinates(Enum):
    WGS84 = meaning(1, "Longitude and latitude, in degrees.")
    LOCAL = meaning(2, "Metres on a flat plan.")


@strawberry.enum(description="Where a population comes from.")
class Basis(Enum):
    COUNTED = meaning(1, "The partition's own head count.")
    DERIVED = meaning(2, "Flows through counted doors, reported or forecast.")
    SHARED = meaning(3, "A share, by area, of a zone whose inner doors have no counter.")
    UNKNOWN = meaning(4, "Nothing reports on it. The count is a placeholder, not an empty room.")


@strawberry.enum(description="What partitions are ranked by.")
class CrowdMeasure(Enum):
    DENSITY = meaning(1, "People per square metre.")
    LOAD = meaning(2, "People as a share of capacity.")
    COUNT = meaning(3, "People.")


@strawberry.enum(description="Crowding as Fruin's level of service.")
class LevelOfService(Enum):
    A = meaning(1, "Free flow.")
    B = meaning(2, "Minor conflicts.")
    C = meaning(3, "Speed is somewhat restricted.")
    D = meaning(4, "Most people are slowed.")
    E = meaning(5, "Everybody is slowed, and often stops.")
    F = meaning(6, "Shuffling, with unavoidable contact.")


@strawberry.enum(description="Why there is no route.")
class NoRouteReason(Enum):
    ORIGIN_OUTSIDE_VENUE = meaning(1, "The start lies in no partition.")
    DESTINATION_OUTSIDE_VENUE = meaning(2, "The end, or a stop, lies in no partition.")
    UNREACHABLE = meaning(3, "No doors lead there.")
    NO_STEP_FREE_ROUTE = meaning(4, "Every way there has steps.")
    CLOSED = meaning(5, "Every way there is closed when the walker would reach it.")
    RESTRICTED = meaning(6, "Every way there is for staff only, or is to be avoided.")


@strawberry.enum(description="What the walker does at the start of a step.")
class Manoeuvre(Enum):
    DEPART = meaning(1, "Set off.")
    CONTINUE = meaning(2, "Go on ahead.")
    TURN_LEFT = meaning(3, "Turn left.")
    TURN_RIGHT = meaning(4, "Turn right.")
    QUEUE = meaning(5, "Join a queue.")
    STAIRS = meaning(6, "Take the stairs.")
    ESCALATOR = meaning(7, "Take the escalator.")
    LIFT = meaning(8, "Take the lift.")
    RAMP = meaning(9, "Take the ramp.")
    STOP = meaning(10, "Reach one of the `via` stops.")
    ARRIVE = meaning(11, "Arrive.")


@strawberry.enum(description="Why `routeUpdates` speaks.")
class RouteUpdateReason(Enum):
    INITIAL = meaning(1, "The subscription has just started.")
    BETTER_ROUTE = meaning(2, "A clearly better route has appeared, or one where there was none.")
    ARRIVAL_MOVED = meaning(3, "The route is the same, but clearly slower or quicker.")
    BLOCKED = meaning(4, "The last route cannot be walked any more.")
    PLAN_CHANGED = meaning(5, "The venue has a new `planVersion`.")


@strawberry.enum(description="How the walker turns, from the way that they face.")
class Turn(Enum):
    STRAIGHT = meaning(1, "By less than 22.5°.")
    KEEP_LEFT = meaning(2, "Ahead, by the left of the ways there.")
    KEEP_RIGHT = meaning(3, "Ahead, by the right of the ways there.")
    SLIGHT_LEFT = meaning(4, "To the left, by less than 60°.")
    SLIGHT_RIGHT = meaning(5, "To the right, by less than 60°.")
    LEFT = meaning(6, "To the left.")
    RIGHT = meaning(7, "To the right.")
    SHARP_LEFT = meaning(8, "To the left, by 130° or more.")
    SHARP_RIGHT = meaning(9, "To the right, by 130° or more.")
    AROUND = meaning(10, "Back the way they came.")


@strawberry.enum(description="A side of the walker.")
class Side(Enum):
    LEFT = meaning(1, "Their left.")
    RIGHT = meaning(2, "Their right.")


@strawberry.enum(
    description="Why the walker could not pass a door at which a route starts or ends."
)
class RouteWarningKind(Enum):
    CLOSED = meaning(1, "It is closed when they get there.")
    NOT_STEP_FREE = meaning(2, "It has steps.")
    STAFF_ONLY = meaning(3, "It is for staff only.")
    WRONG_WAY = meaning(4, "It is one-way, against them.")


@strawberry.enum(description="How a walker stands to the route that they were given.")
class ProgressStatus(Enum):
    ON_ROUTE = meaning(1, "On it.")
    ARRIVED = meaning(2, "At its end.")
    OFF_ROUTE = meaning(3, "Further from it than the tolerance, or on another level.")
    BLOCKED = meaning(4, "On it, but what is left of it is closed.")
    PLAN_CHANGED = meaning(5, "The venue has had a new `planVersion` since the route was given.")


@strawberry.enum(description="How a venue's populations, forecasts and passage times are derived.")
class Model(Enum):
    PAPER = meaning(1, "As in the paper, number for number.")
    FLOW = meaning(2, "For people who walk, queue and stay, and counters that err.")
