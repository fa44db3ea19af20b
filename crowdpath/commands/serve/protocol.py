"""Uvicorn's fast HTTP protocol, with two of its gaps closed.

It would keep a request's headers however long they grow, and it would drop the body of a request
that offers an upgrade to HTTP/2, as Java's client and `curl --http2` do.
"""

import asyncio
import json
from http import HTTPStatus
from typing import Any

import httptools
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from graphql_api.limits import Limit

HEADERS = Limit(100_000, "bytes in a request's address and headers")


class HttpProtocol(HttpToolsProtocol):
    _header_bytes = 0
    """Given to the parser since it last ended the headers or passed on some body."""
    _plain_head = b""
    """The request line and headers just read, without the upgrade that they offered."""
    _unread = b""
    """What the parser left when it last stopped at an upgrade."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self.parser = _Parser(self)

    def data_received(self, data: bytes) -> None:
        while data and self._speaks_http():
            room = HEADERS.most - self._header_bytes
            piece, data = data[:room], data[room:]
            self._header_bytes += len(piece)
            super().data_received(piece)
            if self._plain_head:
                # The parser has skipped the body. A new one reads the request as an ordinary one.
                data = self._plain_head + self._unread + data
                self._plain_head, self.parser = b"", _Parser(self)
            elif self._header_bytes == HEADERS.most and self._speaks_http():
                self.transport.write(_refusal())
                self.transport.close()

    def declines_upgrade(self, unread: bytes) -> bool:
        self._unread = unread
        return bool(self._plain_head)

    def on_headers_complete(self) -> None:
        self._header_bytes = 0
        offers = [value.lower() for name, value in self.headers if name == b"upgrade"]
        if self.parser.should_upgrade() and offers and offers != [b"websocket"]:
            version = self.parser.get_http_version().encode()
            lines = [b"%s %s HTTP/%s" % (self.parser.get_method(), self.url, version)]
            lines += [b"%s:%s" % header for header in self.headers if header[0] != b"upgrade"]
            self._plain_head = b"\r\n".join([*lines, b"", b""])
        else:
            super().on_headers_complete()

    def on_message_complete(self) -> None:
        if not self._plain_head:
            super().on_message_complete()

    def on_body(self, body: bytes) -> None:
        self._header_bytes = 0
        super().on_body(body)

    def _speaks_http(self) -> bool:
        """False once the connection is closing, or has become a WebSocket."""
        return not self.transport.is_closing() and self.transport.get_protocol() is self


class _Parser(httptools.HttpRequestParser):
    """Tells the protocol where it stopped, which uvicorn does not."""

    def __init__(self, protocol: HttpProtocol) -> None:
        super().__init__(protocol)
        self.set_dangerous_leniencies(lenient_data_after_close=True)  # As uvicorn sets its own.
        self._protocol = protocol

    def feed_data(self, data: Any) -> None:
        try:
            super().feed_data(data)
        except httptools.HttpParserUpgrade as upgrade:
            if not self._protocol.declines_upgrade(data[upgrade.args[0] :]):
                raise


def _refusal() -> bytes:
    status = HTTPStatus.REQUEST_HEADER_FIELDS_TOO_LARGE
    error = {"message": str(HEADERS.exceeded()), "extensions": {"code": "LIMIT_EXCEEDED"}}
    body = json.dumps({"errors": [error]})
    lines = [
        f"HTTP/1.1 {status.value} {status.phrase}",
        "content-type: application/json",
        f"content-length: {len(body)}",
        "connection: close",
    ]
    return "\r\n".join([*lines, "", body]).encode()
