"""Writes. Each is durable, and shows in this server's answers, before it is acknowledged."""

from datetime import datetime
from typing import Annotated

import strawberry

from crowdmodel.reports import FlowReports, PopulationReports
from graphql_api.schema.arguments import Info, VenueId
from graphql_api.schema.crowds.events import EventMutations
from graphql_api.schema.describing import about, optional, resolved, stored
from graphql_api.schema.venues.closures import Closure, ClosureInput

_Cumulative = Annotated[
    bool,
    about("The figures are running totals. Counts are derived from them, across resets and wraps."),
]


@strawberry.input(description="People through a door since its last report.")
class FlowReportInput:
    door: strawberry.ID = stored("The door's id.")
    time: datetime = stored("The end of the interval counted.")
    forward: float | None = optional("People from the door's `from` side to its `to` side.")
    backward: float | None = optional("People the other way. Left out is not reported, not 0.")


@strawberry.input(description="A head count.")
class PopulationReportInput:
    partition: strawberry.ID = stored("The partition's id.")
    time: datetime = stored("When. The count includes the flows stamped then or earlier.")
    count: float = stored("People.")


@strawberry.input(description="A wait that the venue has measured itself.")
class WaitReportInput:
    partition: strawberry.ID = stored("The queue's id.")
    time: datetime = stored("When the wait held.")
    wait: float = stored("Seconds, for someone who joins the queue then.")


@strawberry.type(description="The receipt for a batch of reports.")
class IngestResult:
    accepted: int = stored("Reports in the batch, all of which are now stored.")


@strawberry.type(description="Each needs the header `Authorization: Bearer` with the write token.")
class Mutation(EventMutations):
    @resolved
    def report_flows(
        self,
        info: Info,
        venue: VenueId,
        reports: Annotated[list[FlowReportInput], about("In any order.")],
        cumulative: _Cumulative = False,
    ) -> IngestResult:
        """Store door counts, all or none. One for the same door and time replaces the old."""
        rows = ((each.door, each.time, each.forward, each.backward) for each in reports)
        info.context.writer.add_flows(venue, FlowReports.of(rows, cumulative=cumulative))
        return IngestResult(accepted=len(reports))

    @resolved
    def report_populations(
        self,
        info: Info,
        venue: VenueId,
        reports: Annotated[list[PopulationReportInput], about("In any order.")],
    ) -> IngestResult:
        """Store head counts, all or none. One for the same partition and time replaces the old."""
        rows = ((each.partition, each.time, each.count) for each in reports)
        info.context.writer.add_populations(venue, PopulationReports.of(rows))
        return IngestResult(accepted=len(reports))

    @resolved
    def report_waits(
        self,
        info: Info,
        venue: VenueId,
        reports: Annotated[list[WaitReportInput], about("In any order.")],
    ) -> IngestResult:
        """Store measured waits, all or none. They correct the model, as head counts do."""
        rows = ((each.partition, each.time, None, each.wait) for each in reports)
        info.context.writer.add_populations(venue, PopulationReports.of(rows))
        return IngestResult(accepted=len(reports))

    @resolved
    def add_closure(
        self,
        info: Info,
        venue: VenueId,
        closure: Annotated[ClosureInput, about("What is shut, and when.")],
    ) -> Closure:
        """Shut a door or a partition. Routes judge it at the time the walker gets there."""
        plan, added = info.context.snapshot(venue).plan, closure.to_model()
        info.context.writer.add_closure(venue, added)
        return Closure.of(plan, added)

    @resolved
    def remove_closure(
        self, info: Info, venue: VenueId, id: Annotated[strawberry.ID, about("The closure's id.")]
    ) -> strawberry.ID:
        """Remove a closure, and give its id."""
        info.context.writer.remove_closure(venue, id)
        return id

    @resolved
    def remove_venue(self, info: Info, id: VenueId) -> strawberry.ID:
        """Remove a venue with all its reports, events and closures, for good, and give its id."""
        info.context.writer.remove_venue(id)
        return id
