"""The fastest, least crowded or shortest way through a venue."""

from crowdmodel.routing.closed_doors import ClosedDoor
from crowdmodel.routing.directions.catalogues import languages
from crowdmodel.routing.directions.leg_groups import Manoeuvre
from crowdmodel.routing.directions.phrases import level_name
from crowdmodel.routing.directions.steps import Step
from crowdmodel.routing.directions.turns import Side, Turn
from crowdmodel.routing.end_doors import RouteWarning
from crowdmodel.routing.following.progress import Progress
from crowdmodel.routing.itinerary import Itinerary
from crowdmodel.routing.legs import Leg, Line
from crowdmodel.routing.queries.departures import best_departure
from crowdmodel.routing.queries.stop_order import searches_to_order
from crowdmodel.routing.route import NoRoute, NoRouteReason, Route
from crowdmodel.routing.router import Router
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
from crowdmodel.routing.warming import warm_up

__all__ = [
    "ClosedDoor",
    "DoorId",
    "Itinerary",
    "Leg",
    "Line",
    "Manoeuvre",
    "Nearest",
    "NoRoute",
    "NoRouteReason",
    "Objective",
    "PartitionId",
    "Place",
    "PointOfInterestId",
    "Preferences",
    "Progress",
    "Route",
    "RouteWarning",
    "Router",
    "Side",
    "Step",
    "Stop",
    "Trip",
    "Turn",
    "Walker",
    "best_departure",
    "languages",
    "level_name",
    "searches_to_order",
    "warm_up",
]
