"""Which token gives which rights, and which sites' pages may call."""

import hashlib
import hmac

from starlette.datastructures import Headers

from graphql_api.options import Options
from graphql_api.rights import Rights


class Access:
    def __init__(self, options: Options) -> None:
        self.origins = [origin.lower().rstrip("/") for origin in options.allowed_origins]
        self._of_anyone = Rights.NONE
        if not options.read_tokens:
            self._of_anyone |= Rights.READ
        if not options.staff_tokens:
            self._of_anyone |= Rights.STAFF
        tokens = {
            Rights.READ: options.read_tokens,
            Rights.READ | Rights.STAFF: options.staff_tokens,
            Rights.READ | Rights.STAFF | Rights.WRITE: [options.write_token],
        }
        self._grants = [
            (_digest(token), rights) for rights, each in tokens.items() for token in each if token
        ]

    def rights(self, authorization: object) -> Rights:
        """For the value of an `Authorization` header. An unknown token counts as none."""
        rights = self._of_anyone
        if isinstance(authorization, str):
            scheme, _, token = authorization.partition(" ")
            if scheme.lower() == "bearer":
                given = _digest(token.strip())
                for digest, granted in self._grants:
                    if hmac.compare_digest(given, digest):
                        rights |= granted
        return rights

    def may_connect(self, headers: Headers) -> bool:
        """For WebSockets, to which browsers do not apply CORS. Only browsers send an origin."""
        origin = headers.get("origin", "").lower()
        if not origin or "*" in self.origins or origin in self.origins:
            return True
        return origin.partition("://")[2] == headers.get("host", "").lower()


def _digest(token: str) -> bytes:
    """Digests are all of one length, so comparing them does not betray the token's."""
    return hashlib.sha256(token.encode(errors="replace")).digest()
