import pytest

from crowdmodel.errors import InvalidInputError

UNTIL_MIDNIGHT = [("front", "2026-03-02 22:45", 4, 1), ("front", "2026-03-02 23:00", 4, 1)]


@pytest.mark.parametrize(
    ("headings", "first", "second", "settings"),
    [
        ("Start,End", "23:30,23:45", "23:45,00:00", {}),
        ("Start,End", "23:30,23:45", "23:45,00:00", {"time_column": "End"}),
        ("To,From", "23:45:00,23:30:00", "24:00:00,23:45:00", {}),
        ("Start time,End time", "11:30 PM,11:45 PM", "11:45 PM,12:00 AM", {}),
        ("Hour,Minute", "23,45", "24,0", {}),
        ("Hr,Minute", "23,45", "24,00", {"time_column": "Hr"}),
    ],
)
def test_a_time_of_day_in_two_columns(counts, headings, first, second, settings):
    rows = "".join(f"2026-03-02,{clock},front,4,1\n" for clock in (first, second))
    assert counts.flows(f"Date,{headings},door,in,out\n{rows}", **settings) == UNTIL_MIDNIGHT


def test_two_times_of_day_need_a_choice(counts):
    with pytest.raises(InvalidInputError, match="time of day; give --time-column"):
        counts.flows("date,read,sent,door,in,out\n2026-03-02,10:00,10:05,front,4,1")


def test_dates_alone_are_not_silently_midnight(counts):
    text = "date,slot,door,in,out\n2026-03-02,10,front,4,1"
    assert counts.flows(text) == [("front", "2026-03-01 23:00", 4, 1)]
    assert "every time is midnight" in counts.notes
    assert counts.flows(text, time_column="slot") == [("front", "2026-03-02 09:00", 4, 1)]
    assert not counts.notes


@pytest.mark.parametrize(("zone", "warned"), [("UTC", True), ("Europe/Berlin", False)])
def test_a_column_of_zones_is_not_silently_passed_over(counts, zone, warned):
    counts.flows(f"time,timezone,door,in,out\n2026-03-02 10:00,{zone},front,4,1")
    assert ("give --timezone" in counts.notes) == warned


def spans(counts, day, *clocks):
    rows = "".join(f"{day},{span},front,1,1\n" for span in clocks)
    return [time for _, time, *_ in counts.flows(f"date,time,door,in,out\n{rows}")]


def test_a_span_in_which_the_clocks_go_back_stays_on_its_day(counts):
    clocks = ("01:30-02:00", "02:00-02:30", "02:30-02:00", "02:00-02:30", "02:30-03:00")
    ends = ("00:00", "00:30", "01:00", "01:30", "02:00")
    assert spans(counts, "2025-10-26", *clocks) == [f"2025-10-26 {end}" for end in ends]


@pytest.mark.parametrize("span", ["00:00-24:00", "00:00-00:00"])
def test_a_span_of_a_whole_day_ends_on_the_next(counts, span):
    assert spans(counts, "2026-03-02", span) == ["2026-03-02 23:00"]


@pytest.mark.parametrize("span", ["10:00-10:99", "10:00-25:00"])
def test_a_span_must_end_at_a_time_of_day(counts, span):
    with pytest.raises(InvalidInputError, match="is not a date and time"):
        spans(counts, "2026-03-02", span)
