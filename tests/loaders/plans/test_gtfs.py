import shutil

import pytest

from crowdmodel.errors import InvalidInputError
from crowdmodel.routing import Router
from crowdmodel.venue.plan import CrowdType
from tests.loaders.plans.drawing import Loaded, degrees

STOP_COLUMNS = "stop_id,stop_name,location_type,parent_station,level_id,stop_lon,stop_lat"
PATHWAY_COLUMNS = (
    "pathway_id,from_stop_id,to_stop_id,pathway_mode,is_bidirectional,"
    "length,traversal_time,stair_count,min_width,max_slope"
)
LEVELS = "level_id,level_index,level_name\nL0,0,Street\nLm,-0.5,Mezzanine\nL2,-2,Tracks\n"


def stop(id, kind, x=None, level="", parent="S", name=None):
    lon, lat = ("", "") if x is None else degrees(x, 0)
    return f"{id},{name or id},{kind},{parent},{level},{lon},{lat}"


STOPS = (
    stop("S", 1, 0, parent="", name="Nørreport"),
    stop("in", 2, 0, "L0"),
    stop("hall", 3, 20, "L0"),
    stop("track", 0, 50, "L2"),
)


@pytest.fixture
def feed(tmp_path):
    def save(*pathways, stops=STOPS):
        folder = tmp_path / "feed"
        folder.mkdir(exist_ok=True)
        (folder / "stops.txt").write_text("\n".join([STOP_COLUMNS, *stops]), encoding="utf-8")
        (folder / "pathways.txt").write_text("\n".join([PATHWAY_COLUMNS, *pathways]))
        (folder / "levels.txt").write_text(LEVELS)
        (folder / "agency.txt").write_text("agency_name,agency_timezone\nMetro,Europe/Copenhagen")
        return folder

    return save


def test_a_station_routes_along_its_stated_lengths(feed):
    plan = Loaded(feed("gate,in,hall,6,0,25,,,3", "down,hall,track,2,1,40"))
    venue, gate = plan.venue, plan.partitions["gate"]
    assert (plan.format, venue.id, venue.name) == ("gtfs", "S", "Nørreport")
    assert (venue.timezone, venue.level_names) == ("Europe/Copenhagen", {-2: "Tracks", 0: "Street"})
    assert (gate.crowd, gate.area) == (CrowdType.QUEUE, 75)
    assert plan.sides("in") == (None, "in")
    assert plan.way("in", "track") == "in → gate → hall → down → track"
    assert plan.route("in", "track").distance == pytest.approx(65, abs=0.01)
    assert plan.way("track", "in") is None
    assert plan.way("in", "track", step_free=True) is None


@pytest.mark.parametrize(
    ("pathway", "length", "seconds"),
    [
        ("in,hall,1,1,30,10", 30, 30 / 1.34),
        ("in,hall,1,1,30,60", 30, 60),
        ("in,hall,1,1,,50", 67, 50),
        ("in,hall,1,1", 20, 20 / 1.34),
        ("in,hall,1,1,0", 20, 20 / 1.34),
        ("in,hall,6,1,0,8", 1, 8),
        ("hall,track,2,1,,,-30", 9.9, 9.9 / 0.6),
        ("hall,track,2,1,,90", 54, 90),
        ("hall,track,4,0,24,40", 24, 40),
        ("hall,track,4,0", 30, 60),
        ("hall,track,5,1", 8, 40),
        ("hall,track,5,1,3,120", 3, 120),
        ("in,hall,5,1,,3", 4, 3),
    ],
)
def test_lengths_and_times(feed, pathway, length, seconds):
    leg = Loaded(feed(f"p,{pathway}")).route(*pathway.split(",")[:2]).legs[1]
    assert (leg.distance, leg.duration) == pytest.approx((length, seconds), abs=0.01)


def test_stops_with_no_position_or_level_take_their_neighbours(feed):
    stops = (*STOPS[:2], stop("a", 3), stop("b", 3), stop("c", 3), stop("mid", 3, 30, "Lm"))
    plan = Loaded(feed("1,in,a,1,1", "2,a,b,2,1,,,-20", "3,c,mid,1,1", "4,b,c,5,1", stops=stops))
    assert [plan.partitions[id].level for id in "abc"] == [0, -1, -0.5]
    assert plan.partitions["1"].length == 10
    assert plan.way("in", "mid")
    router = Router(plan.venue)
    for index in map(plan.venue.partition_index, ("in", "a", "b", "c", "mid")):
        assert router.locate(router.anchor(index)) == index


