import json

import numpy as np
import pytest

from benchmarks.measuring import read_case
from crowdmodel.instants import MINUTE
from crowdpath.cli import main
from loaders.generated.synthetic import synthetic_reports, synthetic_venue


def generate(folder, *flags):
    return main(["generate", str(folder), "--floors", "2", *flags])


@pytest.mark.parametrize("minutes", [0, 2])
def test_the_files_load_as_what_was_generated(tmp_path, minutes):
    folder = tmp_path / "new" / "folder"
    flags = "--seed", "7", "--people", "50", "--interval", "5", "--minutes", str(minutes)
    assert generate(folder, *flags) == 0
    venue, *loaded = read_case(folder)
    assert venue == synthetic_venue(2, unit_interval=5, seed=7)
    made = synthetic_reports(venue, most_people=50, duration=minutes * MINUTE, seed=7)
    for read, written in zip(loaded, made, strict=True):
        np.testing.assert_equal(
            (read.place, read.time, read.counts), (written.place, written.time, written.counts)
        )


def test_the_venue_file_names_the_papers_model(tmp_path):
    assert generate(tmp_path, "--minutes", "0") == 0
    assert json.loads((tmp_path / "venue.geojson").read_text())["venue"]["model"] == "paper"


def test_files_are_replaced_only_by_force(tmp_path, capsys):
    own = tmp_path / "flows.csv"
    own.write_text("mine")
    assert generate(tmp_path) == 1
    assert "already has flows.csv: add --force" in capsys.readouterr().err
    assert (list(tmp_path.iterdir()), own.read_text()) == ([own], "mine")
    assert generate(tmp_path, "--force") == 0
    names = {path.name for path in tmp_path.iterdir()}
    assert names == {"venue.geojson", "flows.csv", "populations.csv"}


@pytest.mark.parametrize("floors", ["0", "1001", "2.5", "many"])
def test_an_impossible_number_is_a_wrong_call(tmp_path, capsys, floors):
    with pytest.raises(SystemExit, match="2"):
        generate(tmp_path, "--floors", floors)
    assert "--floors: must be a whole number from 1 to 1,000" in capsys.readouterr().err
