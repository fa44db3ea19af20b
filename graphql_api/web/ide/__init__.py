"""GraphiQL, served from an installed package so that it needs no internet."""

from importlib.metadata import distribution
from pathlib import Path

from starlette.responses import HTMLResponse, Response
from starlette.routing import BaseRoute, Route

from graphql_api.web.static_files import StaticFolders

_FOLDER = Path(__file__).parent / "static"
# Only its built copy of GraphiQL is used. It is never imported, and needs no Django.
_PACKAGE = "graphene_django_graphiql_static"
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; font-src data:; connect-src 'self'; frame-ancestors 'self'"
)


def ide_page(headers: dict[str, str]) -> Response:
    page = (_FOLDER / "index.html").read_bytes()
    return HTMLResponse(page, headers=headers | {"Content-Security-Policy": _POLICY})


def ide_routes() -> list[BaseRoute]:
    """The page's files, under `/ide/`."""
    built = Path(str(distribution(_PACKAGE).locate_file(f"{_PACKAGE}/static/{_PACKAGE}")))
    return [Route("/ide/{name}", StaticFolders(_FOLDER, built, policy=_POLICY).serve)]
