"""Floor plans and routes as GeoJSON."""

from collections.abc import Iterable
from itertools import compress
from typing import Any

import shapely

from crowdmodel.routing import Line
from crowdmodel.venue.languages import check_language
from crowdmodel.venue.plan import Door, Partition, PointOfInterest
from graphql_api.live.plan import Plan
from graphql_api.schema.scalars import GeoJSON

_Json = dict[str, Any]


def polygon(partition: Partition) -> GeoJSON:
    rings = shapely.get_rings(shapely.orient_polygons(partition.outline))
    coordinates = [shapely.get_coordinates(ring).tolist() for ring in rings]
    return GeoJSON({"type": "Polygon", "coordinates": coordinates})


def route_lines(lines: Iterable[Line]) -> GeoJSON:
    return _collection(
        {
            "type": "Feature",
            "properties": {"level": line.level},
            "geometry": {"type": "LineString", "coordinates": [[at.x, at.y] for at in line.points]},
        }
        for line in lines
    )


def level_plan(
    plan: Plan, level: float, *, links: bool, points: bool, language: str | None
) -> GeoJSON:
    def drawn() -> GeoJSON:
        venue = plan.venue
        places: list[Partition | Door | PointOfInterest] = [
            *(venue.partitions[each] for each in plan.partitions_on(level, links=links)),
            *(
                door
                for door in compress(venue.doors, plan.visible.doors)
                if door.position.level == level
            ),
        ]
        if points:
            shown = compress(venue.points_of_interest, plan.visible_points)
            places += [point for point in shown if point.position.level == level]
        return _collection(_feature(plan, place, language) for place in places)

    check_language(language)
    return plan.kept(("level plan", level, links, points, language), drawn)


def _feature(plan: Plan, place: Partition | Door | PointOfInterest, language: str | None) -> _Json:
    # Map libraries drop feature ids that are not numbers, so the id is a property too.
    properties = {"id": place.id, "name": place.name_in(language), "staffOnly": place.staff_only}
    if isinstance(place, Partition):
        own, geometry = _of_partition(plan, place), polygon(place)
    else:
        own = _of_door(place) if isinstance(place, Door) else _of_point(place)
        geometry = GeoJSON({"type": "Point", "coordinates": [place.position.x, place.position.y]})
    return {"type": "Feature", "id": place.id, "properties": properties | own, "geometry": geometry}


def _of_partition(plan: Plan, partition: Partition) -> _Json:
    anchor = plan.router.anchor(plan.venue.partition_indices[partition.id])
    return {
        "feature": "partition",
        "level": partition.level,
        "category": partition.category,
        "crowd": partition.crowd.value,
        "stepFree": not partition.has_steps,
        "anchor": [anchor.x, anchor.y],
    }


def _of_door(door: Door) -> _Json:
    return {
        "feature": "door",
        "level": door.position.level,
        "from": door.from_side,
        "to": door.to_side,
        "oneway": door.oneway,
        "stepFree": door.step_free,
    }


def _of_point(point: PointOfInterest) -> _Json:
    return {"feature": "poi", "level": point.position.level, "category": point.category}


def _collection(features: Iterable[_Json]) -> GeoJSON:
    return GeoJSON({"type": "FeatureCollection", "features": list(features)})
