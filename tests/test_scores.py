"""The whole product on crowds whose truth is known: it meets each target, and gets no worse."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

FIGURES = {
    "airport": {
        "people +0 s": 0.0,
        "people +300 s": 3.56,
        "people +900 s": 6.52,
        "people +3600 s": 12.1,
        "seconds, free trips": 17.48,
        "seconds, jammed trips": 47.59,
        "seconds lost by the choice": 3.4,
    },
    "airport-drift": {
        "people +0 s": 2.55,
        "seconds, free trips": 20.33,
        "seconds, jammed trips": 74.32,
        "seconds lost by the choice": 8.35,
    },
    "airport-few": {
        "people +0 s": 19.42,
        "seconds, free trips": 18.99,
        "seconds, jammed trips": 50.94,
        "seconds lost by the choice": 3.56,
    },
    "grand-central": {
        "people +0 s": 0.0,
        "people +60 s": 5.86,
        "people +120 s": 7.04,
        "people +300 s": 8.93,
    },
    "station": {
        "people +0 s": 0.0,
        "people +60 s": 12.0,
        "people +120 s": 17.68,
        "people +300 s": 18.73,
        "seconds, free trips": 10.25,
        "seconds, jammed trips": 22.06,
        "seconds lost by the choice": 0.04,
    },
    "station-drift": {
        "people +0 s": 1.61,
        "seconds, free trips": 10.3,
        "seconds, jammed trips": 20.8,
        "seconds lost by the choice": 0.06,
    },
    "station-few": {"people +0 s": 14.7},
    "station-timetable": {
        "people +0 s": 0.0,
        "people +60 s": 6.55,
        "people +120 s": 8.16,
        "people +300 s": 8.8,
        "seconds, free trips": 10.52,
        "seconds, jammed trips": 22.11,
        "seconds lost by the choice": 0.04,
    },
}
"""Mean absolute errors. Lower one when a change improves it."""

SLACK = 0.03
"""As a share, and as people or seconds, for rounding that differs between processors."""


@pytest.mark.parametrize("world", FIGURES)
def test_a_world_meets_its_targets_and_no_error_has_grown(shared, world):
    command = [sys.executable, shared / "score", shared / "worlds" / world]
    executable = Path(sys.executable).with_name("crowdpath")
    environment = {**os.environ, "CROWDPATH_BIN": str(executable)}
    scored = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert scored.returncode == 0, scored.stdout + scored.stderr
    found = dict(re.findall(r"^  (\S.*?) +(\d+\.\d\d) ", scored.stdout, re.M))
    worse = {
        name: (float(found[name]), error)
        for name, error in FIGURES[world].items()
        if float(found[name]) > error * (1 + SLACK) + SLACK
    }
    assert worse == {}
