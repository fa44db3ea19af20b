"""How well directions can be followed with no map, and how near to walls routes are drawn."""

import argparse
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
import shapely

from crowdmodel import Point, Route, Venue
from loaders.generated.demo import demo_venue
from loaders.plans.formats import read_plan
from loaders.plans.reading import Reading
from tests.crowdmodel.routing.stranger import choices, random_routes

_ROUTES = 40
_NEAR = 0.3
"""Metres from a wall."""


def report(venue: Venue) -> None:
    router, routes = random_routes(venue, _ROUTES)
    told = [[kept for _, kept in choices(router, route)] for route in routes]
    ahead = [kept for each in routes for _, kept in choices(router, each, lambda _: (-22.5, 22.5))]
    wrong = sum(each.count(False) for each in told)
    drawn = _share_near_walls(routes, lambda route: (path.points for path in route.paths))
    shortest = _share_near_walls(routes, lambda route: (leg.points() for leg in route.legs))
    print(
        f"{venue.name}: {wrong} wrong of {len(ahead):,} choices "
        f"({ahead.count(False) / len(ahead):.0%} if told no turns); "
        f"{sum(map(all, told))} of {len(routes)} routes with none wrong; "
        f"{drawn:.1%} of the line near a wall ({shortest:.1%} of the shortest)"
    )


def _share_near_walls(
    routes: Sequence[Route], lines_of: Callable[[Route], Iterable[Sequence[Point]]]
) -> float:
    near = whole = 0.0
    for route in routes:
        venue = route.venue
        for leg, points in zip(route.legs, lines_of(route), strict=True):
            xys = np.array([(point.x, point.y) for point in points], dtype=np.float64)
            line = shapely.LineString(venue.projection.to_metres(xys))
            spans = [venue.door_spans.get(door) for door in venue.partition_doors[leg.partition]]
            open_edges = shapely.GeometryCollection(list(filter(None, spans))).buffer(_NEAR)
            walls = venue.shapes[leg.partition].boundary.difference(open_edges)
            beside = walls.intersection(line.buffer(2 * _NEAR)).buffer(_NEAR)
            near, whole = near + line.intersection(beside).length, whole + line.length
    return near / whole


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plans", type=Path, nargs="*", help="besides the demo")
    plans = parser.parse_args().plans
    report(demo_venue())
    for plan in plans:
        report(read_plan(plan, Reading())[0])


if __name__ == "__main__":
    main()
