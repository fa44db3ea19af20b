import pytest

from tests.building import head_counts
from tests.fixtures.servers import wait_until
from tests.graphql_api.station import REPORT_FLOWS, from_now, stamp


def lobby_at(station, seconds):
    return station.count("lobby", f'at: "{stamp(seconds)}"')


def test_a_client_reads_its_own_writes_however_they_arrive(station):
    assert station.report_flows(("front", stamp(20), 5, 1)) == {"reportFlows": {"accepted": 1}}
    assert lobby_at(station, 20) == 4
    station.report_flows(("front", stamp(20), 5, 1))
    assert lobby_at(station, 20) == 4
    station.report_flows(("front", stamp(20), 7))
    assert lobby_at(station, 20) == 6
    station.report_flows(("front", stamp(10), 10, 0))
    assert (lobby_at(station, 10), lobby_at(station, 20)) == (10, 16)
    station.report_counts(stamp(15), lobby=100)
    assert (lobby_at(station, 10), lobby_at(station, 20)) == (10, 106)


@pytest.mark.parametrize(
    ("bad", "code"),
    [
        ({"door": "nowhere"}, "NOT_FOUND"),
        ({"forward": -1}, "BAD_USER_INPUT"),
        ({"time": "2100-01-01T00:00:00Z"}, "BAD_USER_INPUT"),
        ({"time": "2026-03-02"}, "BAD_USER_INPUT"),
    ],
)
def test_one_bad_report_refuses_the_batch(station, bad, code):
    good = {"door": "front", "time": stamp(0), "forward": 1}
    reports = [good, good | {"time": stamp(10)} | bad]
    assert station.server.error(REPORT_FLOWS, v=station.id, reports=reports).startswith(code)
    assert station.store.follow(station.id).tally.populations.sum() == 0


def test_cumulative_readings_become_counts(station):
    for seconds, total in [(0, 980), (10, 1000), (20, 0), (30, 12)]:
        station.report_flows(("front", stamp(seconds), total), cumulative=True)
    span = f'from: "{stamp(0)}", until: "{stamp(30)}"'
    history = station.ask(
        f'flowHistory(venue: $v, door: "front", {span}) {{ forward forwardTotal }}'
    )
    assert [tuple(row.values()) for row in history] == [(None, 980), (20, 1000), (0, 0), (12, 12)]
    assert lobby_at(station, 30) == 32


def test_a_report_from_a_clock_slightly_ahead_counts_from_its_stamp(station):
    ahead = from_now(200)
    station.report_counts(from_now(-1), lobby=5)
    station.report_counts(ahead, lobby=50)
    assert station.count("lobby") == 5
    assert station.count("lobby", f'at: "{ahead}", asOf: "{ahead}"') == 50


def test_what_another_process_stores_is_picked_up(station):
    assert station.count("hall") == 0
    station.store.add_populations(station.id, head_counts(("hall", 0, 7)))
    wait_until(lambda: station.count("hall") == 7)


def test_no_cache_reads_the_store_first(station):
    text = 'query($v: ID!) { populations(venue: $v, partitions: ["hall"]) { count } }'
    for count in range(4):
        station.store.add_populations(station.id, head_counts(("hall", count, count)))
        answer = station.server.answer(text, {"v": station.id}, {"Cache-Control": "no-cache"})
        assert answer["data"]["populations"] == [{"count": count}]
