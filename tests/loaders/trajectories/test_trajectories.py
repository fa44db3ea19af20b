import numpy as np
import pytest

from crowdmodel.errors import InvalidInputError, LimitExceededError
from crowdmodel.populations.tally import Tally
from crowdmodel.routing import Router
from crowdmodel.venue.plan import Coordinates, Point
from loaders.trajectories import TrajectoryReading, read_trajectories
from loaders.trajectories.paths import MOST_PATHS, PathFinder, Spot
from tests.building import START, door, room, venue

EPOCH = int(START.timestamp())
WEST, EAST = (8, 10), (22, 10)


def two_ways(north=20, south=25, **doors):
    """From `WEST` to `EAST` is so many metres by each way. Each door is 2.5 m from its fix."""
    return venue(
        room("west", depth=20),
        room("north", 10, 10, length=north - 5),
        room("south", 10, 0, length=south - 5),
        room("east", 20, depth=20),
        door("wn", "west", "north", 10, 11.5, **doors.get("wn", {})),
        door("ne", "north", "east", 20, 11.5),
        door("ws", "west", "south", 10, 8.5),
        door("es", "east", "south", 20, 8.5, **doors.get("es", {})),
        door("gate", None, "west", 0, 10),
    )


@pytest.fixture
def read(tmp_path):
    """Rows of object, seconds, x, y and level."""

    def read(plan, *rows, header="object,time,x,y,level", **settings):
        lines = [",".join(map(str, (who, EPOCH + time, *rest))) for who, time, *rest in rows]
        (tmp_path / "fixes.csv").write_text("\n".join([header, *lines]))
        return read_trajectories(tmp_path / "fixes.csv", plan, TrajectoryReading(**settings))

    return read


def crossed(flows):
    sums = {id_: flows.counts[flows.place == n].sum(axis=0) for n, id_ in enumerate(flows.ids)}
    return {id_: tuple(pair.round(3).tolist()) for id_, pair in sums.items() if pair.any()}


def populations(plan, reports, seconds=10**6):
    until = (EPOCH + seconds) * 1000
    found = Tally.empty(plan).advanced(*(each.between(until=until) for each in reports)).populations
    return {id_: round(n, 6) for id_, n in zip(plan.partition_ids, found, strict=True) if n > 1e-9}


ACROSS = [("m1", 0, *WEST, 0), ("m1", 40, *EAST, 0)]


def test_the_papers_example(read):
    flows, _ = read(two_ways(), *ACROSS)
    assert crossed(flows) == {
        "wn": (0.556, 0),
        "ne": (0.556, 0),
        "ws": (0.444, 0),
        "es": (0, 0.444),
    }


@pytest.mark.parametrize(("south", "share"), [(40, 0.667), (40.1, 1)])
def test_paths_up_to_twice_the_shortest(read, south, share):
    assert crossed(read(two_ways(south=south), *ACROSS)[0])["wn"] == (share, 0)


def test_an_id_is_the_same_in_any_letter_case(read):
    flows, _ = read(two_ways(south=99), ("0a:1b", 0, *WEST, 0), ("0A:1B ", 40, *EAST, 0))
    assert crossed(flows) == {"wn": (1, 0), "ne": (1, 0)}


def test_no_path_goes_against_a_one_way_door(read):
    flows, _ = read(two_ways(es={"oneway": True}), *ACROSS)
    assert crossed(flows) == {"wn": (1, 0), "ne": (1, 0)}


def test_a_move_to_an_adjacent_partition_is_certain(read):
    flows, _ = read(two_ways(), ("a", 0, 15, 15, 0), ("a", 5, 19, 19, 0), ("a", 9, *WEST, 0))
    assert crossed(flows) == {"wn": (0, 1)}


