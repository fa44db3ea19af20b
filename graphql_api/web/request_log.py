"""One plain line for each request. It never shows a query, a variable or a header."""

import logging
import time
from urllib.parse import quote

from starlette.types import ASGIApp, Message, Receive, Scope, Send

_log = logging.getLogger("crowdpath.requests")

_PROBES = frozenset({"/healthz", "/readyz", "/metrics"})
_STATUS_OF_HANDSHAKE = {"websocket.accept": 101, "websocket.close": 403}


class RequestLog:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or scope["path"] in _PROBES:
            return await self._app(scope, receive, send)
        started, status = time.perf_counter(), None

        async def noting_status(message: Message) -> None:
            nonlocal status
            status = status or message.get("status") or _STATUS_OF_HANDSHAKE.get(message["type"])
            await send(message)

        try:
            await self._app(scope, receive, noting_status)
        finally:
            _log.info(
                "%s %s %s %d %.1f ms %s",
                (scope.get("client") or "-")[0],
                scope.get("method", "WEBSOCKET"),
                quote(scope["path"][:200]),
                status or 500,
                (time.perf_counter() - started) * 1000,
                scope.get("log_note", "-"),
            )
