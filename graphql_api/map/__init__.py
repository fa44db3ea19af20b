"""The live map: static files that know nothing but the public GraphQL API."""

from pathlib import Path

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route
from starlette.staticfiles import StaticFiles

_FOLDER = Path(__file__).parent / "static"

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'self'; "
        "require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    # Always revalidated, so that a browser never mixes the modules of two releases.
    "Cache-Control": "no-cache",
}


def map_routes() -> list[BaseRoute]:
    """The page at `/`, and its files under `/map/`."""
    files = StaticFiles(directory=_FOLDER)

    async def serve(request: Request) -> Response:
        name = request.path_params.get("name", "index.html")
        response = await files.get_response(name, request.scope)
        response.headers.update(_HEADERS)
        if name.endswith(".js"):
            # Some systems register another type for these, which browsers refuse to run.
            response.headers["Content-Type"] = "text/javascript; charset=utf-8"
        return response

    return [Route("/", serve), Route("/map/{name}", serve)]
