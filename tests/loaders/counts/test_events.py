from datetime import UTC, datetime
from textwrap import dedent

import pytest

from crowdmodel.errors import InvalidInputError
from crowdmodel.reports.events import Event
from loaders.counts import EventReading, read_events, write_events
from tests.fixtures.count_files import BUILDING


@pytest.fixture
def timetable(tmp_path):
    def read(text, encoding="utf-8", **settings):
        path = tmp_path / "events.csv"
        path.write_text(dedent(text).lstrip("\n"), encoding)
        return read_events(path, BUILDING, EventReading(**settings))

    return read


def at(hour, minute=0):
    return datetime(2026, 3, 2, hour, minute, tzinfo=UTC)


def test_the_plain_layout(timetable):
    events = timetable("""
        time,partition,kind,id,people
        2026-03-02T09:30:00Z,café,lecture,b,
        2026-03-02T09:00:00Z,hall,arrival,a,120
    """)
    assert events == [
        Event(id="a", time=at(9), partition="hall", kind="arrival", people=120),
        Event(id="b", time=at(9, 30), partition="café", kind="lecture"),
    ]


def test_an_id_comes_from_the_content_however_it_is_spelt(timetable):
    (plain,) = timetable("time,partition,kind\n2026-03-02T09:00:00Z,hall,arrival")
    (saved,) = timetable(
        """
        Timetable for March

        Datum;Uhrzeit;Room;Type;Passengers
        02.03.2026;10:00; Great Hall ;ARRIVAL ;1.200,0
        """,
        "utf-16",
    )
    assert (saved.id, saved.time, saved.partition, saved.people) == (plain.id, at(9), "hall", 1200)


def test_two_trains_at_once_stay_two(timetable):
    text = "time,partition,kind\n" + "2026-03-02T09:00:00Z,hall,arrival\n" * 2
    assert len({event.id for event in timetable(text)}) == 2
    assert timetable(text) == timetable(text)


def test_flags_stand_in_for_columns(timetable):
    (event,) = timetable("time,train\n2026-03-02T09:00Z,S1", place="hall", kind="departure")
    assert (event.partition, event.kind) == ("hall", "departure")


def test_a_lecture_is_at_its_start(timetable):
    (event,) = timetable("date,from,to,room,type\n2026-03-02,10:00,11:30,hall,lecture")
    assert event.time == at(9)


def test_an_id_that_repeats_each_day(timetable):
    text = "time,partition,kind,id\n2026-03-02T09:00Z,hall,x,S1\n2026-03-03T09:00Z,hall,x,S1"
    with pytest.raises(InvalidInputError, match=r"lines 2-3: .* id 'S1'; give --ignore-ids"):
        timetable(text)
    assert len(timetable(text, ignore_ids=True)) == 2


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2026-03-02T10:00Z,attic,arrival,1", "partition 'attic' is unknown"),
        ("2026-03-02T10:00Z,hall,,1", "it needs a kind"),
        ("2026-03-02T10:00Z,hall,arrival,-4", "people '-4' is negative"),
        ("2026-03-32T10:00Z,hall,arrival,1", "time .* is not a date"),
    ],
)
def test_a_fault_is_named_with_its_line(timetable, row, cause):
    text = f"time,partition,kind,people\n2026-03-02T09:00Z,hall,arrival,1\n{row}"
    with pytest.raises(InvalidInputError, match=f"line 3: {cause}"):
        timetable(text)
    assert [event.time for event in timetable(text, skip_invalid=True)] == [at(9)]


@pytest.mark.parametrize("how_many", [0, 1, 5])
def test_what_is_written_loads_back(tmp_path, how_many):
    events = [
        Event(id=text, time=at(9, minute), partition="café", kind=text, people=minute / 8 or None)
        for minute, text in enumerate(["=1+1", 'a "b", c; d', "007", " 2026-03-02", "null"])
    ][:how_many]
    write_events(events, tmp_path / "events.csv")
    assert read_events(tmp_path / "events.csv", BUILDING) == events
    assert ",=1+1" not in (tmp_path / "events.csv").read_text()


@pytest.mark.parametrize(
    ("headings", "cells"),
    [("date,time", "2026-03-02,10:00-11:30"), ("time", "2026-03-02 10:00 - 11:30")],
)
def test_an_event_written_as_a_span_is_at_its_start(timetable, headings, cells):
    (event,) = timetable(f"{headings},room,kind\n{cells},hall,lecture")
    assert event.time == at(9)
