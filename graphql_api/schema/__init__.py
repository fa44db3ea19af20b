"""The public schema. Resolvers translate and delegate; the model does the work."""

import strawberry
from graphql import GraphQLSchema
from strawberry.schema.config import StrawberryConfig

from graphql_api.execution.binding import bound
from graphql_api.schema.crowds.alerts import AlertQueries
from graphql_api.schema.crowds.counters import CounterQueries
from graphql_api.schema.crowds.events import EventQueries
from graphql_api.schema.crowds.flows import FlowQueries
from graphql_api.schema.crowds.heat_maps import HeatMapQueries
from graphql_api.schema.crowds.history import HistoryQueries
from graphql_api.schema.crowds.populations import PopulationQueries
from graphql_api.schema.crowds.series import SeriesQueries
from graphql_api.schema.crowds.waits import WaitQueries
from graphql_api.schema.mutations import Mutation
from graphql_api.schema.routes.planning_queries import PlanningQueries
from graphql_api.schema.routes.route_queries import RouteQueries
from graphql_api.schema.scalars import SCALARS
from graphql_api.schema.subscriptions import Subscription
from graphql_api.schema.venues.venues import VenueQueries


@strawberry.type(description="Distances are in metres, durations in seconds, crowds in people.")
class Query(
    VenueQueries,
    RouteQueries,
    PlanningQueries,
    PopulationQueries,
    HeatMapQueries,
    SeriesQueries,
    HistoryQueries,
    WaitQueries,
    AlertQueries,
    EventQueries,
    FlowQueries,
    CounterQueries,
):
    pass


def build_schema() -> GraphQLSchema:
    config = StrawberryConfig(scalar_map=SCALARS)
    return bound(strawberry.Schema(Query, Mutation, Subscription, config=config))
