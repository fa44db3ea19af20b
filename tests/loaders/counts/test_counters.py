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
