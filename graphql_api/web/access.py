"""Who may write, and which sites' pages may call."""

import hashlib
import hmac

from starlette.datastructures import Headers

from graphql_api.options import Options


class Access:
    def __init__(self, options: Options) -> None:
        self._token = _digest(options.write_token) if options.write_token else None
        self.origins = [origin.lower().rstrip("/") for origin in options.allowed_origins]

    def may_write(self, authorization: object) -> bool:
        if self._token is None or not isinstance(authorization, str):
            return False
        scheme, _, token = authorization.partition(" ")
        return scheme.lower() == "bearer" and hmac.compare_digest(
            _digest(token.strip()), self._token
        )

    def may_connect(self, headers: Headers) -> bool:
        """For WebSockets, to which browsers do not apply CORS. Only browsers send an origin."""
        origin = headers.get("origin", "").lower()
        if not origin or "*" in self.origins or origin in self.origins:
            return True
        return origin.partition("://")[2] == headers.get("host", "").lower()


def _digest(token: str) -> bytes:
    """Digests are all of one length, so comparing them does not betray the token's."""
    return hashlib.sha256(token.encode(errors="replace")).digest()
