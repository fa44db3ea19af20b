from tests.graphql_api.map.conftest import browser

__all__ = ["browser"]
