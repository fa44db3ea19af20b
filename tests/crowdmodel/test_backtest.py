import numpy as np
import pytest

from crowdmodel.backtest import backtest, spread_times
from crowdmodel.errors import InvalidInputError
from crowdmodel.forecasters import BestPerDoor, RecentMean
from crowdmodel.instants import DAY, HOUR, MINUTE
from tests.building import door, flows, room, venue
from tests.crowdmodel.forecasters.histories import MONDAY, office, reports

HALL = venue(room("hall"), door("d0", None, "hall"), door("d1", None, "hall"))


def card_of(forecaster, *batches, **options):
    """With every report scored."""
    times = np.unique(np.concatenate([batch.time for batch in batches]))
    return backtest(HALL, batches, {"it": forecaster}, times, **options)["it"]


class Watcher(RecentMean):
    def __init__(self):
        self.leads = []

    def rates(self, history, time, zone):
        self.leads.append(time - history.last_times.max())
        return super().rates(history, time, zone)


def test_errors_are_averaged_over_the_counts_that_were_reported():
    counted = flows(
        ("d0", 0, 10, 2), ("d0", 60, 20, None), ("d0", 120, 12, 4), ("d1", 120, 900, 900)
    )
    card = card_of(RecentMean(), counted)
    score = card.score()
    assert score.counts == 3
    assert (score.error, score.bias) == pytest.approx(((10 + 3 + 2) / 3, (-10 + 3 - 2) / 3))
    assert card.score(0) == score
    assert card.score(1).counts == 0


@pytest.mark.parametrize("ahead", [0, HOUR])
@pytest.mark.parametrize("rows_a_batch", [3, 1000])
def test_a_forecaster_sees_all_of_the_past_and_no_more(ahead, rows_a_batch):
    counted, watcher = reports(office, office, span=DAY), Watcher()
    batches = [counted[row : row + rows_a_batch] for row in range(0, len(counted), rows_a_batch)]
    card_of(watcher, *batches, ahead=ahead)
    assert watcher.leads == [ahead + 30 * MINUTE] * (47 - ahead // (30 * MINUTE))


def test_a_report_is_scored_once_however_many_times_lead_to_it():
    counted = reports(office, span=2 * HOUR, step=HOUR)
    times = spread_times(MONDAY, MONDAY + DAY, 500)
    assert backtest(HALL, [counted], {"it": RecentMean()}, times)["it"].score().counts == 2


@pytest.mark.parametrize("dispersion", [1.01, 2.4, 6])
def test_the_interval_holds_about_nine_counts_in_ten(dispersion):
    random = np.random.default_rng(0)

    def noisy(local):
        return random.negative_binomial(office(local) / (dispersion - 1), 1 / dispersion, 2)

    counted = reports(noisy, noisy, span=10 * DAY)
    assert 0.85 < card_of(BestPerDoor(), counted).score().coverage < 0.96


@pytest.mark.parametrize(
    ("rates", "message"),
    [([1, 2], r"shape \(2,\), not \(2, 2\)"), ([[1, np.nan], [1, 1]], "negative or missing")],
)
def test_a_faulty_forecaster_is_named(rates, message):
    class Faulty(RecentMean):
        def rates(self, history, time, zone):
            return rates

    with pytest.raises(InvalidInputError, match=f"'it' .*{message}"):
        card_of(Faulty(), reports(office, span=HOUR))
