import pytest

from crowdmodel.errors import InvalidInputError

FAULTY = """
time,door,forward,backward
2026-03-02T10:00Z,front,4,1
2026-03-02T10:01Z,front,-4,1
2026-03-02T10:02Z,back,4,1
2026-03-02T10:03Z,back,4,1
2026-03-02T10:04Z,front,inf,NaN
yesterday,front,4,1
2026-03-02T10:06Z,front,1e13,1
2026-03-02T10:07Z,süd,2,3
"""
FAULTS = (
    "line 3: forward '-4' is negative",
    "lines 4-5: door 'back' is unknown; give --map NAME=ID, or --ignore-unknown",
    "line 6: forward 'inf' is not a finite number",
    "line 6: backward 'NaN' is not a finite number",
    "line 7: time 'yesterday' is not a date and time from 1971 to 2099",
    "line 8: forward '1e13' is over the limit of 1e+12",
)


def test_one_message_lists_the_faults_by_line(counts):
    with pytest.raises(InvalidInputError, match=r"faults on 6 lines.*--skip-invalid") as error:
        counts.flows(FAULTY)
    assert error.value.faults == FAULTS


def test_skipping_loads_the_other_rows_and_lists_these(counts):
    rows = counts.flows(FAULTY, skip_invalid=True)
    assert rows == [("front", "2026-03-02 10:00", 4, 1), ("süd", "2026-03-02 10:07", 2, 3)]
    assert all(fault in counts.notes for fault in FAULTS)


def test_a_bad_cell_does_not_spoil_the_counters_beside_it(counts):
    rows = counts.flows("time,front in,süd in\n2026-03-02T10:00Z,x,2", skip_invalid=True)
    assert rows == [("süd", "2026-03-02 10:00", 2, None)]


def test_skipping_everything_is_no_success(counts):
    with pytest.raises(InvalidInputError, match="nothing was loaded:"):
        counts.flows("time,door,in\n2026-03-02T10:00Z,back,4", skip_invalid=True)


def test_thousands_of_faults_make_a_short_message(counts):
    rows = [f"2026-03-02T10:00Z,door {number},1\n" for number in range(3000)]
    with pytest.raises(InvalidInputError, match="faults on 3,000 lines") as error:
        counts.flows("time,door,in\n" + "".join(rows))
    assert len(str(error.value).splitlines()) < 25
