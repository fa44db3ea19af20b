"""The live map: static files that know nothing but the public GraphQL API."""

from pathlib import Path

from starlette.routing import BaseRoute, Route

from graphql_api.web.static_files import StaticFolders

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'self'; "
    "require-trusted-types-for 'script'"
)


def map_routes() -> list[BaseRoute]:
    """The page at `/`, and its files under `/map/`."""
    files = StaticFolders(Path(__file__).parent / "static", policy=_POLICY)
    return [Route("/", files.serve), Route("/map/{name:path}", files.serve)]
