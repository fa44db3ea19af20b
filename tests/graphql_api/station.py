"""A small venue on a real server, with terse ways to ask about it.

level 0                          cafe
        ┌───────┬─────────────┬───c───┬────────┐
        │       n1   north    n2      l0 lift  l1 ┐
  front f lobby ├─────────────┤ hall  ├────────┤  ├ gallery (level 1)
        │       s1   south    s2      u0 stairs u1 ┘
        └───────┴─────────────┴───────┴────────┘
"""

from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import partial

from tests import building
from tests.building import at, room
from tests.fixtures.stores import open_from

WEST = "{point: {x: 5, y: 6, level: 0}}"
EAST = "{point: {x: 35, y: 6, level: 0}}"
ACROSS = f"from: {WEST}, to: {EAST}"
"""30 m by the north corridor, and 34.14 m by the south one."""

PATH = "... on Route { doors { id } } ... on NoRoute { reason }"


def station_plan(id, *more, **settings):
    door = partial(building.door, report_interval=10)
    return building.venue(
        room("lobby", name="Lobby"),
        room("north", 10, 5, 20, 5, category="corridor"),
        room("south", 10, 0, 20, 5, category="corridor"),
        room("hall", 30, name="Hall"),
        room("cafe", 30, 10, 10, 5, name="Café Zürich", category="cafe"),
        room("stairs", 40, 0, 5, 5, category="stairs", length_per_level=8),
        room("lift", 40, 5, 5, 5, category="elevator", length_per_level=40, wait=60),
        room("gallery", 30, level=1, name="Gallery"),
        door("front", None, "lobby", 0, 5, name="Front door"),
        door("n1", "lobby", "north", 10, 6),
        door("n2", "north", "hall", 30, 6),
        door("s1", "lobby", "south", 10, 1),
        door("s2", "south", "hall", 30, 1),
        door("c", "hall", "cafe", 35, 10),
        door("u0", "hall", "stairs", 40, 3),
        door("u1", "stairs", "gallery", 40, 3, level=1),
        door("l0", "hall", "lift", 40, 7),
        door("l1", "lift", "gallery", 40, 7, level=1),
        *more,
        id=id,
        level_names={1.0: "Mezzanine"},
        **settings,
    )


def stamp(seconds):
    """As the API writes the time so many seconds after `START`."""
    return at(seconds).isoformat().replace("+00:00", "Z")


def from_now(seconds=0):
    return (datetime.now(UTC) + timedelta(seconds=seconds)).isoformat()


def path(result):
    return (
        " → ".join(door["id"] for door in result["doors"])
        if "doors" in result
        else result["reason"]
    )


class Station:
    """Each method takes one root field, in which `$v` is this venue's id."""

    def __init__(self, server, store, id):
        self.server, self.store, self.id = server, store, id

    def ask(self, field, kind="query"):
        (value,) = self.server.query(f"{kind}($v: ID!) {{ {field} }}", v=self.id).values()
        return value

    def change(self, field):
        return self.ask(field, "mutation")

    def error(self, field, kind="query"):
        return self.server.error(f"{kind}($v: ID!) {{ {field} }}", v=self.id)

    def route(self, arguments=ACROSS, fields="distance duration contact"):
        return self.ask(f"route(venue: $v, {arguments}) {{ ... on Route {{ {fields} }} }}")

    def path(self, arguments=ACROSS):
        return path(self.ask(f"route(venue: $v, {arguments}) {{ {PATH} }}"))

    def count(self, partition, arguments=""):
        field = f'populations(venue: $v, partitions: ["{partition}"] {arguments}) {{ count }}'
        return self.ask(field)[0]["count"]

    def report_flows(self, *rows, cumulative=False):
        """Rows of door, time, forward and backward."""
        reports = [
            dict(zip(("door", "time", "forward", "backward"), row, strict=False)) for row in rows
        ]
        return self.server.query(REPORT_FLOWS, v=self.id, reports=reports, cumulative=cumulative)

    def report_counts(self, time, **counts):
        reports = [{"partition": id, "time": time, "count": count} for id, count in counts.items()]
        return self.server.query(REPORT_COUNTS, v=self.id, reports=reports)

    def close(self, closure):
        return self.change(f"addClosure(venue: $v, closure: {{{closure}}}) {{ id }}")["id"]


@contextmanager
def station_on(server, venue_id):
    with open_from(server.environment) as store:
        store.save_venue(station_plan(venue_id))
        yield Station(server, store, venue_id)


REPORT_FLOWS = """mutation($v: ID!, $reports: [FlowReportInput!]!, $cumulative: Boolean! = false) {
  reportFlows(venue: $v, reports: $reports, cumulative: $cumulative) { accepted } }"""
REPORT_COUNTS = """mutation($v: ID!, $reports: [PopulationReportInput!]!) {
  reportPopulations(venue: $v, reports: $reports) { accepted } }"""
