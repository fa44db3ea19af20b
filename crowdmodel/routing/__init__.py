"""The fastest, least crowded or shortest way through a venue."""

from crowdmodel.routing.departures import best_departure
from crowdmodel.routing.directions.phrases import Manoeuvre
from crowdmodel.routing.directions.steps import Step
from crowdmodel.routing.legs import Leg, Line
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
    "DoorId",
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
    "Route",
    "Router",
    "Step",
    "Stop",
    "Trip",
    "Walker",
    "best_departure",
    "warm_up",
]
