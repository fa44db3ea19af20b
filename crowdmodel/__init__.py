"""The crowd model and the router, with no I/O. docs/library.md shows how to use them.

The public names are those exported here and by `crowdmodel.forecasters`. All else may change.
"""

from crowdmodel.crowd import Basis, Crowd, Estimator
from crowdmodel.errors import CrowdpathError, InvalidInputError, LimitExceededError, NotFoundError
from crowdmodel.instants import NEVER, to_datetime, to_millis
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.events import Event
from crowdmodel.routing import (
    DoorId,
    Nearest,
    NoRoute,
    NoRouteReason,
    Objective,
    PartitionId,
    PointOfInterestId,
    Preferences,
    Route,
    Router,
    Stop,
    Trip,
    Walker,
)
from crowdmodel.venue import Venue
from crowdmodel.venue.opening_hours import OpeningHours
from crowdmodel.venue.plan import (
    Closure,
    Coordinates,
    CrowdType,
    Door,
    Model,
    Partition,
    Point,
    PointOfInterest,
)
from crowdmodel.waits import Wait

__all__ = [
    "NEVER",
    "Basis",
    "Closure",
    "Coordinates",
    "Crowd",
    "CrowdType",
    "CrowdpathError",
    "Door",
    "DoorId",
    "Estimator",
    "Event",
    "FlowReports",
    "InvalidInputError",
    "LimitExceededError",
    "Model",
    "Nearest",
    "NoRoute",
    "NoRouteReason",
    "NotFoundError",
    "Objective",
    "OpeningHours",
    "Partition",
    "PartitionId",
    "Point",
    "PointOfInterest",
    "PointOfInterestId",
    "PopulationReports",
    "Preferences",
    "Route",
    "Router",
    "Stop",
    "Tally",
    "Trip",
    "Venue",
    "Wait",
    "Walker",
    "to_datetime",
    "to_millis",
]
