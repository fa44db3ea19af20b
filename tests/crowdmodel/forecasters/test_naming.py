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
        ("arima", "use recent-mean, weekly-profile, auto, file.py:Class or package.module:Class"),
        ("absent.py:Class", "No such file or directory: .*absent.py"),
        (":Class", "no forecaster"),
        ("no_such_module:Class", "No module named 'no_such_module'"),
        ("crowdmodel.forecasters:Missing", "has no attribute 'Missing'"),
        ("collections:Counter", "needs the methods `rates` and `reach`"),
    ],
)
def test_a_wrong_name_is_explained(name, message):
    with pytest.raises(InvalidInputError, match=message):
        forecaster_named(name)


def test_a_file_anywhere_can_hold_a_forecaster(tmp_path):
    (path := tmp_path / "my own.py").write_text(
        "from __future__ import annotations\n"
        "from dataclasses import dataclass\n"
        "from crowdmodel.forecasters import RecentMean\n"
        "@dataclass\n"
        "class Mine(RecentMean):\n"
        "    window: int = 7\n"
    )
    assert forecaster_named(f"{path}:Mine").window == 7


def test_a_file_that_is_not_python_is_explained(tmp_path):
    (path := tmp_path / "mine.py").write_text("class Mine\n")
    with pytest.raises(InvalidInputError, match=r"cannot load .*mine.py, line 1"):
        forecaster_named(f"{path}:Mine")
