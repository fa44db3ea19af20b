"""A limit on a request's headers. Uvicorn's fast parser would keep them however long they grow."""

import json
from http import HTTPStatus

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from graphql_api.limits import Limit

HEADERS = Limit(100_000, "bytes in a request's address and headers")


class HeaderLimitingProtocol(HttpToolsProtocol):
    _header_bytes = 0
    """Given to the parser since it last ended the headers or passed on some body."""

    def data_received(self, data: bytes) -> None:
        while data and self._speaks_http():
            room = HEADERS.most - self._header_bytes
            piece, data = data[:room], data[room:]
            self._header_bytes += len(piece)
            super().data_received(piece)
            if self._header_bytes == HEADERS.most and self._speaks_http():
                self.transport.write(_refusal())
                self.transport.close()

    def on_headers_complete(self) -> None:
        self._header_bytes = 0
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._header_bytes = 0
        super().on_body(body)

    def _speaks_http(self) -> bool:
        """False once the connection is closing, or has become a WebSocket."""
        return not self.transport.is_closing() and self.transport.get_protocol() is self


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
