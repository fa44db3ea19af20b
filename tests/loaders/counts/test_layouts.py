import pytest

from crowdmodel.errors import InvalidInputError
from tests.building import door, room, venue

T, NOON = "2026-03-02T12:00Z", "2026-03-02 12:00"
BOTH_DOORS = [("front", NOON, 4, 1), ("süd", NOON, 2, 3)]

LAYOUTS = {
    "names of doors": (f"time,name,in,out\n{T},main entrance,4,1\n{T},SÜD,2,3", {}),
    "stated columns": (
        f"wann,wo,rein,raus\n{T},front,4,1\n{T},süd,2,3",
        {"place_columns": ("WO",), "forward_column": "rein", "backward_column": "4"},
    ),
    "swapped columns": (
        f"time,door,in,out\n{T},front,1,4\n{T},süd,3,2",
        {"forward_column": "out", "backward_column": "in"},
    ),
    "no header": (
        f"Counts\n\nfront,{T},4,1\nsüd,{T},2,3",
        {
            "has_header": False,
            "place_columns": ("1",),
            "forward_column": "3",
            "backward_column": "4",
        },
    ),
    "no header, and times that do not look it": (
        "2026,3,2,13,4,1,2,3",
        {
            "has_header": False,
            "date_columns": ("1", "2", "3"),
            "time_column": "4",
            "names": {
                "5": "front:forward",
                "6": "front:backward",
                "7": "süd:forward",
                "8": "süd:backward",
            },
        },
    ),
    "mapped, one facing the other way": (
        f"time,sensor,in,out\n{T},17,4,1\n{T},18,3,2",
        {"names": {"17": "front", "18": "süd:backward"}},
    ),
    "a name in two columns": (
        f"time,a,b,in,out\n{T},x,1,4,1\n{T},x,2,2,3",
        {"place_columns": ("a", "b"), "names": {"x/1": "front", "x/2": "süd"}},
    ),
    "two lanes of one door": (
        f"time,door,in,out\n{T},left,3,1\n{T},right,1,\n{T},süd,2,3",
        {"names": {"left": "front", "right": "front"}},
    ),
    "a row for each direction": (
        f"time,door,direction,count\n{T},front,IN,4\n{T},süd,exit,3\n{T},front,Out,1\n{T},süd,entry,2",
        {},
    ),
    "a counter for each direction": (
        f"time,counter,value\n{T},1,4\n{T},2,1\n{T},3,2\n{T},4,3",
        {
            "names": {
                "1": "front:forward",
                "2": "front:backward",
                "3": "süd:forward",
                "4": "süd:backward",
            }
        },
    ),
    "a column for each counter": (f"time,front_in,front_out,Out süd,süd (in)\n{T},4,1,3,2", {}),
    "with totals and fillers": (
        f"time,rain,Main Entrance,front Pedestrians IN,front Peds OUT,süd Channel 1 IN,süd OUT\n"
        f"{T},dry,5,4,1,2,3",
        {},
    ),
    "with words of its own": (
        f"time,A North,A South,süd north,süd south\n{T},4,1,2,3",
        {"names": {"a": "front"}, "forward_values": ("north",), "backward_values": ("South",)},
    ),
    "counters above directions": (f",front,,süd,\ntime,In,Out,In,Out\n{T},4,1,2,3", {}),
    "time beside the counters": (f"time,front,,süd,\n,In,Out,In,Out\n{T},4,1,2,3", {}),
    "counters beside a direction": (f"time,direction,front,süd\n{T},in,4,2\n{T},out,1,3", {}),
    "columns mapped by number": (
        f"{T},4,1,2,3",
        {
            "has_header": False,
            "names": {
                "2": "front:forward",
                "3": "front:backward",
                "4": "süd:forward",
                "5": "süd:backward",
            },
        },
    ),
    "other counters ignored": (
        f"time,door,in,out\n{T},front,4,1\n{T},süd,2,3\n{T},elsewhere,broken,9",
        {"ignore_unknown": True},
    ),
    "rows that repeat": (f"time,door,in,out\n{T},front,4,1\n{T},süd,2,3\n{T},Front,4,1", {}),
    "a correction": (
        f"time,door,in,out\n{T},front,9,1\n{T},süd,2,3\n{T},front,4,",
        {"duplicates": "last"},
    ),
    "events": (
        f"time,door,in,out\n{T},front,2,1\n{T},süd,2,3\n{T},front,2,0",
        {"duplicates": "sum"},
    ),
    "stamped at the start": (
        "time,door,in,out\n2026-03-02T11:45Z,front,4,1\n2026-03-02T11:45Z,süd,2,3",
        {"shift": 900},
    ),
}


@pytest.mark.parametrize(("text", "settings"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts_of_flows(counts, text, settings):
    assert counts.flows(text, **settings) == BOTH_DOORS


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (f"time,partition,count\n{T},hall,7", {}),
        (f"Timestamp,Room,Occupancy\n{T},great hall,7", {}),
        (f"time,co2,heads\n{T},410,7", {"place": "hall", "count_column": "heads"}),
        (f"time,hall,café\n{T},7,", {}),
        (f"time,Great Hall count\n{T},7", {}),
    ],
)
def test_layouts_of_head_counts(counts, text, settings):
    assert counts.populations(text, **settings) == [("hall", NOON, 7)]


