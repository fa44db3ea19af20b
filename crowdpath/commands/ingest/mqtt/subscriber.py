"""A persistent MQTT session that reconnects by itself, and acknowledges only when told to."""

import re
import ssl
import sys
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Lock
from typing import Any, NamedTuple, Self
from urllib.parse import urlsplit
from uuid import uuid4

from paho.mqtt import client as paho
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode
from paho.mqtt.subscribeoptions import SubscribeOptions

from crowdmodel.errors import CrowdpathError, InvalidInputError
from crowdpath.commands.ingest.logbook import log
from loaders.messages.message import MOST_BYTES, Message

_PORTS = {"mqtt": 1883, "mqtts": 8883}
_MOST_IN_FLIGHT = 1000
_MOST_WAITING = 10 * _MOST_IN_FLIGHT
_NEVER_EXPIRES = 2**32 - 1
_LONGEST_USUAL_GAP = 3600
_PASSING_REFUSALS = ("Server unavailable", "Server busy", "Connection rate exceeded")
_FILTER = re.compile(r"(([^+#/]*|\+)/)*([^+#/]*|\+|#)")


class Broker(NamedTuple):
    host: str
    port: int
    tls: ssl.SSLContext | None

    @classmethod
    def at(cls, url: str, ca_file: Path | None) -> Self:
        if "@" in url:
            raise InvalidInputError("set MQTT_USERNAME and MQTT_PASSWORD; --broker takes no login")
        try:
            parts = urlsplit(url if "://" in url else f"mqtt://{url}")
            host, port = parts.hostname, parts.port or _PORTS[parts.scheme]
            # On a host such as `a..b`, the client's thread would die and leave the process idle.
            (host or "").encode("idna")
        except (ValueError, KeyError):
            host = None
        if not host or parts.scheme not in _PORTS:
            raise InvalidInputError("--broker must be like mqtt://host:1883 or mqtts://host:8883")
        if parts.scheme == "mqtt":
            if ca_file:
                raise InvalidInputError("--ca-file needs an mqtts:// broker")
            return cls(host, port, None)
        try:
            return cls(host, port, ssl.create_default_context(cafile=ca_file))
        except OSError:
            raise InvalidInputError(f"cannot read a PEM certificate in {ca_file}") from None

    def __str__(self) -> str:
        return f"the broker at {self.host}:{self.port}"


class Delivery(NamedTuple):
    message: Message
    packet_id: int
    qos: int
    connection: int
    is_repeat: bool
    """A retained message that the session has had before."""


class _Silence:
    """A broker that denies reading may grant the subscription all the same, and send nothing."""

    def __init__(self, seconds: float) -> None:
        self._patience = seconds
        self._since: float | None = None
        self._has_heard = self._has_warned = False

    def start(self) -> None:
        self._since = time.monotonic()

    def pause(self) -> None:
        self._since = None

    def end(self) -> None:
        """Counters that report every quarter of an hour draw one warning, not one each time."""
        if self._has_heard and (since := self._since) is not None:
            gap = min(time.monotonic() - since, _LONGEST_USUAL_GAP)
            self._patience = max(self._patience, 2 * gap)
        self._has_heard, self._has_warned = True, False
        self.start()

    def overdue(self) -> float | None:
        """The seconds of a silence that has grown too long, once for each."""
        if self._has_warned or (since := self._since) is None:
            return None
        self._has_warned = (seconds := time.monotonic() - since) >= self._patience
        return seconds if self._has_warned else None


