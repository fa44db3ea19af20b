import unicodedata

import pytest

from crowdmodel.errors import InvalidInputError

T, NOON = "2026-03-02T12:00Z", "2026-03-02 12:00"
DECOMPOSED = unicodedata.normalize("NFD", "süd")


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (f"time,door,in,out\n{T},{DECOMPOSED},4,1", {}),
        (f"time,in,out\n{T},4,1", {"place": DECOMPOSED}),
        (f"time,door,in,out\n{T},x,1,4", {"names": {"x": f"{DECOMPOSED}:Backward"}}),
        (f"time,door,in,out\n{T},x,4,1", {"names": {"x": "SÜD"}}),
    ],
)
def test_an_id_matches_however_its_accents_are_stored(counts, text, settings):
    assert counts.flows(text, **settings) == [("süd", NOON, 4, 1)]


def test_a_mapped_counter_is_not_taken_for_the_total_of_another(counts):
    text, names = f"time,A in,A out,B\n{T},1,2,7", {"A": "front", "B": "front"}
    assert counts.flows(text, names=names, direction="forward") == [("front", NOON, 8, 2)]


def test_a_mapped_counters_own_total_is_skipped(counts):
    text = f"time,A,A people in,A people out\n{T},3,1,2"
    assert counts.flows(text, names={"A": "front"}) == [("front", NOON, 1, 2)]


def test_a_number_in_the_map_means_a_heading_before_a_position(counts):
    text = f"time,1,2,3\n{T},1,20,300"
    assert counts.flows(text, names={"2": "front:forward"}) == [("front", NOON, 20, None)]


def test_our_columns_of_totals_load_with_or_without_the_flag(counts):
    text = f"time,door,forwardTotal,backwardTotal\n{T},front,980,7"
    expected = [("front", NOON, None, None, 980, 7)]
    assert counts.flows(text, cumulative=True) == counts.flows(text) == expected


def test_running_totals_are_never_added_up(counts):
    text = f"time,door,in,out\n{T},front,100,1\n{T},front,100,1"
    with pytest.raises(InvalidInputError, match="cannot be added up"):
        counts.flows(text, cumulative=True, duplicates="sum")


def test_a_databases_null_is_missing(counts):
    assert counts.flows(f"time,door,in,out\n{T},front,4,\\N") == [("front", NOON, 4, None)]


def turnstiles(*rows):
    lines = [f"2026-03-02T{clock}Z,{cells}\n" for clock, cells in rows]
    return "time,counter,in,out\n" + "".join(lines)


def test_turnstiles_of_one_door_add_up_though_each_resets_on_its_own(counts):
    text = turnstiles(
        *[("10:00", "t1,1000,900"), ("11:00", "t1,1010,905"), ("12:00", "t1,1020,910")],
        *[("10:00", "t2,2000,1800"), ("11:00", "t2,2010,1805"), ("12:00", "t2,4,3")],
    )
    assert counts.flows(text, cumulative=True, names={"t1": "front", "t2": "front"}) == [
        ("front", "2026-03-02 11:00", 20, 10),
        ("front", "2026-03-02 12:00", 14, 8),
    ]


def test_turnstiles_may_be_read_at_different_times_and_face_either_way(counts):
    text = turnstiles(
        *[("10:00", "t1,1000,900"), ("10:07", "t2,20,50")],
        *[("11:00", "t1,1010,905"), ("11:07", "t2,21,58")],
    )
    rows = counts.flows(text, cumulative=True, names={"t1": "front", "t2": "front:backward"})
    assert [row[2:] for row in rows] == [(10, 5), (8, 1)]