def test_one_figure_needs_a_direction_unless_the_door_is_one_way(counts):
    assert counts.flows(f"time,stile\n{T},5") == [("stile", NOON, 5, None)]
    with pytest.raises(InvalidInputError, match=r"which way .* 'front'; give --direction"):
        counts.flows(f"time,front\n{T},5")
    assert counts.flows(direction="backward") == [("front", NOON, None, 5)]


def test_a_heading_is_matched_whole(counts):
    names = ("Quay", "Quay old", "Bridge inbound", "Arch (east)")
    street = venue(room("r"), *(door(name, None, "r") for name in names))
    text = (
        f"time,Quay old IN,Quay IN,Bridge inbound,Bridge inbound OUT,Arch (east) IN\n{T},1,2,3,3,4"
    )
    assert counts.flows(text, within=street) == [
        ("Quay", NOON, 2, None),
        ("Quay old", NOON, 1, None),
        ("Bridge inbound", NOON, None, 3),
        ("Arch (east)", NOON, 4, None),
    ]


def test_ids_that_differ_only_in_case_stay_apart(counts):
    twins = venue(room("r"), door("ab", None, "r"), door("AB", None, "r", 1))
    assert counts.flows(f"time,door,in\n{T},AB,1", within=twins) == [("AB", NOON, 1, None)]
    with pytest.raises(InvalidInputError, match="door 'Ab' is unknown"):
        counts.flows(f"time,door,in\n{T},Ab,1", within=twins)


def test_a_name_that_is_mapped_twice_over_is_not_a_second_counter(counts):
    text = f"time,door,in,out\n{T},front,4,1\n{T},Main Entrance,4,1"
    assert counts.flows(text) == BOTH_DOORS[:1]


@pytest.mark.parametrize("cell", ["", " ", "-1", "-1.0", "n/a", "NULL", "-", "9999"])
def test_a_missing_figure_is_not_zero(counts, cell):
    text = f"time,door,in,out\n{T},front,{cell},0\n{T},süd,{cell},{cell}"
    assert counts.flows(text, missing=("9999",)) == [("front", NOON, None, 0)]


def test_cumulative_readings_are_kept_as_totals(counts):
    text = f"time,door,entries,exits\n{T},front,003169391,-1"
    assert counts.flows(text, cumulative=True) == [("front", NOON, None, None, 3169391, None)]


def test_running_totals_given_as_counts_are_noticed(counts):
    rows = [f"2026-03-02T12:{minute:02}Z,front,{980 + 7 * minute},3\n" for minute in range(20)]
    counts.flows("time,door,in,out\n" + "".join(rows))
    assert "give --cumulative: front" in counts.notes
    counts.flows(cumulative=True)
    assert counts.notes == ""


def test_a_direction_that_is_not_found_is_noticed(counts):
    counts.flows(f"time,door,in,leaving\n{T},front,4,1")
    assert "give --backward-column" in counts.notes


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        (f"time,in,out\n{T},4,1", {}, "no column of doors; give --door-column, or --door ID"),
        (f"time,door,a\n{T},front,4", {}, "no column of counts.*columns are 'time', 'door', 'a'"),
        (f"time,door,in\n{T},front,4", {"forward_column": "x"}, "no column 'x' for --forward"),
        (f"time,door,in\n{T},front,4", {"forward_column": "2"}, "door is given two roles"),
        (f"time,gate,site,in\n{T},front,a,4", {}, "both fit; choose with --door-column"),
        (f"time,in\n{T},4", {"place": "back"}, "the venue has no door 'back'"),
        (f"time,door,in\n{T},a,4", {"names": {"a": "front:up"}}, "no door 'front:up'"),
        (f"time,door,in\n{T},a,4\n{T},b,4", {"place": "front"}, "names several counters"),
        (f"time,front in,back in\n{T},4,1", {}, "no door for the columns 'back in'"),
        (f"time,door,direction,count\n{T},front,up,4", {}, "line 2: direction 'up' is unknown"),
        (f"time,door,in\n{T},front,4\n{T},front,5", {}, "lines 2-3: different .* --duplicates"),
    ],
)
def test_refused_with_the_flag_that_helps(counts, text, settings, message):
    with pytest.raises(InvalidInputError, match=message):
        counts.flows(text, **settings)


@pytest.mark.parametrize("heading", ["In (thousands)", "In ('000)", "In [x1,000]", "In (%)"])
def test_figures_in_another_unit_are_not_taken_for_people(counts, heading):
    text = f"time;door;{heading};out\n2026-03-02 10:00;front;4;1"
    with pytest.raises(InvalidInputError, match="convert it, or give --forward-column"):
        counts.flows(text)
    assert counts.flows(text, forward_column=heading) == [("front", "2026-03-02 09:00", 4, 1)]


@pytest.mark.parametrize(
    ("unit", "warned"), [("per hour", True), ("people/min", True), ("people", False)]
)
def test_a_rate_is_not_silently_a_count(counts, unit, warned):
    counts.flows(f"time,door,in ({unit}),out\n2026-03-02 10:00,front,4,1")
    assert ("rates were read as" in counts.notes) == warned