class Subscriber:
    """The client's own thread keeps the connection alive while the caller waits for the store.

    `session` is the client id under which the broker keeps our messages, or None to keep none.
    """

    def __init__(
        self,
        broker: Broker,
        filters: Sequence[str],
        *,
        session: str | None,
        version_5: bool,
        username: str | None,
        password: str | None,
        warn_after: float,
    ) -> None:
        for each in filters:
            if not (each and each.isprintable() and _FILTER.fullmatch(each)):
                raise InvalidInputError(f"the topic {each!r} must be like site/+/counts or site/#")
        if session is not None and not (session and session.isprintable()):
            raise InvalidInputError("a persistent session needs a --client-id of printable text")
        self._broker, self._filters, self._version_5 = broker, filters, version_5
        self._waiting: SimpleQueue[Delivery] = SimpleQueue()
        self._refusal: str | None = None
        self._connection = 0
        self._repeats_retained = False
        self._reconnecting = Lock()
        self._is_persistent = session is not None
        self._silence = _Silence(warn_after)
        self._client = client = paho.Client(
            CallbackAPIVersion.VERSION2,
            session or f"crowdpath-{uuid4().hex[:12]}",
            clean_session=None if version_5 else not self._is_persistent,
            protocol=paho.MQTTv5 if version_5 else paho.MQTTv311,
            manual_ack=True,
        )
        client.username_pw_set(username, password)
        if broker.tls:
            client.tls_set_context(broker.tls)
        client.reconnect_delay_set(1, 8)
        client.on_connect, client.on_subscribe = self._on_connect, self._on_subscribe
        client.on_connect_fail, client.on_disconnect = self._on_connect_fail, self._on_disconnect
        client.on_message = self._on_message

    def __enter__(self) -> Self:
        session: dict[str, Any] = {}
        if self._version_5 and self._is_persistent:
            properties = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
            properties.SessionExpiryInterval = _NEVER_EXPIRES
            properties.ReceiveMaximum = _MOST_IN_FLIGHT
            session = {"clean_start": False, "properties": properties}
        self._client.connect_async(self._broker.host, self._broker.port, **session)
        self._client.loop_start()
        return self

    def __exit__(self, *_: object) -> None:
        self._client.on_disconnect = None
        self._client.disconnect()
        self._client.loop_stop()

    def take(self) -> list[Delivery]:
        """What has come, after a short wait if nothing has."""
        if self._refusal:
            raise CrowdpathError(f"{self._broker} {self._refusal}")
        taken: list[Delivery] = []
        size = 0
        with suppress(Empty):
            while len(taken) < _MOST_IN_FLIGHT and size < MOST_BYTES:
                taken.append(self._waiting.get(block=not taken, timeout=0.2))
                size += len(taken[-1].message.payload)
        if taken:
            self._silence.end()
        elif seconds := self._silence.overdue():
            advice = "check that the counters publish, and that its access list lets us read"
            log.warning("no message from %s for %.0f s; %s", self._broker, seconds, advice)
        return taken

    def acknowledge(self, deliveries: Iterable[Delivery]) -> None:
        # On a later connection a packet id may mean another message. The broker sends ours again.
        with self._reconnecting:
            for delivery in deliveries:
                if delivery.connection == self._connection:
                    self._client.ack(delivery.packet_id, delivery.qos)

    def _on_connect(self, *arguments: Any) -> None:
        reason: ReasonCode = arguments[3]
        if not reason.is_failure:
            # A retained report sent again at each reconnection could undo its correction.
            once = SubscribeOptions(qos=1, retainHandling=SubscribeOptions.RETAIN_SEND_IF_NEW_SUB)
            # MQTT 3.1.1 cannot ask the broker not to.
            self._repeats_retained = arguments[2].session_present and not self._version_5
            options: Any = once if self._version_5 else 1
            self._client.subscribe([(topic, options) for topic in self._filters])
        elif str(reason) not in _PASSING_REFUSALS:
            self._refusal = f"refused the connection: {reason}"

    def _on_subscribe(self, *arguments: Any) -> None:
        reasons: list[ReasonCode] = arguments[3]
        if refused := [reason for reason in reasons if reason.is_failure]:
            self._refusal = f"refused the subscription: {refused[0]}"
        else:
            self._silence.start()
            log.info("subscribed to %s on %s", " and ".join(self._filters), self._broker)

    def _on_connect_fail(self, *_: object) -> None:
        # The client calls this while it handles the error, and passes it in no other way.
        log.warning("cannot reach %s (%s); trying again", self._broker, sys.exception())

    def _on_disconnect(self, *arguments: Any) -> None:
        with self._reconnecting:
            self._connection += 1
        self._silence.pause()
        log.warning("lost %s (%s); reconnecting", self._broker, arguments[3])

    def _on_message(self, *arguments: Any) -> None:
        received: paho.MQTTMessage = arguments[2]
        # The broker holds back QoS 1 messages until earlier ones are acknowledged, but not QoS 0.
        if received.qos == 0 and self._waiting.qsize() >= _MOST_WAITING:
            log.warning("dropped a QoS 0 message on %.200r: the store is behind", received.topic)
            return
        payload = bytes(received.payload[: MOST_BYTES + 1])
        message = Message(received.topic, payload, is_retained=received.retain)
        is_repeat = self._repeats_retained and received.retain and not received.dup
        self._waiting.put(
            Delivery(message, received.mid, received.qos, self._connection, is_repeat)
        )
