"""The driver's errors in our own words. The server's text is left out: it may quote Cypher."""

import ssl
from collections.abc import Iterator

from neo4j.exceptions import AuthError, DriverError, Neo4jError

from graphstore.errors import StoreRefusedError, StoreUnavailableError

_OUT_OF_MEMORY = ("MemoryPoolOutOfMemoryError", "TransactionOutOfMemoryError", "OutOfMemoryError")
_OUT_OF_TIME = ("TransactionTimedOut", "LockClientStopped")
_REFUSALS = (
    "Neo.ClientError.Statement.",
    "Neo.ClientError.Schema.",
    "Neo.DatabaseError.Statement.",
)
_CAUSES = {
    "BookmarkTimeout": "lacks writes that it had before, as after a restore; it is read anew",
    "DatabaseNotFound": "has no such database; check NEO4J_DATABASE",
    "DatabaseUnavailable": "has the database, but it is not running",
    "Forbidden": "does not allow this user to do that",
    "CredentialsExpired": "wants the password changed first",
    "AuthenticationRateLimit": "refuses logins for a while, after too many wrong passwords",
}


def is_worth_retrying(error: Exception) -> bool:
    if isinstance(error, Neo4jError | DriverError):
        return error.is_retryable() and _title(error) not in _OUT_OF_MEMORY
    return True


def ran_out_of_time(error: Exception) -> bool:
    """Whether the server ended the transaction at the limit that we gave it."""
    return _title(error).startswith(_OUT_OF_TIME)


def explained(error: Exception, store: str) -> Exception:
    title = _title(error)
    if title in _OUT_OF_MEMORY:
        if "db.memory.transaction.max" in str(error):
            return StoreRefusedError(f"{store} allows one transaction too little memory for this")
        return StoreUnavailableError(f"{store} ran out of memory for transactions; raise its heap")
    if title in _CAUSES:
        return StoreUnavailableError(f"{store} {_CAUSES[title]}")
    if isinstance(error, AuthError):
        return StoreUnavailableError(
            f"{store} refused the login; check NEO4J_USERNAME and NEO4J_PASSWORD"
        )
    if isinstance(error, Neo4jError):
        lasts = (error.code or "").startswith(_REFUSALS) and title != "AccessMode"
        kind = StoreRefusedError if lasts else StoreUnavailableError
        return kind(f"{store} failed with {error.code}; see its log")
    if any(isinstance(cause, ssl.SSLCertVerificationError) for cause in _causes(error)):
        return StoreUnavailableError(
            f"the certificate of {store} is not trusted; name its issuer's in NEO4J_CA_FILE"
        )
    return StoreUnavailableError(f"cannot reach {store}")


def _title(error: Exception) -> str:
    return (error.code or "").rpartition(".")[2] if isinstance(error, Neo4jError) else ""


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    if error is not None:
        yield error
        for member in getattr(error, "exceptions", ()):
            yield from _causes(member)
        yield from _causes(error.__cause__ or error.__context__)
