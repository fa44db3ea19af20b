"""One set of parameters, on three real exports. With `-s` it prints the figures of the docs."""

import csv
from datetime import UTC, datetime
from functools import cache

import pytest

from crowdmodel.backtest import backtest, spread_times
from crowdmodel.forecasters import BestPerDoor, RecentMean
from crowdmodel.instants import HOUR, to_millis
from loaders.counts import CountReading, read_flows
from tests.building import door, room, venue

LOCKDOWN = [to_millis(datetime(2020, *day, tzinfo=UTC)) for day in ((3, 16), (4, 27))]


def read(path, door_ids, timezone, **reading):
    doors = [door(id, None, "hall") for id in door_ids]
    place = venue(room("hall"), *doors, timezone=timezone)
    return place, read_flows(path, place, CountReading(repeated_hour="first", **reading))


@cache
def calit2(folder):
    return read(
        folder / "calit2/CalIt2.data",
        ["main"],
        "America/Los_Angeles",
        has_header=False,
        place="main",
        direction_column="1",
        count_column="4",
        forward_values=("9",),
        backward_values=("7",),
    )


@cache
def dublin(folder):
    path = folder / "dublin-footfall/footfall.csv"
    with path.open(encoding="utf-8") as file:
        counters = [name.strip() for name in next(csv.reader(file))[1::3]]
    return read(path, counters, "Europe/Dublin", keep_skipped_hour=True)


@cache
def zurich(folder):
    path = folder / "zurich-hardbruecke/frequenzen_hardbruecke_2020.zip"
    ways = ("Nord", "Süd", "SBB", "VBZ")
    counters = [f"{side}-{way} total" for side in ("Ost", "West") for way in ways]
    return read(path, counters, "Europe/Zurich", omits_zeros=True)


def scores(sample, shared, span=None, ahead=0):
    place, flows = sample(shared / "samples/counts")
    times = spread_times(*(span or flows.time[[0, -1]]), 10_000 if sample is calit2 else 1000)
    forecasters = {"recent mean": RecentMean(), "default": BestPerDoor()}
    cards = backtest(place, [flows], forecasters, times, ahead=ahead)
    paper, default = (card.score() for card in cards.values())
    print(f"\n{sample.__name__}, {span=}, {ahead=}\n  recent mean: {paper}\n  default: {default}")
    return paper, default


@pytest.mark.parametrize(
    ("sample", "span", "most_error"),
    [(calit2, None, 0.7), (dublin, None, 0.5), (zurich, None, 1.03), (zurich, LOCKDOWN, 1.03)],
)
def test_one_report_ahead(shared, sample, span, most_error):
    paper, default = scores(sample, shared, span)
    assert default.error <= most_error * paper.error
    assert 0.85 <= default.coverage <= 0.95


@pytest.mark.parametrize("sample", [calit2, dublin, zurich])
def test_twelve_hours_ahead(shared, sample):
    paper, default = scores(sample, shared, ahead=12 * HOUR)
    assert default.error <= 0.5 * paper.error
    assert 0.8 <= default.coverage <= 0.95
