import pytest
import shapely
from shapely.geometry import shape

from tests.building import room
from tests.fixtures.servers import wait_until
from tests.graphql_api.station import station_plan


def venue(station, fields):
    return station.ask(f"venue(id: $v) {{ {fields} }}")


def ids(station, field):
    (page,) = venue(station, f"{field} {{ nodes {{ id }} }}").values()
    return [node["id"] for node in page["nodes"]]


def test_a_venue_describes_itself(station):
    fields = "name timezone coordinates dataTime horizonEnd categories levels { ordinal name }"
    assert venue(station, f"{fields} bounds {{ minX minY maxX maxY }}") == {
        "name": "Test",
        "timezone": "UTC",
        "coordinates": "LOCAL",
        "dataTime": None,
        "horizonEnd": None,
        "categories": ["cafe", "corridor", "elevator", "room", "stairs"],
        "levels": [{"ordinal": 0, "name": "Level 0"}, {"ordinal": 1, "name": "Mezzanine"}],
        "bounds": {"minX": 0, "minY": 0, "maxX": 45, "maxY": 15},
    }


def test_partitions_and_doors_link_to_each_other(any_station):
    fields = """door(id: "front") { name oneway reportInterval position { x y level } from { id }
        to { id crowd area capacity stepFree doors { id } } }"""
    assert venue(any_station, fields)["door"] == {
        "name": "Front door",
        "oneway": False,
        "reportInterval": 10,
        "position": {"x": 0, "y": 5, "level": 0},
        "from": None,
        "to": {
            "id": "lobby",
            "crowd": "RANDOM",
            "area": 100,
            "capacity": pytest.approx(215),
            "stepFree": True,
            "doors": [{"id": "front"}, {"id": "n1"}, {"id": "s1"}],
        },
    }


def test_what_is_not_there_is_null(any_station):
    fields = 'partition(id: "no") { id } door(id: "no") { id } level(ordinal: 7) { name }'
    assert venue(any_station, fields) == {"partition": None, "door": None, "level": None}
    assert any_station.server.query('{ venue(id: "no") { id } }') == {"venue": None}


def test_a_level_plan_is_geojson_and_can_include_the_ways_up(any_station):
    level = venue(any_station, "level(ordinal: 1) { plan linked: plan(links: true) }")["level"]
    assert [each["id"] for each in level["plan"]["features"]] == ["gallery", "u1", "l1"]
    assert [each["id"] for each in level["linked"]["features"]][:3] == ["stairs", "lift", "gallery"]
    gallery, door, _ = level["plan"]["features"]
    assert shape(gallery["geometry"]).equals(shapely.box(30, 0, 40, 10))
    assert shape(gallery["geometry"]).contains(shapely.Point(gallery["properties"]["anchor"]))
    assert (door["properties"]["from"], door["properties"]["to"]) == ("stairs", "gallery")


def test_pages_cover_the_list_once(any_station):
    seen, after = [], "null"
    for has_next in (True, True, False):
        fields = "totalCount edges { node { id } } pageInfo { hasNextPage endCursor }"
        page = venue(any_station, f"doors(first: 4, after: {after}) {{ {fields} }}")["doors"]
        assert (page["totalCount"], page["pageInfo"]["hasNextPage"]) == (10, has_next)
        seen += [edge["node"]["id"] for edge in page["edges"]]
        after = f'"{page["pageInfo"]["endCursor"]}"'
    assert seen == list(station_plan("x").door_ids)


@pytest.mark.parametrize("arguments", ["first: -1", 'after: "nonsense"', 'after: "é"'])
def test_a_bad_page_is_named_where_it_is_asked_for(any_station, arguments):
    text = f"query($v: ID!) {{ venue(id: $v) {{ doors({arguments}) {{ totalCount }} }} }}"
    (error,) = any_station.server.answer(text, {"v": any_station.id})["errors"]
    assert (error["extensions"]["code"], error["path"]) == ("BAD_USER_INPUT", ["venue", "doors"])


def test_places_are_filtered_and_searched(any_station):
    assert ids(any_station, "partitions(level: 1)") == ["gallery"]
    assert ids(any_station, 'partitions(category: "corridor")') == ["north", "south"]
    assert ids(any_station, 'partitions(category: "Corridor")') == ["north", "south"]
    assert ids(any_station, 'partitions(search: "CAFE zurich")') == ["cafe"]
    assert ids(any_station, "doors(level: 1)") == ["u1", "l1"]
    assert ids(any_station, 'doors(search: "front")') == ["front"]


def test_a_plan_that_another_process_replaces_is_picked_up(station):
    before = venue(station, "planVersion")
    station.store.save_venue(station_plan(station.id, room("annex", 0, 20)))
    wait_until(lambda: "annex" in ids(station, "partitions"))
    assert venue(station, "planVersion") != before


def test_venues_are_listed_and_removed(station):
    def is_listed():
        return {"id": station.id} in station.server.query("{ venues { id } }")["venues"]

    wait_until(is_listed)
    assert station.change("removeVenue(id: $v)") == station.id
    assert not is_listed()
    assert station.id not in [each.id for each in station.store.venues()]
    assert station.error("removeVenue(id: $v)", "mutation").startswith("NOT_FOUND")


def test_a_venue_that_another_process_removes_is_forgotten(station):
    assert venue(station, "id")
    station.store.remove_venue(station.id)
    wait_until(lambda: venue(station, "id") is None)
