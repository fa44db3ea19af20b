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


@pytest.mark.parametrize(
    ("zone", "time", "warned"),
    [("America/New_York", "15:00", False), ("EST", "09:00", True), ("CET", "09:00", False)],
)
def test_a_zone_in_the_heading_is_followed_or_gets_a_warning(counts, zone, time, warned):
    rows = counts.flows(f"Time ({zone}),door,in,out\n2026-03-02 10:00,front,4,1")
    assert (rows[0][1], "give --timezone" in counts.notes) == (f"2026-03-02 {time}", warned)


def test_a_time_beside_an_end_time_is_not_silently_the_end(counts):
    counts.flows("time,end time,door,in,out\n2026-03-02 08:00,2026-03-02 09:00,front,4,1")
    assert "give --shift" in counts.notes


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


HOURS = [("front", "2026-03-02 08:00", 100, 0), ("front", "2026-03-02 09:00", 50, 0)]


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("start,end", "2026-03-02 {start}:00,2026-03-02 {end}:00"),
        ("Interval End,Interval Start", "2026-03-02 {end},2026-03-02 {start}"),
        ("date,from,to", "2026-03-02,2026-03-02T{start}+01:00,2026-03-02T{end}+01:00"),
        ("start_date,start_time,end_date,end_time", "2026-03-01,{start},2026-03-02,{end}"),
        ("hour_ending", "2026-03-02 {end}"),
    ],
)
def test_of_a_start_and_an_end_the_end_is_taken(counts, headings, row):
    first, second = row.format(start="08:00", end="09:00"), row.format(start="09:00", end="10:00")
    assert counts.flows(f"{headings},in,out\n{first},100,0\n{second},50,0", place="front") == HOURS
    assert not counts.notes


def test_a_start_and_an_end_as_a_spreadsheets_numbers(counts):
    text = "start,end,in,out\n46083.333333333,46083.375,100,0"
    assert counts.flows(text, place="front") == HOURS[:1]


@pytest.mark.parametrize("heading", ["hour_beginning", "Start Time", "period start", "from"])
def test_times_headed_as_starts_are_not_silently_ends(counts, heading):
    counts.flows(
        f"{heading},door,in,out\n2026-03-02 08:00,front,100,0\n2026-03-02 09:00,front,50,0"
    )
    assert "give --shift 3600" in counts.notes
    assert counts.flows(shift=3600) == HOURS
    assert not counts.notes


@pytest.mark.parametrize("other", ["32400", "09:00"])
def test_a_date_that_is_a_whole_time_is_joined_to_nothing(counts, other):
    text = f"people,date,timestamp\n12,2026-03-02 09:00:00-08:00,{other}"
    assert counts.populations(text, place="hall") == [("hall", "2026-03-02 17:00", 12)]


@pytest.mark.parametrize("date", ["2026-03-02 12:00:00", "2026-03-02T00:00:00Z"])
def test_a_time_of_day_is_not_passed_over_for_another(counts, date):
    with pytest.raises(InvalidInputError, match="time"):
        counts.populations(f"people,date,time\n12,{date},09:00", place="hall")


def test_what_could_be_a_span_or_an_offset_is_not_settled_silently(counts):
    assert counts.flows("time,door,in,out\n2026-03-02 09:00-10:00,front,4,1")[0][1].endswith(
        "19:00"
    )
    assert "write a span as 09:00 - 10:00" in counts.notes
    assert counts.flows("time,door,in,out\n2026-03-02 09:00-09:15,front,4,1")[0][1].endswith(
        "08:15"
    )


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("Date,Time,AM/PM", "2026-03-02,12:00,AM", "2026-03-02,1:00,PM"),
        ("Half,Time", "a.m.,2026-03-02 12:00:00", "p.m.,2026-03-02 01:00:00"),
        ("Date,Hour,Period", "2026-03-02,12,am", "2026-03-02,1,pm"),
        ("Date,Hour,Minute,Period", "2026-03-02,12,0,am", "2026-03-02,1,0,pm"),
        ("Date,Time,Period", "2026-03-02,12:00 AM,AM", "2026-03-02,1:00 PM,PM"),
        ("Date,Time,Shift", "2026-03-02,00:00,PM", "2026-03-02,13:00,AM"),
        ("Sent,Time,Half", "PM,2026-03-02 12:00,AM", "AM,2026-03-02 1:00,PM"),
    ],
)
def test_am_and_pm_may_have_a_column_of_their_own(counts, headings, first, second):
    rows = counts.flows(f"{headings},door,in,out\n{first},front,4,1\n{second},front,4,1")
    assert [time for _, time, *_ in rows] == ["2026-03-01 23:00", "2026-03-02 12:00"]


def test_a_time_that_lacks_its_am_or_pm_is_a_fault(counts):
    rows = "".join(f"2026-03-02,{clock},front,4,1\n" for clock in ("1:00,PM", "2:00,PM", "3:00,"))
    with pytest.raises(InvalidInputError, match=r"line 4: .*no am or pm"):
        counts.flows(f"date,time,half,door,in,out\n{rows}")


def test_one_am_or_pm_for_both_ends_of_a_span_is_refused(counts):
    with pytest.raises(InvalidInputError, match="either end"):
        counts.flows("date,start,end,half,door,in,out\n2026-03-02,11:45,12:00,AM,front,4,1")
