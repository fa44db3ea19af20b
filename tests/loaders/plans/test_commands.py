import json

import pytest

from crowdmodel.venue.plan import Model
from crowdpath.cli import main
from crowdpath.settings import open_store
from loaders.geojson import read_venue, write_venue
from tests.building import door, room, venue
from tests.loaders.plans.drawing import Loaded, box
from tests.loaders.plans.imdf_files import hall_and_shop, save_archive, unit


@pytest.fixture
def mall(tmp_path, monkeypatch):
    monkeypatch.delenv("NEO4J_URI", raising=False)
    monkeypatch.setenv("CROWDPATH_DB", str(tmp_path / "store.db"))
    cafe = unit("cafe", box(0, 10, 9, 14), name="Café\x1b[2J")
    return save_archive(tmp_path / "mall", [*hall_and_shop(), cafe, unit("lost", None)])


@pytest.fixture
def run(capsys):
    def call(*words):
        status = main(list(map(str, words)))
        captured = capsys.readouterr()
        return status, captured.err if status else captured.out

    return call


def test_check_reports_and_stores_nothing(run, mall):
    assert run("check", mall) == (
        0,
        """\
mall (id mall), read as imdf
3 partitions and 1 door, 0 of them to the outside

  level  partitions   doors  name
      0           3       1  Level 0

Warning:
  rooms with no door indoors; --infer-doors gives them one: Café\\x1b[2J (cafe)

Skipped:
  units with no usable polygon: lost

The largest connected part has 2 partitions. Besides:
  1 unreachable: Café\\x1b[2J
--json lists them all, and `crowdpath check --preview plan.html` shows them.
""",
    )
    assert not mall.with_name("store.db").exists()


def test_the_report_tells_one_way_places_from_unreachable_ones(run, tmp_path):
    rooms = (room(id, x=10 * number) for number, id in enumerate(["a", "b", "in", "out", "far"]))
    doors = (
        door("1", "a", "b"),
        door("2", "in", "a", oneway=True),
        door("3", "b", "out", oneway=True),
    )
    write_venue(venue(*rooms, *doors), tmp_path / "v.geojson")
    report = json.loads(run("check", tmp_path / "v.geojson", "--json")[1])
    assert report["levels"] == [{"level": 0, "name": "Level 0", "partitions": 5, "doors": 3}]
    assert report["connected"] == 2
    assert report["unreachable"] == [[{"id": "far", "name": None, "level": 0, "staffOnly": False}]]
    assert [report[key][0]["id"] for key in ("noWayIn", "noWayBack")] == ["in", "out"]


def test_load_stores_the_venue_and_prints_json(run, mall):
    status, output = run("load", "venue", mall, "--id", "m", "--infer-doors", "--json")
    assert (status, json.loads(output)["unreachable"]) == (0, [])
    with open_store() as store:
        assert store.venue("m") == Loaded(mall, id="m", infer_doors=True, model=Model.FLOW).venue


def test_a_new_venue_is_on_the_flow_model_and_a_stored_one_keeps_its_own(run, mall):
    def load(path, *flags):
        output = run("load", "venue", path, *flags)[1]
        with open_store() as store:
            return store.venue("mall").model.value, output.split()[-1]

    assert load(mall) == ("flow", "paper.")
    assert load(mall, "--model", "paper") == ("paper", "flow.")
    assert load(mall) == ("paper", "flow.")
    file = mall.with_name("mall.geojson")
    run("check", mall, "--output", file)
    assert load(file)[0] == "paper"
    run("check", mall, "--output", file, "--model", "flow")
    assert load(file)[0] == "flow"
    assert load(file, "--model", "paper")[0] == "paper"


@pytest.mark.parametrize("text", ['{"name": "a plan"}', "<svg></svg>", "level,room"])
def test_an_unknown_format_is_read_as_no_other(run, tmp_path, text):
    (tmp_path / "plan").write_text(text)
    status, message = run("check", tmp_path / "plan")
    assert (status, "not a plan in a format that crowdpath recognises" in message) == (1, True)


def test_bad_input_stores_nothing(run, mall):
    status, message = run("load", "venue", mall, "--timezone", "Mars")
    assert (status, "timezone 'Mars'" in message) == (1, True)
    assert not mall.with_name("store.db").exists()


def test_check_writes_a_venue_file(run, mall):
    assert run("check", mall, "--output", mall.with_name("out.geojson"))[0] == 0
    assert read_venue(mall.with_name("out.geojson")) == Loaded(mall).venue


def test_an_option_of_another_format_is_not_passed_over_in_silence(run, mall):
    assert (
        "options that mean nothing for imdf: --station" in run("check", mall, "--station", "S")[1]
    )


def test_a_stated_format_overrides_detection(run, mall):
    status, message = run("check", mall, "--format", "GTFS")
    assert (status, "has no stops.txt" in message) == (1, True)


def test_a_folder_of_several_plans_lists_them(run, tmp_path):
    for name in "ab":
        write_venue(venue(room("hall")), tmp_path / f"{name}.geojson")
    status, message = run("check", tmp_path)
    assert (status, message.count(".geojson")) == (1, 2)


def test_a_preview_never_replaces_the_plan(run, tmp_path):
    plan = tmp_path / "plan.geojson"
    write_venue(venue(room("hall")), plan)
    before = plan.read_bytes()
    status, message = run("check", plan, "--preview", plan)
    assert (status, "the preview would replace" in message) == (1, True)
    assert plan.read_bytes() == before
