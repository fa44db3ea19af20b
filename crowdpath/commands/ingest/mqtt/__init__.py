"""`crowdpath ingest mqtt`. A message is acknowledged only once the store has it."""

import argparse
import logging
import signal
from pathlib import Path
from threading import Event

from prometheus_client import start_http_server

from crowdmodel.errors import CrowdpathError, NotFoundError
from crowdpath.commands.ingest.mqtt.recorder import Recorder
from crowdpath.commands.ingest.mqtt.subscriber import Broker, Subscriber
from crowdpath.flags import whole_number
from crowdpath.settings import Settings, open_store
from graphstore import Store, StoreUnavailableError
from loaders.messages.native import Topics

_log = logging.getLogger("crowdpath.mqtt")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--broker",
        default="mqtt://localhost:1883",
        metavar="URL",
        help="mqtts:// for TLS; log in with MQTT_USERNAME and MQTT_PASSWORD (default: %(default)s)",
    )
    add("--ca-file", type=Path, metavar="PATH", help="trust this issuer instead of the system's")
    add("--protocol", choices=("5", "3.1.1"), default="5", help="default: %(default)s")
    add(
        "--client-id",
        default="crowdpath-ingest",
        metavar="ID",
        help="names the session that the broker keeps; one a process (default: %(default)s)",
    )
    add("--prefix", default="crowdpath", help="the start of every topic (default: %(default)s)")
    add("--venue", metavar="ID", help="default: every venue")
    add("--metrics-port", type=whole_number(1, 65535), metavar="PORT", help="serve /metrics")
    add("--metrics-host", default="127.0.0.1", metavar="HOST", help="default: %(default)s")


def run(arguments: argparse.Namespace) -> None:
    settings = Settings.from_environment()
    topics = Topics(arguments.prefix, arguments.venue)
    subscriber = Subscriber(
        Broker.at(arguments.broker, arguments.ca_file),
        topics.filters(),
        client_id=arguments.client_id,
        version_5=arguments.protocol == "5",
        username=settings.mqtt_username,
        password=settings.mqtt_password,
    )
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    stopping = Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    with open_store(settings, serving=True) as store:
        _check_venues(store, arguments.venue)
        recorder = Recorder(store, topics, stopping)
        if arguments.metrics_port:
            _serve_metrics(recorder, arguments.metrics_host, arguments.metrics_port)
        with subscriber:
            while not stopping.is_set():
                deliveries = subscriber.take()
                if recorder.record([each.message for each in deliveries if not each.is_repeat]):
                    subscriber.acknowledge(deliveries)
    _log.info("stopped; %s", recorder.summary())


def _check_venues(store: Store, venue_id: str | None) -> None:
    """With the wrong store, all that the broker has kept would be rejected and so be lost."""
    try:
        stored = [venue.id for venue in store.venues()]
    except StoreUnavailableError as error:
        _log.warning("%s; messages will wait for it", error)
        return
    if not stored or venue_id not in (None, *stored):
        missing = "venue" if venue_id is None else f"venue {venue_id!r}"
        raise NotFoundError(f"there is no {missing} in {store.description}; load it first")


def _serve_metrics(recorder: Recorder, host: str, port: int) -> None:
    try:
        start_http_server(port, host, recorder.metrics)
    except (OSError, UnicodeError) as error:
        raise CrowdpathError(f"cannot serve metrics on {host}:{port}: {error}") from None
