"""Apollo's automatic persisted queries: a client sends a text once, and then only its hash."""

import hashlib

from crowdmodel.errors import InvalidInputError
from graphql_api.execution.errors import UnknownQueryError
from graphql_api.lru_cache import LruCache

_MOST_TEXTS = 500
_LONGEST_TEXT = 20_000
"""Characters. A longer text is answered but not kept, so its client always sends it."""


class PersistedQueries:
    def __init__(self) -> None:
        self._texts = LruCache[str, str](_MOST_TEXTS)

    def text_of(self, sha256: str, sent: str | None) -> str:
        """The text with this hash. One that is `sent` with it is kept for next time."""
        if sent is None:
            if (text := self._texts.get(sha256)) is None:
                raise UnknownQueryError
            return text
        if hashlib.sha256(sent.encode()).hexdigest() != sha256:
            raise InvalidInputError("`sha256Hash` is not the hash of `query`")
        if len(sent) <= _LONGEST_TEXT:
            self._texts.put(sha256, sent)
        return sent
