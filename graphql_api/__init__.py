"""The GraphQL API and the map, as an ASGI application over a store."""

from graphql_api.app import create_app
from graphql_api.options import Options

__all__ = ["Options", "create_app"]
