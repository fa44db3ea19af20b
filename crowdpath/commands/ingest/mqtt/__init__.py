"""`crowdpath ingest mqtt`. A message is acknowledged only once it is safe on our side."""

import argparse
import signal
import time
from collections.abc import Sequence
from pathlib import Path
from threading import Event

from crowdpath.commands.ingest.intake import Intake, add_intake_flags, open_intake
from crowdpath.commands.ingest.logbook import log
from crowdpath.commands.ingest.mqtt.subscriber import Broker, Subscriber
from crowdpath.commands.ingest.outcomes import MessageOutcome, Status
from crowdpath.commands.ingest.recording import Decoded
from crowdpath.flags import whole_number
from crowdpath.settings import Settings
from loaders.messages.message import Message
from loaders.messages.native import Topics

_RETRY_SECONDS = 1.0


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
    add("--prefix", default="crowdpath", help="the start of our own topics (default: %(default)s)")
    add(
        "--topic",
        dest="filters",
        action="append",
        metavar="FILTER",
        help="subscribe to this; repeat it for each (default: our own topics, or # with --devices)",
    )
    add(
        "--warn-after",
        type=whole_number(1, 1_000_000),
        default=60,
        metavar="SECONDS",
        help="warn when no message has come for so long (default: %(default)s)",
    )
    add_intake_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    settings = Settings.from_environment()
    topics = Topics(arguments.prefix, arguments.venue)
    ours = topics.filters()
    subscriber = Subscriber(
        Broker.at(arguments.broker, arguments.ca_file),
        arguments.filters or (["#"] if arguments.devices or arguments.discover else ours),
        # Discovery must not use up the messages that the broker keeps for the real session.
        session=None if arguments.discover else arguments.client_id,
        version_5=arguments.protocol == "5",
        username=settings.mqtt_username,
        password=settings.mqtt_password,
        warn_after=arguments.warn_after,
    )
    stopping = Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    with (
        open_intake(arguments, settings, topics, "mqtt", arguments.client_id) as intake,
        subscriber,
    ):
        while not stopping.is_set():
            deliveries = subscriber.take()
            if _record(
                [each.message for each in deliveries if not each.is_repeat], intake, stopping
            ):
                subscriber.acknowledge(deliveries)


def _record(messages: Sequence[Message], intake: Intake, stopping: Event) -> bool:
    """Waits for the store. False if told to stop meanwhile."""
    waiting = [each for each in map(intake.decode, messages) if isinstance(each, Decoded)]
    while True:
        failed = [
            (message, result)
            for message, result in zip(waiting, intake.record(waiting), strict=True)
            if isinstance(result, MessageOutcome) and result.status is Status.UNAVAILABLE
        ]
        if not failed or stopping.is_set():
            return not failed
        log.warning("%s; keeping the messages and trying again", failed[0][1].cause)
        waiting = [message for message, _ in failed]
        time.sleep(_RETRY_SECONDS)
