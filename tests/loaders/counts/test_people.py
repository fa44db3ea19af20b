"""Exports with a row for each person."""

import pytest

from crowdmodel.errors import InvalidInputError

PASSAGES = [("08:00", "in")] * 3 + [("08:03", "in")] * 2 + [("08:03", "out")]
EXPECTED = [("front", "2026-03-02 07:00", 3, 0), ("front", "2026-03-02 07:03", 2, 1)]


def export(headings, cells):
    rows = [f"2026-03-02 {clock},front,{cells(way)}\n" for clock, way in PASSAGES]
    return f"time,door,{headings}\n" + "".join(rows)


@pytest.mark.parametrize(
    "text",
    [
        export("direction,count", lambda way: f"{way},1"),
        export("direction,badge", lambda way: f"{way},A17"),
        export("direction", str.upper),
        export("in,out", lambda way: "1,0" if way == "in" else "0,1"),
        export("in,out", lambda way: "1," if way == "in" else ",1"),
    ],
)
def test_people_add_up_with_no_flag(counts, text):
    assert counts.flows(text) == EXPECTED
    assert "each row is one person" in counts.notes


def test_people_add_up_however_their_door_is_spelt(counts):
    text = export("direction", str).replace("front,in", "Main Entrance ,IN", 1)
    assert counts.flows(text) == EXPECTED


def test_a_column_of_numbers_might_be_the_count(counts):
    with pytest.raises(InvalidInputError, match=r"--count-column.* or --row-per-person"):
        counts.flows(export("direction,Ausweis", lambda way: f"{way},4711"))
    assert counts.flows(row_per_person=True) == EXPECTED


def test_a_row_may_be_a_group(counts):
    rows = counts.flows(export("direction,persons", lambda way: f"{way},2"), row_per_person=True)
    assert [row[2:] for row in rows] == [(6, 0), (4, 2)]


def test_a_reader_at_one_side_of_the_door(counts):
    rows = counts.flows(export("badge", lambda _: "A17"), row_per_person=True, direction="forward")
    assert [row[2:] for row in rows] == [(3, None), (3, None)]


def test_an_interval_makes_regular_reports(counts):
    text = export("direction", str).replace("08:00", "08:00:20")
    rows = counts.flows(text, row_per_person=True, interval=60)
    assert [(row[1][11:], *row[2:]) for row in rows] == [
        ("07:01", 3, 0),
        ("07:02", 0, 0),
        ("07:03", 2, 1),
    ]


def test_two_exports_of_the_same_people_count_them_once(counts, tmp_path):
    counts.path = tmp_path / "exports"
    counts.path.mkdir()
    for name in ("monday.csv", "week.csv"):
        (counts.path / name).write_text(export("direction", str))
    assert counts.flows() == EXPECTED