def test_a_platform_is_reached_by_its_boarding_areas(feed):
    areas = stop("front", 4, 40, parent="track"), stop("back", 4, 100, parent="track")
    plan = Loaded(feed("p,in,front,5,1", "q,back,hall,2,1,9", stops=(*STOPS, *areas)))
    assert plan.way("in", "track") == "in → p → front → track"
    assert plan.route("front", "back").distance == pytest.approx(60, abs=0.01)


def test_a_walkway_with_steps_or_a_steep_slope_is_not_step_free(feed):
    plan = Loaded(feed("a,in,hall,1,1,9,,3", "b,in,hall,1,1,9,,,,-0.15", "c,in,hall,1,1,9,,,,0.05"))
    assert [plan.partitions[id].has_steps for id in "abc"] == [True, True, False]


def test_a_pathway_may_share_its_id_with_a_stop(feed):
    assert Loaded(feed("in,in,hall,1,1")).way("in", "hall") == "in → pathway:in → hall"


@pytest.mark.parametrize("seconds", ["", "15"])
def test_feet_are_suspected_and_can_be_converted(feed, seconds):
    path = feed(f"p,in,hall,1,1,66,{seconds}")
    assert Loaded(path).noted("--length-unit feet") == []
    plan = Loaded(path, metres_per_length_unit=0.3048)
    assert plan.partitions["p"].length == pytest.approx(20.1, abs=0.1)
    assert plan.noted("feet") is None


def test_of_several_stations_one_must_be_chosen(feed):
    other = stop("T", 1, 900, parent="", name="Forum"), stop("t1", 2, 900, parent="T")
    stops = (*STOPS, *other, stop("t2", 0, 910, parent="T"))
    path = feed("p,in,hall,1,1", "q,t1,t2,1,1", stops=stops)
    for station in (None, "X"):
        with pytest.raises(InvalidInputError, match="--station ID:\n  T  Forum\n  S  Nørreport"):
            Loaded(path, station=station)
    for station in ("T", "forum", "t2"):
        assert list(Loaded(path, station=station).partitions) == ["t1", "t2", "q"]


def test_a_station_that_the_pathways_leave_out_gets_straight_walks(feed):
    plan = Loaded(feed(), station="S")
    assert plan.way("in", "track") == "in → in~track → track"
    assert plan.way("in", "track", step_free=True) is None
    assert plan.partitions["in~track"].inferred
    assert plan.noted("warning the station has no pathways") == []


def test_an_entrance_that_no_pathway_reaches_is_reported(feed):
    assert Loaded(feed("p,hall,track,1,1")).noted("skipped stops") == ["in (in)"]


def test_faulty_rows_are_listed_by_line(feed):
    with pytest.raises(InvalidInputError) as error:
        Loaded(feed("a,in,gone,1,1", "b,in,hall,9,1", "c,in,hall,1,1,-4", "d,in,hall,1,1,far"))
    assert error.value.faults == (
        "pathways.txt, line 2: its to_stop_id 'gone' is not in stops.txt",
        "pathways.txt, line 3: pathway_mode must be from 1 to 7, not 9",
        "pathways.txt, line 4: length must be 0 or more, not -4",
        "pathways.txt, line 5: length must be a number, not 'far'",
    )


def test_a_feed_without_pathways_says_so(feed):
    path = feed()
    with pytest.raises(InvalidInputError, match="has no pathways"):
        Loaded(path)
    (path / "pathways.txt").unlink()
    with pytest.raises(InvalidInputError, match=r"has no pathways\.txt"):
        Loaded(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_zip_saved_from_a_spreadsheet(feed, tmp_path, encoding):
    folder = feed("p,in,hall,1,1,20.5")
    clean = Loaded(folder).venue
    for file in folder.iterdir():
        header, rows = file.read_text(encoding="utf-8").replace(",", ";").split("\n", 1)
        text = f"{header.upper()}\n{rows.replace('.', ',')}\n;;;\n"
        file.write_text(text, encoding=encoding, newline="\r\n")
    shutil.make_archive(folder, "zip", tmp_path, "feed")
    assert Loaded(tmp_path / "feed.zip").venue == clean
