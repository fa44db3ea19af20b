import csv
import os
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from crowdmodel.reports import FlowReports, PopulationReports
from loaders.counts import read_flows, read_populations, write_flows, write_populations
from tests.building import door, flows, room, venue

IDS = (
    *("plain", "PLAIN", "=1+1", "'=1+1", "''=1+1", "@SUM(A1)", "+7", "-1", "007", "7", "null"),
    *("a,b", 'say "hi"', "a;b|c", " padded ", "padded", "Total", "#1", "time", "门", "2026-01-01"),
)
VENUE = venue(
    *(room(id_, 10 * n) for n, id_ in enumerate(IDS)),
    *(door(id_, None, id_, 10 * n) for n, id_ in enumerate(IDS)),
    timezone="Europe/Berlin",
)
KINDS = [
    (FlowReports, write_flows, read_flows),
    (PopulationReports, write_populations, read_populations),
]


def random_reports(kind, seed):
    random, shape = np.random.default_rng(seed), (300, len(kind.COLUMNS))
    scaled = random.random(shape) * 10.0 ** random.integers(-9, 12, shape)
    figures = np.choose(
        random.integers(0, 4, shape), [scaled, scaled.round(), scaled.round(3), np.nan]
    )
    place = random.integers(0, len(IDS), 300, dtype=np.int32)
    times = random.integers(10**12, 1.7 * 10**12, 300) // random.choice([1, 1000])
    reports = kind(IDS, place, np.where(times < 10**12, times * 1000, times), figures).merged()
    return reports[~np.isnan(reports.figures).all(axis=1)]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("kind", "write", "read"), KINDS)
def test_what_is_written_loads_back_exactly(tmp_path, kind, write, read, seed):
    reports, path = random_reports(kind, seed), tmp_path / "reports.csv"
    write([reports[:100], reports[100:]], path)
    loaded = read(path, VENUE)
    for field in ("place", "time", "figures"):
        assert_array_equal(getattr(loaded, field), getattr(reports, field))


@pytest.mark.parametrize(("kind", "write", "read"), KINDS)
def test_no_reports(tmp_path, kind, write, read):
    write([], tmp_path / "none.csv")
    assert len(read(tmp_path / "none.csv", VENUE)) == 0


def test_plain_counts_have_the_plain_layout(tmp_path):
    write_flows(flows(("plain", 0, 4, None)), tmp_path / "flows.csv")
    expected = "time,door,forward,backward\n2026-03-02T10:00:00Z,plain,4,\n"
    assert (tmp_path / "flows.csv").read_text() == expected


def test_no_cell_starts_a_formula(tmp_path):
    write_flows(flows(*((id_, 0, 1, 1) for id_ in (*IDS, "\t=1", "\r=1"))), tmp_path / "flows.csv")
    with (tmp_path / "flows.csv").open(encoding="utf-8", newline="") as file:
        assert not [cell for row in csv.reader(file) for cell in row if cell[0] in "=+-@\t\r"]


def test_a_failure_leaves_the_old_file(tmp_path):
    def failing():
        yield flows(("plain", 0, 4, 1))
        raise OSError("gone")

    (path := tmp_path / "flows.csv").write_text("old")
    with pytest.raises(OSError, match="gone"):
        write_flows(failing(), path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_folder_whose_name_is_not_utf_8(tmp_path):
    (folder := tmp_path / os.fsdecode(b"caf\xe9")).mkdir()
    write_flows(flows(("plain", 0, 4, 1)), folder / "flows.csv")
    assert read_flows(folder / "flows.csv", VENUE).counts.tolist() == [[4, 1]]
