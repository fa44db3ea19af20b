"""How a serving process is set up, whether it is alone or one of several workers."""

import gc
import sys
from typing import Any

import uvicorn
from starlette.applications import Starlette

from crowdmodel.forecasters import forecaster_named
from crowdpath.commands.serve.logs import LOG_CONFIG
from crowdpath.commands.serve.protocol import HttpProtocol
from crowdpath.settings import Settings
from graphql_api import Options, create_app, limits
from graphstore import Store

_SWITCH_SECONDS = 0.0002
_YOUNG_OBJECTS = 50_000
"""More than a batch of reports needs, so that ingest starts no garbage collection."""


def options_from(settings: Settings) -> Options:
    return Options(
        write_token=settings.write_token,
        read_tokens=settings.read_tokens,
        staff_tokens=settings.staff_tokens,
        allowed_origins=settings.allowed_origins,
        forecaster=forecaster_named(settings.forecaster),
        horizon=settings.horizon,
    )


def application(store: Store, options: Options) -> Starlette:
    app = create_app(store, options)
    # While a thread ingests, the event loop waits this long for the GIL after each system call.
    sys.setswitchinterval(_SWITCH_SECONDS)
    # A full collection would stop every request while it walks the libraries' own objects.
    gc.freeze()
    gc.set_threshold(_YOUNG_OBJECTS)
    return app


def server_config(app: Starlette | str, **more: Any) -> uvicorn.Config:
    return uvicorn.Config(
        app,
        http=HttpProtocol,
        lifespan="on",
        log_config=LOG_CONFIG,
        access_log=False,
        server_header=False,
        ws_max_size=limits.BODY.most,
        timeout_keep_alive=75,  # Longer than a balancer's usual minute, so that it hangs up first.
        timeout_graceful_shutdown=6,
        **more,
    )
