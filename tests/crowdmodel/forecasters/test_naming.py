import pytest

from crowdmodel.errors import InvalidInputError
from crowdmodel.forecasters import BestPerDoor, RecentMean, WeeklyProfile, forecaster_named


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("auto", BestPerDoor),
        ("recent-mean", RecentMean),
        ("weekly-profile", WeeklyProfile),
        ("crowdmodel.forecasters:RecentMean", RecentMean),
    ],
)
def test_a_name_gives_its_forecaster(name, kind):
    assert type(forecaster_named(name)) is kind


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("arima", "use recent-mean, weekly-profile, auto or package.module:Class"),
        (":Class", "no forecaster"),
        ("no_such_module:Class", "No module named 'no_such_module'"),
        ("crowdmodel.forecasters:Missing", "has no attribute 'Missing'"),
        ("collections:Counter", "needs the methods `rates` and `reach`"),
    ],
)
def test_a_wrong_name_is_explained(name, message):
    with pytest.raises(InvalidInputError, match=message):
        forecaster_named(name)
