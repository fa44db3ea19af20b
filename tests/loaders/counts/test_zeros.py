import pytest

from crowdmodel.errors import InvalidInputError, LimitExceededError
from tests.building import START, door, room, venue


def text(*rows):
    """Rows of door, minutes after `START`, and the cells of the figures."""
    epoch = int(START.timestamp())
    lines = [f"{epoch + round(60 * minute)},{id_},{cells}\n" for id_, minute, cells in rows]
    return "time,door,in,out\n" + "".join(lines)


def forward(rows, id_="front"):
    return {row[1][11:]: row[2] for row in rows if row[0] == id_}


def test_gaps_are_zeros_from_the_files_first_time_to_its_last(counts):
    rows = counts.flows(
        text(("front", 0, "1,1"), ("front", 5, "2,0"), ("front", 20, "3,0"), ("süd", 10, "4,")),
        omits_zeros=True,
    )
    assert forward(rows) == {"10:00": 1, "10:05": 2, "10:10": 0, "10:15": 0, "10:20": 3}
    assert [row[2:] for row in rows if row[0] == "süd"] == [(n, None) for n in (0, 0, 4, 0, 0)]


def test_without_the_flag_a_gap_stays(counts):
    assert (
        len(counts.flows(text(("front", 0, "1,1"), ("front", 5, "1,1"), ("front", 20, "3,0")))) == 3
    )


def test_a_figure_that_is_missing_or_invalid_is_no_zero(counts):
    given = text(*(("front", n, c) for n, c in enumerate(["1,1", ",", "x,1", "-1,-1", "2,2"])))
    rows = counts.flows(given, omits_zeros=True, skip_invalid=True)
    assert forward(rows) == {"10:00": 1, "10:04": 2}


def test_one_direction_may_be_left_out(counts):
    given = "time,door,direction,count\n"
    given += (
        "2026-03-02T10:00Z,front,in,1\n2026-03-02T10:05Z,front,in,2\n2026-03-02T10:05Z,front,out,3"
    )
    assert [row[2:] for row in counts.flows(given, omits_zeros=True)] == [(1, 0), (2, 3)]


def test_the_interval_is_the_step_of_a_sparse_file_not_its_usual_gap(counts):
    given = text(*(("front", minute, "1,0") for minute in (0, 10, 20, 30, 35)))
    assert len(counts.flows(given, omits_zeros=True)) == 8


def test_the_doors_interval_and_then_the_flag_prevail(counts):
    stated = venue(room("r"), door("front", None, "r", report_interval=120))
    given = text(("front", 0, "1,0"), ("front", 4.05, "1,0"))
    assert len(counts.flows(given, within=stated, omits_zeros=True)) == 3
    assert len(counts.flows(given, within=stated, omits_zeros=True, interval=60)) == 5


def test_an_outage_is_noticed_and_can_be_left_silent(counts):
    given = text(*(("front", minute, "1,0") for minute in (0, 30, 90, 3000)))
    assert len(counts.flows(given, omits_zeros=True)) == 101
    assert "--outage-after: front from 2026-03-02" in counts.notes
    assert len(counts.flows(omits_zeros=True, outage_after=12)) == 5


@pytest.mark.parametrize(
    ("minutes", "settings", "error", "message"),
    [
        ([0], {}, InvalidInputError, "give --interval"),
        ([0, 5], {"cumulative": True}, InvalidInputError, "has running totals"),
        ([0, 500_000], {"interval": 0.01}, LimitExceededError, "20,000,000 zeros"),
    ],
)
def test_refusals(counts, minutes, settings, error, message):
    with pytest.raises(error, match=message):
        counts.flows(text(*(("front", n, "1,0") for n in minutes)), omits_zeros=True, **settings)


NIGHTS = "time,front,süd\n" + "".join(
    f"2026-03-0{day}T{hour:02}:00Z,{7 if hour == 12 else ''},{'5' if day == 1 else ''}\n"
    for day in (1, 2, 3)
    for hour in (0, 6, 12, 18)
)


@pytest.mark.parametrize("flag", ["blanks_are_zeros", "omits_zeros"])
def test_blanks_that_mean_closed(counts, flag):
    rows = counts.flows(NIGHTS, direction="forward", **{flag: True})
    assert [row[2] for row in rows if row[0] == "front"] == [0, 0, 7, 0] * 3
    assert [row[2] for row in rows if row[0] == "süd"] == [5] * 4 + [0] * 8


def test_blanks_that_keep_coming_back_get_a_hint(counts):
    assert len(counts.flows(NIGHTS, direction="forward")) == 7
    assert counts.notes.endswith("give --blanks-are-zeros: front")


def test_a_figure_marked_as_missing_is_no_blank(counts):
    given = text(("front", 0, ",n/a"), ("front", 1, "-1,"), ("front", 2, "x,"))
    rows = counts.flows(given, blanks_are_zeros=True, skip_invalid=True)
    assert [row[2:] for row in rows] == [(0, None), (None, 0)]
