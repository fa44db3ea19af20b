"""Floor plans and routes as GeoJSON."""

from collections.abc import Iterable
from typing import Any

import shapely

from crowdmodel.routing import Line
from crowdmodel.venue.plan import Door, Partition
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


def level_plan(plan: Plan, level: float, *, links: bool) -> GeoJSON:
    return plan.kept(("level plan", level, links), lambda: _drawn(plan, level, links))


def _drawn(plan: Plan, level: float, links: bool) -> GeoJSON:
    partitions = (_partition_feature(plan, each) for each in plan.partitions_on(level, links=links))
    doors = (door for door in plan.venue.doors if door.position.level == level)
    return _collection([*partitions, *map(_door_feature, doors)])


def _partition_feature(plan: Plan, index: int) -> _Json:
    partition, anchor = plan.venue.partitions[index], plan.router.anchor(index)
    properties = {
        "feature": "partition",
        "level": partition.level,
        "category": partition.category,
        "crowd": partition.crowd.value,
        "stepFree": not partition.has_steps,
        "anchor": [anchor.x, anchor.y],
    }
    return _feature(partition, properties, polygon(partition))


def _door_feature(door: Door) -> _Json:
    properties = {
        "feature": "door",
        "level": door.position.level,
        "from": door.from_side,
        "to": door.to_side,
        "oneway": door.oneway,
        "stepFree": door.step_free,
    }
    position = [door.position.x, door.position.y]
    return _feature(door, properties, {"type": "Point", "coordinates": position})


def _feature(place: Partition | Door, properties: _Json, geometry: _Json) -> _Json:
    # Map libraries drop feature ids that are not numbers, so the id is a property too.
    properties = {"id": place.id, "name": place.name, "staffOnly": place.staff_only, **properties}
    return {"type": "Feature", "id": place.id, "properties": properties, "geometry": geometry}


def _collection(features: Iterable[_Json]) -> GeoJSON:
    return GeoJSON({"type": "FeatureCollection", "features": list(features)})
