"""`crowdpath serve`: the GraphQL API and the map."""

import argparse
import signal
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import uvicorn

from crowdmodel.errors import CrowdpathError
from crowdpath.commands.serve.process import application, options_from, server_config
from crowdpath.commands.serve.workers import supervise
from crowdpath.flags import whole_number
from crowdpath.settings import Settings, open_store
from graphstore import Store

_UNSENT_BYTES = 16_384
_FIRST_ANSWER_SECONDS = 20.0
"""A Neo4j that has only just started is slower than any request should wait for."""

_port_number = whole_number(0, 65_535)


def add_address_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    parser.add_argument(
        "--port", type=_port_number, default=8000, help="0 picks a free one; default: %(default)s"
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_address_arguments(parser)
    parser.add_argument(
        "--workers", type=whole_number(1, 256), default=1, metavar="N", help="processes; default: 1"
    )


def run(arguments: argparse.Namespace) -> None:
    settings = Settings.from_environment()
    with open_store(replace(settings, store_timeout=_FIRST_ANSWER_SECONDS)) as store:
        store.ping()
    if arguments.workers == 1:
        with open_store(settings, serving=True) as store:
            serve(store, settings, host=arguments.host, port=arguments.port, on_listening=_announce)
        return
    options_from(settings)  # A bad setting fails here, once, instead of in each worker.
    with _listening(arguments.host, arguments.port, _announce) as listener:
        supervise(arguments.workers, listener)


def serve(
    store: Store, settings: Settings, *, host: str, port: int, on_listening: Callable[[str], None]
) -> None:
    """Serve from this process until SIGINT or SIGTERM. `on_listening` is told the address."""
    server = uvicorn.Server(server_config(application(store, options_from(settings))))
    # After a clean stop uvicorn raises the signal again, which would skip the caller's clean-up.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with _listening(host, port, on_listening) as listener, suppress(KeyboardInterrupt):
        server.run([listener])


def _announce(address: str) -> None:
    print(f"The map is at {address}/ and GraphQL at {address}/graphql", flush=True)


@contextmanager
def _listening(host: str, port: int, announce: Callable[[str], None]) -> Iterator[socket.socket]:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    # Unless the protocol is named, asyncio leaves Nagle's algorithm on: 40 ms an answer.
    with socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP) as listener:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        if hasattr(socket, "TCP_NOTSENT_LOWAT"):
            # Else the kernel would queue megabytes of old updates for a slow subscriber.
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NOTSENT_LOWAT, _UNSENT_BYTES)
        try:
            listener.bind((host, port))
            listener.listen(socket.SOMAXCONN)
        except OSError as error:
            raise CrowdpathError(f"cannot listen on {host} port {port}: {error.strerror}") from None
        shown = f"[{host}]" if family is socket.AF_INET6 else host
        announce(f"http://{shown}:{listener.getsockname()[1]}")
        yield listener
