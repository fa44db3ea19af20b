import pytest

from tests.graphql_api.station import station_on


@pytest.fixture
def station(server, venue_id):
    """On each store."""
    with station_on(server, venue_id) as station:
        yield station


@pytest.fixture
def any_station(sqlite_server, venue_id):
    """For what does not depend on the store."""
    with station_on(sqlite_server, venue_id) as station:
        yield station
