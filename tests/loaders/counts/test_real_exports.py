"""Published exports load with flags alone. Their sums are taken here without the loader."""

import csv
import io
import zipfile
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
import pytest

from crowdmodel.reports import FlowReports
from crowdpath.cli import main
from tests.building import door, room, venue


@pytest.fixture
def exports(shared):
    return shared / "samples" / "counts"


@pytest.fixture
def load(sqlite_store, sqlite_env, monkeypatch):
    """Runs the command on a hall with these doors, and gives what is then stored."""
    monkeypatch.setenv("CROWDPATH_DB", sqlite_env["CROWDPATH_DB"])

    def load(kind, path, doors, zone, flags):
        parts = (door(id_, None, "hall") for id_ in doors)
        sqlite_store.save_venue(venue(room("hall"), *parts, timezone=zone))
        assert main(["load", kind, str(path), "--venue", "test", *flags.split()]) == 0
        batches = list(
            (sqlite_store.flows if kind == "flows" else sqlite_store.head_counts)("test")
        )
        return type(batches[0]).joined(batches)

    return load


def rows_in(path):
    return [row for row in csv.reader(path.read_text("utf-8").splitlines()) if row]


def sums(flows: FlowReports):
    return {
        (id_, direction): np.nansum(flows.counts[flows.place == place, direction])
        for place, id_ in enumerate(flows.ids)
        for direction in (0, 1)
    }


def test_calit2(exports, load):
    path, expected = exports / "calit2" / "CalIt2.data", Counter()
    for way, _, _, count in rows_in(path):
        expected["main", int(way == "7")] += int(count)
    flags = "--no-header --door main --direction-column 1 --forward-value 9 --backward-value 7"
    flags += " --count-column 4 --repeated-hour first"
    flows = load("flows", path, ["main"], "America/Los_Angeles", flags)
    assert sums(flows) == expected
    assert np.datetime64(int(flows.time[0]), "ms") == np.datetime64("2005-07-24T07:00")


def test_zurich_hardbruecke(exports, load):
    path = exports / "zurich-hardbruecke" / "frequenzen_hardbruecke_2020.zip"
    expected = Counter()
    with zipfile.ZipFile(path) as archive:
        text = archive.read("frequenzen_hardbruecke_2020.csv").decode("utf-8-sig")
    for row in csv.DictReader(io.StringIO(text)):
        expected[row["Name"], 0] += int(row["In"])
        expected[row["Name"], 1] += int(row["Out"])
    doors = sorted({name for name, _ in expected})
    flows = load("flows", path, doors, "Europe/Zurich", "--omits-zeros --repeated-hour first")
    assert sums(flows) == expected
    assert len(flows) == len(doors) * 366 * 24 * 12


def test_dublin_footfall(exports, load):
    path = exports / "dublin-footfall" / "footfall.csv"
    header, *rows = rows_in(path)
    doors = [name.strip() for name in header[1::3]]
    expected = {
        (id_, direction): sum(int(row[3 * place + 2 + direction] or 0) for row in rows)
        for place, id_ in enumerate(doors)
        for direction in (0, 1)
    }
    flags = "--keep-skipped-hour --repeated-hour first"
    assert sums(load("flows", path, doors, "Europe/Dublin", flags)) == expected


def test_robod(exports, load):
    path = exports / "robod" / "combined_Room1.csv"
    flags = "--partition hall --count-column occupant_count"
    head_counts = load("populations", path, [], "Asia/Singapore", flags)
    assert head_counts.counts.tolist() == [int(row[-1]) for row in rows_in(path)[1:]]


def test_mta_turnstile_reshaped(exports, load, tmp_path):
    readings = defaultdict(list)
    for row in rows_in(exports / "mta-turnstile" / "turnstile_110528.txt"):
        for at in range(3, len(row) - 4, 5):
            day, clock, kind, *totals = (cell.strip() for cell in row[at : at + 5])
            if kind == "REGULAR":
                readings["/".join(row[:3])].append((day, clock, *totals))
    lines = [",".join((*id_.split("/"), *each)) for id_, own in readings.items() for each in own]
    (path := tmp_path / "mta.csv").write_text(
        "\n".join(["C/A,UNIT,SCP,DATE,TIME,ENTRIES,EXITS", *lines])
    )
    flags = "--door-column C/A --door-column UNIT --door-column SCP --cumulative"
    found = sums(load("flows", path, readings, "America/New_York", flags))

    steady = 0
    for (id_, direction), people in found.items():
        totals = [int(each[2 + direction]) for each in sorted(readings[id_])]
        if all(before <= after for before, after in pairwise(totals)):
            steady += 1
            assert people == totals[-1] - totals[0]
        assert 0 <= people < 100_000
    assert steady > 0.9 * len(found)
