from tests.fixtures.servers import wait_until
from tests.graphql_api.station import from_now, station_on
from tests.graphstore.neo4j.conftest import analyst

FORECAST = "MATCH (p:Partition {venue: $venue, id: 'hall'}) RETURN p.forecast15"


def test_a_server_puts_its_forecast_into_the_neo4j_graph(server_on_neo4j, neo4j_server, venue_id):
    with station_on(server_on_neo4j, venue_id) as station, analyst(neo4j_server) as cypher:
        station.report_counts(from_now(), hall=40)
        wait_until(lambda: cypher(FORECAST, venue=venue_id) == [[40]])
