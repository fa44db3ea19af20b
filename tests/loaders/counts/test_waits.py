import pytest

from crowdmodel.errors import InvalidInputError
from loaders.counts import read_populations, write_populations
from tests.fixtures.count_files import BUILDING

T, NOON = "2026-03-02T12:00Z", "2026-03-02 12:00"


def test_a_wait_with_or_without_a_count(counts):
    rows = counts.populations(f"time,partition,count,wait\n{T},hall,30,90\n{T},café,,45")
    assert rows == [("hall", NOON, 30, 90), ("café", NOON, None, 45)]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("wait", 90),
        ("Waiting time [s]", 90),
        ("Wait (min)", 1.5),
        ("wait_minutes", 1.5),
        ("Wait (m)", 1.5),
        ("Wait (mins, mean)", 1.5),
        ("Wait (hrs)", 0.025),
    ],
)
def test_a_heading_may_name_the_unit(counts, heading, cell):
    assert counts.populations(f"time,room,{heading}\n{T},hall,{cell}") == [("hall", NOON, None, 90)]


def test_a_row_of_units_may_name_it_too(counts):
    text = f"time,room,count,wait\n,,persons,min\n{T},hall,3,1.5"
    assert counts.populations(text) == [("hall", NOON, 3, 90)]


def test_a_percentage_is_no_head_count(counts):
    with pytest.raises(InvalidInputError, match=r"'Occupancy \(%\)' is a share"):
        counts.populations(f"time,room,Occupancy (%)\n{T},hall,55")


def test_the_people_of_two_lanes_add_up_but_not_their_waits(counts):
    text = f"time,zone,count,dwell\n{T},a,10,60\n{T},b,20,90"
    rows = counts.populations(text, names={"a": "hall", "b": "hall"}, wait_column="dwell")
    assert rows == [("hall", NOON, 30, 90)]


def test_a_blank_wait_is_never_zero(counts):
    text = f"time,room,count,wait\n{T},hall,,"
    assert counts.populations(text, blanks_are_zeros=True) == [("hall", NOON, 0)]


@pytest.mark.parametrize(("columns", "cells"), [("count", "3"), ("count,wait", ",90.5")])
def test_waits_are_written_only_if_there_are_some(counts, columns, cells):
    text = f"time,partition,{columns}\n2026-03-02T12:00:00Z,hall,{cells}\n"
    counts.populations(text)
    write_populations(read_populations(counts.path, BUILDING), counts.path)
    assert counts.path.read_text() == text
