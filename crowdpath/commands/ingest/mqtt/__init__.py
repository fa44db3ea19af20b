"""`crowdpath ingest mqtt`. A message is acknowledged only once the store has it."""

import argparse
import logging
import signal
from pathlib import Path
from threading import Event

from prometheus_client import start_http_server

from crowdpath.commands.ingest.mqtt.messages import Topics
from crowdpath.commands.ingest.mqtt.recorder import Recorder
from crowdpath.commands.ingest.mqtt.subscriber import Broker, Subscriber
from crowdpath.flags import whole_number
from crowdpath.settings import Settings, open_store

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
        recorder = Recorder(store, topics, stopping)
        if arguments.metrics_port:
            start_http_server(arguments.metrics_port, arguments.metrics_host, recorder.metrics)
        with subscriber:
            while not stopping.is_set():
                deliveries = subscriber.take()
                if recorder.record([delivery.message for delivery in deliveries]):
                    subscriber.acknowledge(deliveries)
    _log.info("stopped; %s", recorder.summary())
