"""`POST /FORMAT` and `POST /FORMAT/DEVICE`, behind the token."""

import asyncio
import hmac
from base64 import b64decode
from hashlib import sha256
from http import HTTPStatus
from urllib.parse import unquote

from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import Receive, Scope, Send

from crowdmodel.errors import InvalidInputError, LimitExceededError
from crowdpath.commands.ingest.http.batcher import Batcher
from crowdpath.commands.ingest.intake import Intake
from crowdpath.commands.ingest.outcomes import MessageOutcome, Status
from loaders.messages.decoder import UnknownFormatError
from loaders.messages.message import MOST_BYTES, Message
from loaders.messages.sensors import OUR_FORMAT

_BODY_SECONDS = 30
_REJECTIONS = {
    UnknownFormatError: HTTPStatus.NOT_FOUND,
    LimitExceededError: HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    InvalidInputError: HTTPStatus.BAD_REQUEST,
}
_CHALLENGE = {"WWW-Authenticate": 'Basic realm="crowdpath", charset="UTF-8"'}
"""Many devices send their login only once they are asked for it."""


class Webhook:
    """An ASGI application."""

    def __init__(self, intake: Intake, batcher: Batcher, token: str) -> None:
        self._intake, self._batcher = intake, batcher
        self._digest = sha256(token.strip().encode(errors="surrogateescape")).digest()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            response = await self._answer(Request(scope, receive))
        except (ClientDisconnect, TimeoutError):
            response = _text(HTTPStatus.REQUEST_TIMEOUT, "the body did not come in time")
        await response(scope, receive, send)

    async def _answer(self, request: Request) -> Response:
        path = request.scope["raw_path"].decode(errors="replace").strip("/")
        if path == "healthz" and request.method in ("GET", "HEAD"):
            return _text(HTTPStatus.OK, "ok")
        if not self._has_token(authorization := request.headers.get("authorization", "")):
            if authorization:  # With none, the device may only be waiting to be asked.
                self._intake.logbook.wrong_token(request.client.host if request.client else "")
            advice = "send the ingest token as a bearer token, or as the password of a Basic login"
            return _text(HTTPStatus.UNAUTHORIZED, advice, _CHALLENGE)
        if request.method != "POST":
            return _text(HTTPStatus.METHOD_NOT_ALLOWED, "send a POST", {"Allow": "POST"})
        if request.headers.get("content-encoding", "identity").lower() != "identity":
            return _text(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "send the body uncompressed")
        format_, _, rest = path.partition("/")
        format_ = format_.lower()
        # Our own addresses have several parts, each of which is decoded by itself.
        topic = rest if format_ == OUR_FORMAT else unquote(rest)
        decoded = self._intake.decode(Message(topic, await _body(request), format_))
        if isinstance(decoded, MessageOutcome):
            return _response(decoded)
        return _response(await self._batcher.store(decoded))

    def _has_token(self, authorization: str) -> bool:
        scheme, _, credentials = authorization.partition(" ")
        given = credentials.strip().encode("latin-1")
        if scheme.lower() == "basic":
            try:
                given = b64decode(given).partition(b":")[2]
            except ValueError:
                return False
        elif scheme.lower() != "bearer":
            return False
        # Digests are all of one length, so comparing them does not betray the token's.
        return hmac.compare_digest(sha256(given).digest(), self._digest)


async def _body(request: Request) -> bytes:
    """Of a body that is too large, only enough is read for the decoder to refuse it."""
    if int(request.headers.get("content-length", 0)) > MOST_BYTES:
        return bytes(MOST_BYTES + 1)
    body = bytearray()
    async with asyncio.timeout(_BODY_SECONDS):
        async for chunk in request.stream():
            body += chunk
            if len(body) > MOST_BYTES:
                break
    return bytes(body)


def _response(outcome: MessageOutcome) -> Response:
    if outcome.status in (Status.STORED, Status.IGNORED):
        return _text(HTTPStatus.OK, outcome.status)
    if outcome.status is Status.UNAVAILABLE:
        # The cause names the store's address, which is for the log alone.
        advice = "the store cannot take the counts now; send them again"
        return _text(HTTPStatus.SERVICE_UNAVAILABLE, advice, {"Retry-After": "5"})
    if outcome.status is Status.SET_ASIDE:
        told = "the store refused the counts, and they were set aside for the operator"
        return _text(HTTPStatus.UNPROCESSABLE_ENTITY, told)
    fitting = (status for kind, status in _REJECTIONS.items() if isinstance(outcome.error, kind))
    return _text(next(fitting, HTTPStatus.UNPROCESSABLE_ENTITY), outcome.cause)


def _text(status: HTTPStatus, text: str, headers: dict[str, str] | None = None) -> Response:
    plain = {"X-Content-Type-Options": "nosniff"}
    return PlainTextResponse(f"{text}\n", status, plain | (headers or {}))
