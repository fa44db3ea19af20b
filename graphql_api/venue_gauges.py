"""The metrics that are read off the venues at each scrape."""

from collections.abc import Iterator

from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from crowdmodel import instants
from crowdmodel.counters import CounterStatus, counter_health
from crowdmodel.instants import NEVER, SECOND
from graphql_api.live.venues import Venues


class VenueGauges(Collector):
    def __init__(self, venues: Venues) -> None:
        self._venues = venues

    def collect(self) -> Iterator[GaugeMetricFamily]:
        is_up = self._venues.access.answers
        yield GaugeMetricFamily("crowdpath_store_up", "Whether the store answers.", value=is_up)
        age = GaugeMetricFamily(
            "crowdpath_data_age_seconds", "Time since the newest report's stamp.", labels=["venue"]
        )
        silent = GaugeMetricFamily(
            "crowdpath_silent_counters", "Counters that have missed reports.", labels=["venue"]
        )
        counters = GaugeMetricFamily(
            "crowdpath_counters", "Counters, by their health.", labels=["venue", "status"]
        )
        now = instants.now()
        for snapshot in self._venues.all_current():
            venue, crowd = [snapshot.plan.venue.id], snapshot.crowd
            if crowd.data_time != NEVER:
                age.add_metric(venue, (now - crowd.data_time) / SECOND)
                silent.add_metric(venue, int(crowd.silent_doors(now).sum()))
                statuses = [each.status for each in counter_health(crowd.tally, now).values()]
                for status in CounterStatus:
                    counters.add_metric([*venue, status.name], statuses.count(status))
        yield from (age, silent, counters)
