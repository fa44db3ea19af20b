"""Having every kernel ready before the first question."""

import os
import sys
from contextlib import nullcontext
from datetime import UTC, datetime, timedelta
from subprocess import DEVNULL, Popen

import shapely
from numba.core.event import install_recorder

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

_ON_THE_PAPERS_MODEL = f"import {__name__} as w; w._route_through(w._tally(w.Model.PAPER))"


def warm_up() -> None:
    """Compile the kernels, or load them from the disk, by routing through a tiny venue."""
    with install_recorder("numba:compile") as compiled:
        warm_up_forecasters()
    # numba compiles on one core. On a first start, another process caches the search meanwhile.
    is_worth_it = compiled.buffer and sys.executable and (os.cpu_count() or 1) > 1
    command = [sys.executable, "-c", _ON_THE_PAPERS_MODEL]
    with Popen(command, stdout=DEVNULL, stderr=DEVNULL) if is_worth_it else nullcontext():
        tally = _tally(Model.FLOW)
        Crowd(tally).prepare(tally.time)
    _route_through(tally)
    _route_through(_tally(Model.PAPER))


def _tally(model: Model) -> Tally:
    bent = shapely.Polygon([(0, 0), (9, 0), (9, 3), (3, 3), (3, 9), (0, 9)])
    venue = Venue(
        id="warm-up",
        name="Warm-up",
        coordinates=Coordinates.LOCAL,
        model=model,
        partitions=tuple(Partition(id=id_, level=0, outline=bent) for id_ in "ab"),
        doors=(
            Door(id="in", position=Point(9, 1, 0), from_side=None, to_side="a"),
            Door(id="on", position=Point(1, 9, 0), from_side="a", to_side="b"),
        ),
    )
    times = [datetime(2020, 1, 1, tzinfo=UTC) + timedelta(seconds=each) for each in (0, 60, 120)]
    return Tally.empty(venue).advanced(
        FlowReports.of(("in", time, 1, 0) for time in times),
        PopulationReports.of([("a", times[0], 1)]),
    )


def _route_through(tally: Tally) -> None:
    crowd, router, trip = Crowd(tally), Router(tally.venue), Trip(DoorId("in"), DoorId("on"))
    if isinstance(route := router.route(crowd, trip, tally.time), Route):
        router.rewalk(crowd, trip, route, tally.time)
    crowd.populations(crowd.horizon_end)
    share_out(tally.ledger.shares, tally.populations[None])
    crowd.waits(tally.time)
