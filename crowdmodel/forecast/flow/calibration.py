"""All that has been learnt of a venue at one data time, and the simulations that it starts."""

from collections.abc import Iterable

import numpy as np

from crowdmodel.arrays import Flags, Floats
from crowdmodel.forecast.flow.arrivals import Arrivals
from crowdmodel.forecast.flow.events import timetables_of
from crowdmodel.forecast.flow.profile import PopulationProfile
from crowdmodel.forecast.flow.series import RecentSteps, Table
from crowdmodel.forecast.flow.service import Service
from crowdmodel.forecast.flow.simulation.dynamics import Dynamics
from crowdmodel.forecast.flow.simulation.people import People, place, simulate
from crowdmodel.instants import DAY, SECOND
from crowdmodel.populations.flow.daily import KEPT_DAYS
from crowdmodel.populations.flow.ledger import FlowLedger
from crowdmodel.populations.tally import Tally
from crowdmodel.populations.zones import share_out
from crowdmodel.reports.events import Event


class Calibration:
    def __init__(
        self, tally: Tally, ledger: FlowLedger, events: Iterable[Event], horizon: int
    ) -> None:
        """`horizon` is in seconds."""
        now = ledger.time / SECOND
        timetables = timetables_of(
            events, tally.venue, now - KEPT_DAYS * DAY / SECOND, now + horizon
        )
        self.ledger, self.series = ledger, RecentSteps.of(ledger)
        self.dynamics = Dynamics.of(ledger, self.series, bool(timetables))
        network = self.dynamics.network
        self.arrivals = Arrivals(tally, ledger, self.series, network.sources, timetables)
        self.profile = PopulationProfile(ledger, timetables)
        self.service = Service(ledger, self.series, self.dynamics.service_rates)
        queues = self.service.queues
        self.queues_without_events = queues[~np.isin(queues, list(timetables))]
        served = ledger.layout.arcs[network.exits["arc"][network.served]]
        self._served_queues = queues.searchsorted(served["tail_partition"])
        self._jam_exits = network.exits_of(self.dynamics.jams.arcs)

    def people_at(self, step: int) -> People:
        """Where everybody was at the end of one of the series' steps."""
        network, series = self.dynamics.network, self.series
        people, jammed = People.none(network), np.zeros(len(network.exits), dtype=np.bool_)
        jammed[self._jam_exits] = self.dynamics.jams.jammed[step]
        flows = series.flows[: step + 1]
        place(network, people, series.people[step], flows, series.layout.step, jammed)
        return people

    def run(
        self,
        people: People,
        first_tick: int,
        arrivals: Floats,
        service_rates: Floats,
        is_open: Flags,
    ) -> tuple[Table, Table]:
        """The (ticks, zones) populations, and the (ticks, arcs that may jam) people who wait.

        `service_rates` is (ticks, queues).
        """
        populations = np.empty((len(arrivals), len(self.ledger.pooled)), dtype=np.float32)
        backlogs = np.empty((len(arrivals), len(self._jam_exits)), dtype=np.float32)
        network = self.dynamics.network
        arrivals = np.ascontiguousarray(arrivals * is_open[network.sources])
        shares = network.shares[network.served]
        capacities = np.ascontiguousarray(service_rates[:, self._served_queues] * shares)
        simulate(
            network,
            people,
            first_tick,
            arrivals,
            capacities,
            network.exits_of(np.flatnonzero(~is_open)),
            self._jam_exits,
            populations,
            backlogs,
        )
        return populations, backlogs

    def backlogs_of(self, people: People) -> Table:
        return people.waiting[self._jam_exits].astype(np.float32)

    def by_partition(self, zone_populations: Table, step: int) -> Table:
        """Each zone's change since a step goes to its partitions as their people were then."""
        zones = self.ledger.zones
        if not zones.any_shared:
            return zone_populations.take(zones.of, axis=1)
        weights = self.series.populations[step] + 0.1 * self.series.mean_populations + 1e-9
        shares = zones.shares(np.full(len(weights), np.nan), weights.astype(np.float64))
        return share_out(shares, zone_populations.astype(np.float64)).astype(np.float32)