def test_doors_are_crossed_at_a_steady_pace_and_report_zeros_between(read):
    flows, _ = read(two_ways(south=99), *ACROSS)
    assert flows.counts[flows.place == 0, 0].tolist() == [1, 0, 0, 0]
    assert flows.counts[flows.place == 1, 0].tolist() == [0, 0, 0, 1]
    assert (flows.time[flows.place == 4] // 1000 - EPOCH).tolist() == [10, 20, 30, 40]


def test_a_door_reports_at_its_own_interval_unless_told_otherwise(read):
    plan = two_ways(wn={"report_interval": 20})
    assert np.bincount(read(plan, *ACROSS)[0].place).tolist() == [2, 4, 4, 4, 4]
    assert np.bincount(read(plan, *ACROSS, interval=40)[0].place).tolist() == [1] * 5


def test_objects_start_where_they_are_first_seen_and_stay_where_last_seen(read):
    plan = two_ways()
    reports = read(plan, *ACROSS[::-1], ("m2", 25, 15, 5, 0))
    assert populations(plan, reports, 0) == {"west": 1, "south": 1}
    assert populations(plan, reports) == {"east": 1, "south": 1}


@pytest.mark.parametrize("doors", [{}, {"wn": {"report_interval": 60}}])
def test_objects_can_be_forgotten(read, doors):
    plan = two_ways(**doors)
    rows = [("a", 0, *WEST, 0), ("a", 8, 15, 15, 0), ("b", 100, *EAST, 0), ("a", 200, *WEST, 0)]
    reports = read(plan, *rows, forget_after=30)
    assert populations(plan, reports, 0) == {"west": 1}
    assert [populations(plan, reports, time) for time in (70, 110, 150, 200)] == [
        {},
        {"east": 1},
        {},
        {"west": 1},
    ]


def test_a_slow_door_leaves_no_ghost_behind_it(read):
    plan = two_ways(wn={"report_interval": 300})
    assert populations(plan, read(plan, *ACROSS)) == {"east": 1}


def test_a_track_from_outside_passes_an_entrance(read):
    plan = two_ways()
    rows = [("a", 0, -3, 10, 0), ("a", 20, *WEST, 0), ("a", 30, 50, 50, 0), ("a", 40, *WEST, 0)]
    reports = read(plan, *rows, ("a", 60, -3, 10, 0))
    assert crossed(reports[0]) == {"gate": (1, 1)}
    assert [populations(plan, reports, time) for time in (0, 30, 60)] == [{}, {"west": 1}, {}]


def test_a_move_that_no_path_explains_keeps_the_populations_right(read):
    plan = venue(room("a"), room("b", 20), door("gate", None, "a", 0, 5))
    reports = read(plan, ("x", 0, 5, 5, 0), ("x", 15, 25, 5, 0))
    assert (crossed(reports[0]), populations(plan, reports)) == ({}, {"b": 1})


def test_levels_by_number_or_name_through_stairs(read):
    plan = venue(
        room("down"),
        room("stairs", 10, category="stairs", length_per_level=8),
        room("up", level=1),
        door("foot", "down", "stairs", 10, 5),
        door("head", "stairs", "up", 10, 5, level=1),
        level_names={1: "Gallery"},
    )
    flows, _ = read(plan, ("a", 0, 5, 5, "0.0"), ("a", 30, 5, 5, "gallery"))
    assert crossed(flows) == {"foot": (1, 0), "head": (1, 0)}
    with pytest.raises(InvalidInputError, match="give --level-column, or --level"):
        read(plan, ("a", 0, 5, 5), header="object,time,x,y")


def test_longitude_and_latitude(read):
    size = {"width": 1e-4, "depth": 1e-4}
    rooms = room("a", 12, 55, **size), room("b", 12.0001, 55, **size)
    plan = venue(*rooms, door("d", "a", "b", 12.0001, 55.00005), coordinates=Coordinates.WGS84)
    rows = [("a", 0, 55.00005, 12.00005), ("a", 9, 55.00005, 12.00015)]
    assert crossed(read(plan, *rows, header="MAC,timestamp,Lat,Lon")[0]) == {"d": (1, 0)}
    with pytest.raises(InvalidInputError, match="no position inside the venue"):
        read(plan, *rows, header="object,time,x,y")


def test_faults_are_listed_by_line(read):
    rows = [*ACROSS, ("", 1, 5, 5, 0), ("a", 1, "nan", 5, 0), ("a", 2, 5, 5, 3)]
    with pytest.raises(InvalidInputError) as error:
        read(two_ways(), *rows)
    assert error.value.faults == (
        "line 4: the object is blank",
        "line 5: x 'nan' is not a number within ±1,000,000,000",
        "line 6: level '3' is none of the venue's (0)",
    )
    assert populations(two_ways(), read(two_ways(), *rows, skip_invalid=True)) == {"east": 1}


def test_a_long_file_is_sampled_less_often_or_refused(read):
    rows = [ACROSS[0], ("m1", 10**7, *EAST, 0)]
    assert np.diff(np.unique(read(two_ways(), *rows)[0].time[:20])).tolist() == [30_000] * 3
    with pytest.raises(LimitExceededError, match="give a longer --interval"):
        read(two_ways(), *rows, interval=1)


def test_no_positions(read):
    assert [len(reports) for reports in read(two_ways())] == [0, 0]


def grid(size):
    cells = [(x, y) for x in range(size) for y in range(size)]
    return venue(
        *(room(f"{x},{y}", 10 * x, 10 * y) for x, y in cells),
        *(door(f"{x},{y}w", f"{x - 1},{y}", f"{x},{y}", 10 * x, 10 * y + 3) for x, y in cells if x),
        *(door(f"{x},{y}s", f"{x},{y - 1}", f"{x},{y}", 10 * x + 4, 10 * y) for x, y in cells if y),
    )


def every_length(plan, partition, at, end, seen):
    """Of each path through no partition twice, by trying them all."""
    if partition == end.partition:
        yield np.hypot(at.x - end.point.x, at.y - end.point.y)
        return
    for index in plan.partition_doors[partition]:
        beyond, to = int(plan.door_sides[index].sum()) - partition, plan.doors[index].position
        if beyond not in seen:
            for rest in every_length(plan, beyond, to, end, {*seen, beyond}):
                yield np.hypot(at.x - to.x, at.y - to.y) + rest


@pytest.mark.parametrize("corner", [(1, 1), (2, 0), (2, 3), (3, 3)])
def test_the_paths_are_the_shortest_of_all_there_are(corner):
    plan = grid(4)
    start = Spot(0, Point(2, 7, 0))
    end = Spot(4 * corner[0] + corner[1], Point(10 * corner[0] + 6, 10 * corner[1] + 1, 0))
    lengths = sorted(every_length(plan, 0, start.point, end, {0}))
    expected = [length for length in lengths if length <= 2 * lengths[0]][:MOST_PATHS]
    shares = PathFinder(plan, Router(plan)).shares(start, end)
    assert [path.length for _, path in shares] == pytest.approx(expected)
    assert sum(share for share, _ in shares) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(3))
def test_everyone_ends_where_last_seen(read, seed):
    plan, random = grid(6), np.random.default_rng(seed)
    rows = [(who, 47 * n + who, *random.uniform(0, 60, 2), 0) for n in range(6) for who in range(9)]
    last = [f"{int(x // 10)},{int(y // 10)}" for _, _, x, y, _ in rows[-9:]]
    shuffled = [rows[index] for index in random.permutation(len(rows))]
    assert populations(plan, read(plan, *shuffled)) == {id_: last.count(id_) for id_ in last}
