"""The venue of the map's tests, and ways to use its page as a visitor would.

level 1              stairs ─ gallery ─ MARKUP
                       │        │
level 0    vault   lobby ────── lift
                     └─ cloakroom (a queue, one way in)
"""

import re
import time

from playwright.sync_api import expect

from crowdmodel.instants import MINUTE, now, to_datetime
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue.plan import CrowdType
from tests.building import door, room, venue
from tests.fixtures.servers import wait_until

MARKUP = "<img src=x onerror=alert(1)>"
TRIP = {"from": "partition:lobby", "to": "partition:gallery"}

PARTS = (
    room("lobby", 0, 0, 40, 20, name="Lobby"),
    room("vault", -20, 0, 20, 20, name="Vault"),
    room("cloakroom", 0, -10, 20, 10, name="Cloakroom", crowd=CrowdType.QUEUE),
    room("stairs", 18, 20, 4, 6, name="Grand Stairs", category="stairs", length_per_level=10),
    room("lift", 40, 8, 4, 4, name="Lift", category="elevator", wait=60, length_per_level=4),
    room("gallery", 0, 0, 40, 20, level=1, name="Galerie Été"),
    room("odd", -30, 0, 30, 20, level=1, name=MARKUP),
    door("front", None, "lobby", 30, 0, name="Front door", report_interval=60),
    door("coats", "lobby", "cloakroom", 10, 0, oneway=True, report_interval=3600),
    door("stairs-0", "lobby", "stairs", 20, 20, report_interval=3600),
    door("stairs-1", "stairs", "gallery", 20, 20, level=1),
    door("lift-0", "lobby", "lift", 40, 10, report_interval=3600),
    door("lift-1", "lift", "gallery", 40, 10, level=1),
    door("arch", "gallery", "odd", 0, 10, level=1),
)


class Museum:
    def __init__(self, id, store, server, visit):
        self.id, self.store, self.server, self._visit = id, store, server, visit
        self.now = int(time.time()) * 1000
        self.build(*PARTS)

    def build(self, *parts, **settings):
        names = {0: "Ground", 1: "Upstairs"}
        self.store.save_venue(venue(*parts, id=self.id, level_names=names, **settings))
        wait_until(lambda: self.server.query(f'{{ venue(id: "{self.id}") {{ id }} }}')["venue"])

    def admit_ten_a_minute(self, *, ending_minutes_ago=0):
        """For twenty minutes, so that the lobby ends with 200."""
        end = self.now - ending_minutes_ago * MINUTE
        times = [to_datetime(end - minutes * MINUTE) for minutes in range(20)]
        flows = FlowReports.of(("front", time, 10, 0) for time in times)
        head_counts = PopulationReports.of([("cloakroom", times[0], 0)])
        self.store.add_reports(self.id, flows, head_counts)

    def count(self, partition, people):
        report = (partition, to_datetime(int(time.time() * 1000)), people)
        self.store.add_populations(self.id, PopulationReports.of([report]))

    def report_wait(self, queue, seconds):
        report = (
            f'{{partition: "{queue}", time: "{to_datetime(now()).isoformat()}", wait: {seconds}}}'
        )
        self.server.query(
            f'mutation {{ reportWaits(venue: "{self.id}", reports: [{report}]) {{ accepted }} }}'
        )

    def open(self, **address):
        page = self._visit(self.server, venue=self.id, **address)
        expect(page.locator(".room").first).not_to_have_class(re.compile("loading"))
        return page


def shape(page, partition):
    return page.locator(f'.room[data-id="{partition}"]')


def search(page, box, text):
    page.get_by_role("combobox", name=box).fill(text)
    page.locator(".search").get_by_role("option").first.click()


def expect_level(page, name):
    expect(page.locator("#levels [aria-pressed=true]")).to_have_attribute("aria-label", name)


def expect_look(page, partition, look):
    expect(shape(page, partition)).to_have_class(f"room {look}")
