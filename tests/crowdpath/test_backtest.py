import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from crowdmodel.crowd import Crowd
from crowdmodel.forecasters import forecaster_named
from crowdmodel.instants import DAY, HOUR, MINUTE, to_datetime
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import PopulationReports
from crowdpath.cli import main
from crowdpath.settings import open_store
from tests.building import door, room, venue
from tests.crowdmodel.forecasters.histories import MONDAY, office, reports, shop

HALL = venue(room("hall"), *(door(id, None, "hall") for id in ("d0", "d1", "uncounted")))
SECOND_WEEK = "--from", "2026-01-12", "--only", "doors"


@pytest.fixture
def run(sqlite_env, monkeypatch, capsys):
    """Gives the exit status and the output, with two weeks of reports stored."""
    for name, value in sqlite_env.items():
        monkeypatch.setenv(name, value)
    with open_store() as store:
        store.save_venue(replace(HALL, id="new"))
        store.save_venue(HALL)
        store.add_flows(HALL.id, reports(office, lambda _: 7, span=14 * DAY, step=HOUR))

    def backtest(*flags):
        status = main(["backtest", "--venue", HALL.id, *flags])
        return status, "".join(capsys.readouterr())

    return backtest


@pytest.fixture
def documented_forecaster(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/forecasting.md").read_text(encoding="utf-8")
    (tmp_path / "my_forecasters.py").write_text(re.search(r"```python\n(.*?)```", page, re.S)[1])
    monkeypatch.chdir(tmp_path)
    return re.search(r"--forecaster (my_\S+)", page)[1]


def rows_of(name, output):
    return [line.split()[1:] for line in output.splitlines() if line.startswith(f"{name} ")]


def test_it_learns_from_the_weeks_before_the_span_that_it_scores(run):
    status, output = run(*SECOND_WEEK)
    assert status == 0
    # Each of 5 rushes is missed by 90, and then spoils 10 means by 9: over 2 doors × 168 hours.
    assert rows_of("recent-mean", output)[0][:2] == ["672", f"{5 * 180 / 336:.2f}"]
    assert rows_of("auto", output)[0][:3] == ["672", "0.00", "-100.0%"]


def test_each_counted_door_can_have_its_own_table(run):
    _, output = run(*SECOND_WEEK, "--until", "2026-01-12T23:59", "--by-door")
    assert re.findall("Door '(.*)'", output) == ["d0", "d1"]
    errors = [row[:2] for row in rows_of("recent-mean", output)]
    assert errors == [["96", "3.75"], ["48", "7.50"], ["48", "0.00"]]


def test_samples_bound_the_work(run):
    assert rows_of("auto", run(*SECOND_WEEK, "--samples", "10", "--ahead", "60")[1])[0][0] == "40"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--venue", "new"), "venue 'new' has no flow report to score"),
        (("--venue", "absent"), "absent"),
        (("--from", "2027-01-01"), "no flow report to score"),
        (("--until", "2026-01-05T00:30"), "no flow report to score"),
        (("--forecaster", "arima"), "no forecaster 'arima'"),
    ],
)
def test_what_cannot_be_scored_is_explained(run, flags, message):
    status, output = run(*flags)
    assert status == 1
    assert message in output


def test_the_documented_forecaster_can_be_scored(run, documented_forecaster):
    _, output = run(*SECOND_WEEK, "--forecaster", documented_forecaster)
    # A median is not spoilt by a rush, and misses only that.
    assert rows_of(documented_forecaster, output)[0][:2] == ["672", f"{5 * 90 / 336:.2f}"]


def test_the_documented_forecaster_drives_a_crowd(documented_forecaster):
    entering = iter([50, 2, np.nan, 2, 900])
    flows = reports(lambda _: (next(entering), 0), span=5 * MINUTE, step=MINUTE)
    crowd = Crowd(
        Tally.empty(HALL).advanced(flows), forecaster=forecaster_named(documented_forecaster)
    )
    assert crowd.populations(MONDAY + 6 * MINUTE).tolist() == [954 + 2 * 26]


def test_a_place_with_head_counts_only_is_scored(run):
    hours = range(MONDAY, MONDAY + 14 * DAY, HOUR)
    with open_store() as store:
        counts = (("hall", time, shop(time)) for time in map(to_datetime, hours))
        store.add_populations("new", PopulationReports.of(counts))
    status, output = run("--venue", "new", *SECOND_WEEK[:2], "--ahead", "180", "--samples", "20")
    assert (status, output.splitlines()[0]) == (0, "People in a partition, against head counts.")
    flow, paper, unchanged = map(float, rows_of("180", output)[0][2:5])
    assert paper == unchanged > 5 * flow


def test_a_pruned_venue_is_scored_from_the_people_that_it_had(run):
    with open_store() as store:
        store.prune(HALL.id, MONDAY + 10 * DAY)
    status, output = run("--ahead", "60", "--samples", "10")
    assert (status, len(rows_of("60", output))) == (0, 1)
