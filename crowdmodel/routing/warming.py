"""Having every kernel ready before the first question."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import shapely

from crowdmodel.crowd import Crowd
from crowdmodel.forecasters.warming import warm_up_forecasters
from crowdmodel.populations.tally import Tally
from crowdmodel.populations.zones import share_out
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.routing.route import Route
from crowdmodel.routing.router import Router
from crowdmodel.routing.trip import DoorId, Trip
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Coordinates, Door, Model, Partition, Point


def warm_up() -> None:
    """Compile the kernels, or load them from the disk, by routing through a tiny venue."""
    bent = shapely.Polygon([(0, 0), (9, 0), (9, 3), (3, 3), (3, 9), (0, 9)])
    venue = Venue(
        id="warm-up",
        name="Warm-up",
        coordinates=Coordinates.LOCAL,
        partitions=tuple(Partition(id=id_, level=0, outline=bent) for id_ in "ab"),
        doors=(
            Door(id="in", position=Point(9, 1, 0), from_side=None, to_side="a"),
            Door(id="on", position=Point(1, 9, 0), from_side="a", to_side="b"),
        ),
    )
    for model in Model:
        _route_through(replace(venue, model=model))
    warm_up_forecasters()


def _route_through(venue: Venue) -> None:
    times = [datetime(2020, 1, 1, tzinfo=UTC) + timedelta(seconds=each) for each in (0, 60, 120)]
    tally = Tally.empty(venue).advanced(
        FlowReports.of(("in", time, 1, 0) for time in times),
        PopulationReports.of([("a", times[0], 1)]),
    )
    crowd, router, trip = Crowd(tally), Router(venue), Trip(DoorId("in"), DoorId("on"))
    if isinstance(route := router.route(crowd, trip, tally.time), Route):
        router.rewalk(crowd, trip, route, tally.time)
    crowd.populations(crowd.horizon_end)
    share_out(tally.ledger.shares, tally.populations[None])
    crowd.waits(tally.time)
