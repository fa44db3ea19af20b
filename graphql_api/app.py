"""The web application."""

from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager
from http import HTTPStatus

from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.middleware.gzip import GZipMiddleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route, WebSocketRoute

from graphql_api.execution.operations import Operations
from graphql_api.live.siblings import Siblings
from graphql_api.live.store_access import StoreAccess
from graphql_api.live.venues import Venues
from graphql_api.live.writer import Writer
from graphql_api.map import map_routes
from graphql_api.metrics import Metrics
from graphql_api.options import Options
from graphql_api.schema import build_schema
from graphql_api.venue_gauges import VenueGauges
from graphql_api.web.access import Access
from graphql_api.web.endpoint import Endpoint
from graphql_api.web.ide import ide_routes
from graphql_api.web.request_log import RequestLog
from graphql_api.web.sockets import Sockets
from graphstore import Store


def create_app(store: Store, options: Options | None = None) -> Starlette:
    """An ASGI application. It follows the store during its lifespan, and does not close it."""
    options = options or Options()
    venues = Venues(StoreAccess(store), options)
    metrics = Metrics(VenueGauges(venues), options.workers_folder)
    siblings = Siblings(options.workers_folder) if options.workers_folder else None
    operations = Operations(build_schema(), venues, Writer(venues, siblings, metrics))
    access = Access(options)

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        with ExitStack() as running:
            running.enter_context(venues.polling())
            if siblings:
                running.enter_context(siblings.listening(venues.refresh))
            running.callback(operations.close)
            yield

    async def health(_: Request) -> Response:
        return JSONResponse({"status": "ok"})

    async def readiness(_: Request) -> Response:
        if not venues.access.answers:
            status = "STORE_UNAVAILABLE"
        else:
            status = "ok" if venues.ready.is_set() else "STARTING"
        return JSONResponse(
            {"status": status}, HTTPStatus.OK if status == "ok" else HTTPStatus.SERVICE_UNAVAILABLE
        )

    def scrape(_: Request) -> Response:
        return Response(metrics.text(), media_type=CONTENT_TYPE_PLAIN_0_0_4)

    cors = Middleware(
        CORSMiddleware,
        allow_origins=access.origins,
        allow_methods=["GET", "POST"],
        allow_headers=["*"],
    )
    # An answer that fits one packet gains nothing, and a higher level costs more than it saves.
    gzip = Middleware(GZipMiddleware, minimum_size=1_400, compresslevel=2)
    return Starlette(
        routes=[
            Route(
                "/graphql", Endpoint(operations, access, metrics).respond, methods=["GET", "POST"]
            ),
            WebSocketRoute("/graphql", Sockets(operations, access, metrics)),
            Route("/healthz", health),
            Route("/readyz", readiness),
            Route("/metrics", scrape),
            *ide_routes(),
            *map_routes(),
        ],
        middleware=[Middleware(RequestLog), cors, gzip],
        lifespan=lifespan,
    )
