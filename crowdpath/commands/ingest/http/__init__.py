"""`crowdpath ingest http`. A push is answered with 200 only once the store has its counts."""

import argparse
import signal
import socket
from pathlib import Path

import uvicorn

from crowdmodel.errors import CrowdpathError, InvalidInputError
from crowdpath.commands.ingest.http.batcher import Batcher
from crowdpath.commands.ingest.http.webhook import Webhook
from crowdpath.commands.ingest.intake import add_intake_flags, open_intake
from crowdpath.commands.ingest.logbook import log
from crowdpath.flags import whole_number
from crowdpath.settings import Settings
from loaders.messages.native import Topics
from loaders.messages.sensors import OUR_FORMAT

_CONNECTIONS_WAITING = 4096


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Devices send CROWDPATH_INGEST_TOKEN as a bearer token, or as their password."
    add = parser.add_argument
    add("--host", default="127.0.0.1", help="0.0.0.0 lets devices in (default: %(default)s)")
    add("--port", type=whole_number(0, 65535), default=8001, help="default: %(default)s")
    add("--certificate", type=Path, metavar="PATH", help="serve HTTPS with this PEM certificate")
    add("--key", type=Path, metavar="PATH", help="its private key, if that is a file of its own")
    add_intake_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    settings = Settings.from_environment()
    if settings.ingest_token is None:
        raise InvalidInputError("set CROWDPATH_INGEST_TOKEN to the secret that devices will send")
    if arguments.key and not arguments.certificate:
        raise InvalidInputError("--key goes with --certificate")
    topics = Topics(OUR_FORMAT, arguments.venue)
    with (
        open_intake(arguments, settings, topics, "http", str(arguments.port)) as intake,
        _listener(arguments.host, arguments.port) as listener,
    ):
        batcher = Batcher(intake)
        server = uvicorn.Server(_config(Webhook(intake, batcher, settings.ingest_token), arguments))

        def stop(*_: object) -> None:
            server.should_exit = True

        # Uvicorn raises the signal again when it has stopped, and there is more to close.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, stop)
        scheme, (host, port) = "https" if server.config.ssl else "http", listener.getsockname()[:2]
        log.info("listening on %s://%s:%d", scheme, f"[{host}]" if ":" in host else host, port)
        with batcher.running(on_failure=stop):
            server.run([listener])


def _listener(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=_CONNECTIONS_WAITING)
    except (OSError, TypeError) as error:
        raise CrowdpathError(f"cannot listen on {host}:{port}: {error}") from None
    # An answer's head and body are sent apart, and the second must not wait for the first's ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _config(webhook: Webhook, arguments: argparse.Namespace) -> uvicorn.Config:
    config = uvicorn.Config(
        webhook,
        # This parser limits headers, and reads the body of a request that offers an upgrade.
        http="h11",
        ws="none",
        lifespan="off",
        log_config=None,
        log_level="error",
        access_log=False,
        server_header=False,
        backlog=_CONNECTIONS_WAITING,
        timeout_keep_alive=75,
        timeout_graceful_shutdown=6,
        ssl_certfile=arguments.certificate,
        ssl_keyfile=arguments.key,
    )
    try:
        config.load()
    except OSError:
        cause = f"cannot read a PEM certificate and its key in {arguments.certificate}"
        raise InvalidInputError(f"{cause}{f' and {arguments.key}' * bool(arguments.key)}") from None
    return config
