"""What a client is told when something fails."""

import logging

from graphql import GraphQLError

from crowdmodel.errors import CrowdpathError, InvalidInputError, LimitExceededError, NotFoundError
from graphql_api.rights import UnauthenticatedError
from graphstore import StoreUnavailableError

_log = logging.getLogger("crowdpath")


class UnknownQueryError(CrowdpathError):
    """The hash of a persisted query that is not kept. Apollo's clients know these very words."""

    def __init__(self) -> None:
        super().__init__("PersistedQueryNotFound")


_CODES = {
    InvalidInputError: "BAD_USER_INPUT",
    NotFoundError: "NOT_FOUND",
    UnauthenticatedError: "UNAUTHENTICATED",
    UnknownQueryError: "PERSISTED_QUERY_NOT_FOUND",
    LimitExceededError: "LIMIT_EXCEEDED",
    StoreUnavailableError: "STORE_UNAVAILABLE",
}
_UNAVAILABLE = "the store does not answer; try again shortly"
_LONGEST = 5_000
_INTERNAL = "the server failed; its log says where"


def for_client(error: Exception) -> GraphQLError:
    """With a code, and with only those messages that were written for a client."""
    located = error if isinstance(error, GraphQLError) else GraphQLError("", original_error=error)
    cause = _cause(located)
    code = next((code for kind, code in _CODES.items() if isinstance(cause, kind)), None)
    if code:
        # The store's own message names its address, which is for the operator alone.
        message = _UNAVAILABLE if isinstance(cause, StoreUnavailableError) else str(cause)
    elif isinstance(cause, GraphQLError) and (cause.nodes or not located.path):
        # One that arises in a field and blames no part of the document is about our own value.
        code, message = _CODES[InvalidInputError], located.message
    else:
        code, message = "INTERNAL_SERVER_ERROR", _INTERNAL
        _log.error("an operation failed", exc_info=cause)
    return GraphQLError(
        _shortened(message),
        located.nodes,
        located.source,
        located.positions,
        located.path,
        extensions={"code": code},
    )


def _shortened(message: str) -> str:
    """A message may quote what the client sent, of any length."""
    return message if len(message) <= _LONGEST else f"{message[:_LONGEST]}…"


def code_of(error: GraphQLError) -> str:
    return str((error.extensions or {})["code"])


def _cause(error: BaseException) -> BaseException:
    while isinstance(error, GraphQLError) and error.original_error:
        error = error.original_error
    return error
