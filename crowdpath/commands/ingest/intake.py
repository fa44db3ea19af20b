"""What `ingest http` and `ingest mqtt` share: their flags, their start, and a message's way in."""

import argparse
import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from prometheus_client import start_http_server

from crowdmodel.errors import CrowdpathError
from crowdpath.commands.ingest.discovery import Discovery
from crowdpath.commands.ingest.logbook import Logbook, log
from crowdpath.commands.ingest.outcomes import MessageOutcome, Result, Status
from crowdpath.commands.ingest.recording import Decoded, Recorder, StoreCheck
from crowdpath.flags import whole_number
from crowdpath.settings import Settings, open_store
from loaders.messages.decoder import Decoder, UnknownDeviceError
from loaders.messages.devices_file import read_devices
from loaders.messages.formats import FORMATS
from loaders.messages.message import Message
from loaders.messages.native import Topics
from loaders.messages.sensors import Devices


def add_intake_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--devices", type=Path, metavar="PATH", help="which door or partition each sensor watches")
    add(
        "--discover",
        action="store_true",
        help="store nothing, and print a [[counter]] block for each new device and channel",
    )
    add("--venue", metavar="ID", help="take our own reports for this one only")
    add(
        "--state",
        type=Path,
        metavar="FOLDER",
        help="for what must outlast a restart (default: crowdpath-ingest, beside CROWDPATH_DB)",
    )
    add("--metrics-port", type=whole_number(1, 65535), metavar="PORT", help="serve /metrics")
    add("--metrics-host", default="127.0.0.1", metavar="HOST", help="default: %(default)s")


class Intake:
    """`decode` is quick, and `record` waits for the store. Each belongs to one thread."""

    def __init__(self, decoder: Decoder, logbook: Logbook, sink: Recorder | Discovery) -> None:
        self._decoder, self.logbook, self._sink = decoder, logbook, sink

    def decode(self, message: Message) -> Decoded | MessageOutcome:
        """An outcome, if there is nothing to store."""
        try:
            if isinstance(self._sink, Discovery):
                self._sink.hear(message)
            elif observations := self._decoder.observations(message):
                return Decoded.of(message, observations)
            outcome = MessageOutcome(Status.IGNORED)
        except UnknownDeviceError as error:
            outcome = MessageOutcome(Status.UNKNOWN, error)
        except CrowdpathError as error:
            outcome = MessageOutcome(Status.REJECTED, error)
        except Exception as error:
            # A fault of ours must not stop the other messages. Its text might quote a login.
            cause = CrowdpathError(f"the message could not be read ({type(error).__name__})")
            outcome = MessageOutcome(Status.REJECTED, cause)
        self.logbook.count(message.address, outcome)
        return outcome

    def record(self, messages: Sequence[Decoded]) -> list[Result]:
        """Call it now and then even with no message: it raises if the store is the wrong one."""
        return self._sink.record(messages) if isinstance(self._sink, Recorder) else []


@contextmanager
def open_intake(
    arguments: argparse.Namespace, settings: Settings, topics: Topics, source: str, name: str
) -> Iterator[Intake]:
    """`name` tells this process from others of its `source` that share the state folder."""
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    devices = read_devices(arguments.devices) if arguments.devices else Devices(FORMATS)
    logbook = Logbook(source)
    decoder = Decoder(devices, topics, logbook.once)
    if arguments.discover:
        yield Intake(decoder, logbook, Discovery(decoder, arguments.venue))
        return
    with ExitStack() as stack:
        store = stack.enter_context(open_store(settings, serving=True))
        check = StoreCheck(store, devices, arguments.venue)
        if error := check.unavailable():
            log.warning("%s; messages will wait for it", error)
        folder = _state_folder(arguments, settings, stack)
        recorder = stack.enter_context(Recorder(store, check, folder, f"{source}-{name}", logbook))
        if arguments.metrics_port:
            _serve_metrics(logbook, arguments.metrics_host, arguments.metrics_port)
        yield Intake(decoder, logbook, recorder)
    log.info("stopped; %s", logbook.summary())


def _state_folder(arguments: argparse.Namespace, settings: Settings, stack: ExitStack) -> Path:
    path = settings.sqlite_path
    folder: Path = arguments.state or path.with_name(f"{path.stem}-ingest")
    try:
        folder.mkdir(parents=arguments.state is not None, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = f"cannot write to the folder {folder} ({error.strerror}); give --state"
        if arguments.state or arguments.devices:
            raise CrowdpathError(cause) from None
        # Our own reports need it only when they are very late, or are of single people.
        log.warning("%s, or a restart may lose very late reports", cause)
        return Path(stack.enter_context(TemporaryDirectory()))
    return folder


def _serve_metrics(logbook: Logbook, host: str, port: int) -> None:
    try:
        start_http_server(port, host, logbook.metrics)
    except (OSError, UnicodeError) as error:
        raise CrowdpathError(f"cannot serve metrics on {host}:{port}: {error}") from None
