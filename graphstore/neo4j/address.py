"""Where Neo4j is, and how it is trusted."""

import ssl
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from crowdmodel.errors import InvalidInputError

_SCHEMES = [f"{base}{tls}" for base in ("neo4j", "bolt") for tls in ("", "+s", "+ssc")]


def shown_address(uri: str) -> str:
    """Checks the URI. A faulty one is never repeated, since it may hold a password."""
    if "@" in uri:
        raise InvalidInputError(
            "Neo4j's URI may not hold a user or a password; set NEO4J_USERNAME and NEO4J_PASSWORD"
        )
    try:
        parts = urlsplit(uri.strip())
        # The resolver would raise on a host such as `a..b`.
        host = (parts.hostname or "").encode("idna")
        valid = parts.scheme in _SCHEMES and host and parts.port != 0
    except ValueError:
        valid = False
    if not valid or parts.path.strip("/"):
        raise faulty_uri()
    return f"{parts.scheme}://{parts.netloc}"


def faulty_uri() -> InvalidInputError:
    return InvalidInputError(
        "Neo4j's URI must be like neo4j://localhost:7687, "
        f"with one of the schemes {', '.join(_SCHEMES)}"
    )


def driver_options(uri: str, trusted_certificate: Path | None) -> dict[str, Any]:
    uri = uri.strip()
    if trusted_certificate is None:
        return {"uri": uri}
    scheme, _, rest = uri.partition("://")
    if not scheme.lower().endswith("+s"):
        raise InvalidInputError("a trusted certificate needs a neo4j+s:// or bolt+s:// URI")
    try:
        context = ssl.create_default_context(cafile=trusted_certificate)
    except OSError:
        raise InvalidInputError(f"cannot read a PEM certificate in {trusted_certificate}") from None
    # The driver takes TLS settings only beside a plain scheme.
    return {"uri": f"{scheme[:-2]}://{rest}", "ssl_context": context}
