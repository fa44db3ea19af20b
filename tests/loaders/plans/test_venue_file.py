import dataclasses
import json
from datetime import time
from pathlib import Path

import pytest
import shapely
from pyproj import Transformer

from crowdmodel.errors import InvalidInputError, LimitExceededError
from crowdmodel.venue.opening_hours import OpeningHours
from crowdmodel.venue.plan import Closure, Coordinates, CrowdType, Model, Point, PointOfInterest
from loaders.plans.venue_file import fields, read_venue, write_venue
from tests.building import at, door, room, venue
from tests.loaders.plans.drawing import Loaded, box, degrees, geometry, save_features

ACCESS = {"staff_only": True, "opening_hours": OpeningHours("Mo-Fr 08:00-18:00"), "inferred": True}
NAMING = {
    "names": {"de": "Südhalle", "fr-CA": "Halle sud"},
    "other_names": ("Atrium; south",),
    "ref": "007",
    "keywords": ("coffee", "tea"),
    "properties": {"Phone": "+45 1234", "logo": ""},
}
FULL = venue(
    dataclasses.replace(
        room("12", level=-0.5, name='Café "Nord"', category="Lounge", crowd=CrowdType.QUEUE),
        outline=box(0, 0, 10, 10).difference(box(1, 1, 2, 2 / 3 + 1)),
        area=90,
        capacity=40,
        length=0,
        length_per_level=7.5,
        speed=0.4,
        wait=0,
        seconds_per_level=3,
        step_free=False,
        longest_stay=600,
        pass_through=False,
        **ACCESS,
        **NAMING,
    ),
    room("plain", x=10),
    door("d", "12", "plain", name="D", oneway=True, report_interval=30, step_free=False, **ACCESS),
    dataclasses.replace(
        door("12", None, "plain", 20, 5),
        width=10,
        service_rate=0.5,
        sign="Trains",
        reverse_sign="Way out",
        span=shapely.LineString([(20, 0), (20, 10)]),
        **NAMING,
    ),
    points_of_interest=(
        PointOfInterest(
            id="12",
            position=Point(15, 5, 0),
            name="Cash",
            category="atm",
            staff_only=True,
            **NAMING,
        ),
    ),
    model=Model.FLOW,
    names={"da": "Prøve"},
    level_names_by_language={-0.5: {"de": "Keller"}},
    timezone="Europe/Copenhagen",
    max_density=1.5,
    level_names={-0.5: "Cellar"},
    empty_at=time(3, 30),
    closures=(
        Closure(id="works", door="d", start=at(0), end=at(60), reason="Painting"),
        Closure(id="gone", partition="plain"),
    ),
)


@pytest.fixture
def path(tmp_path):
    write_venue(FULL, tmp_path / "test.geojson")
    return tmp_path / "test.geojson"


def edit(path, change):
    document = json.loads(path.read_text(encoding="utf-8"))
    change(document)
    path.write_text(json.dumps(document))
    return path


def test_every_field_is_written_and_read_back(path):
    for parts in ([FULL], FULL.partitions, FULL.doors, FULL.points_of_interest, FULL.closures):
        for field in dataclasses.fields(parts[0]):
            assert any(getattr(part, field.name) not in (field.default, {}) for part in parts), (
                field.name
            )
    assert read_venue(path) == FULL


def test_lists_and_objects_may_be_saved_as_text(path):
    def flatten(document):
        for feature in document["features"]:
            for key, value in feature["properties"].items():
                if isinstance(value, list | dict):
                    as_text = "; ".join if key == "keywords" else json.dumps
                    feature["properties"][key] = as_text(value)

    assert read_venue(edit(path, flatten)) == FULL


def test_the_manual_has_every_property_and_an_example_that_loads(path):
    manual = (Path(__file__).parents[3] / "docs/venue-file.md").read_text(encoding="utf-8")
    for field in (
        *fields.VENUE,
        *fields.CLOSURE,
        *fields.PARTITION,
        *fields.DOOR,
        *fields.POINT_OF_INTEREST,
    ):
        assert f"`{field.key}`" in manual
    path.write_text(manual.split("```json")[1].split("```")[0])
    plan = Loaded(path)
    assert (plan.way("hall", "security"), plan.notes) == ("hall → security", [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_other_encodings(path, encoding):
    path.write_text(path.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert Loaded(path).venue == FULL


def test_a_file_saved_by_a_gis_tool(path):
    def as_gis_saves(document):
        del document["venue"]
        columns = {key: None for each in document["features"] for key in each["properties"]}
        for number, each in enumerate(document["features"]):
            values = columns | each["properties"] | {"id": each["id"], "fid": number}
            each["id"] = number
            each["properties"] = {
                key.upper(): int(value) if value in (True, False, "12") else value
                for key, value in values.items()
            }
            kind, coordinates = each["geometry"].values()
            each["geometry"] = {"type": f"Multi{kind}", "coordinates": [coordinates]}

    plan = Loaded(edit(path, as_gis_saves), timezone="Europe/Copenhagen")
    assert (plan.venue.partitions, plan.venue.doors) == (FULL.partitions, FULL.doors)
    assert (plan.venue.id, plan.venue.timezone) == ("test", "Europe/Copenhagen")
    assert plan.noted("assumed --coordinates local --id test --max-density 2.15") == []


def test_a_projected_file_is_converted(tmp_path):
    to_utm = Transformer.from_crs(4326, 32632, always_xy=True)
    x, y = to_utm.transform(*degrees(0, 0))
    hall = {
        "id": "hall",
        "properties": {"feature": "partition", "level": 0},
        "geometry": shapely.geometry.mapping(box(x, y, x + 10, y + 10)),
    }
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32632"}}
    loaded = read_venue(save_features(tmp_path / "utm.geojson", [hall], crs=crs))
    assert loaded.partitions[0].outline.distance(shapely.Point(degrees(0, 0))) < 1e-8
    assert loaded.areas[0] == pytest.approx(100, rel=0.01)


def test_all_faults_come_in_one_message(path):
    def spoil(document):
        first, plain, door, entrance, _ = document["features"]
        first["properties"] |= {"crowd": "dense", "capacity": -1}
        plain["geometry"]["coordinates"] = [[[0, 0], [5, 0], [9, 0], [0, 0]]]
        door["properties"] |= {"to": "nowhere", "level": "ground"}
        document["features"] += [entrance, {"id": "what", "properties": {}}]
        document["venue"]["timezone"] = "Mars"

    with pytest.raises(InvalidInputError) as error:
        read_venue(edit(path, spoil))
    assert sorted(error.value.faults) == [
        "door '12': duplicate id, used 2 times",
        "door 'd': it leads to the missing partition 'nowhere'",
        "door 'd': level must be a number, not \"ground\"",
        'feature \'what\': its property "feature" must be "partition", "door" or "poi"',
        "partition '12': capacity must be a finite number above zero, not -1",
        "partition '12': crowd must be 'random' or 'queue', not \"dense\"",
        "partition 'plain': its polygon has zero area",
        "venue: timezone 'Mars' is not an IANA name such as 'Europe/Copenhagen'",
    ]


def test_an_invalid_polygon_is_repaired_and_a_misspelt_property_reported(tmp_path):
    bow_tie = geometry(shapely.Polygon([(0, 0), (4, 4), (4, 0), (0, 4)]))
    properties = {"feature": "partition", "level": 0, "capasity": 3}
    features = [{"id": "bow", "geometry": bow_tie, "properties": properties}]
    plan = Loaded(save_features(tmp_path / "v.geojson", features, venue={"id": "v"}))
    assert plan.venue.areas[0] == pytest.approx(8, abs=0.3)
    assert (plan.noted("repaired"), plan.noted("skipped")) == (["bow"], ["capasity"])


def test_metres_are_not_taken_for_degrees(path):
    edit(path, lambda document: document["venue"].pop("coordinates"))
    with pytest.raises(InvalidInputError, match="give --coordinates local"):
        read_venue(path)
    assert Loaded(path, coordinates=Coordinates.LOCAL).venue == FULL


def test_a_newer_format_is_refused_by_name(path):
    with pytest.raises(InvalidInputError, match="venue format 2"):
        read_venue(edit(path, lambda document: document["venue"].update(format=2)))


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("", InvalidInputError, "is empty"),
        ('{"features": [\n{,', InvalidInputError, "line 2, column 2: broken JSON"),
        ('{"type": "Feature"}', InvalidInputError, "not a plan in a format"),
        ('{"venue": {"format": 1}, "features": []}', InvalidInputError, "no partitions"),
        ("[" * 100_000, LimitExceededError, "64 levels"),
        ("%PDF-1.7", InvalidInputError, "--format"),
    ],
    ids=["empty", "broken", "lone", "featureless", "deep", "pdf"],
)
def test_files_that_are_no_plan(path, text, error, message):
    path.write_text(text)
    with pytest.raises(error, match=message):
        Loaded(path)


@pytest.mark.parametrize(("x", "strays"), [(10.5, None), (19, ["d (a)"])])
def test_a_door_far_from_its_partition_is_reported(tmp_path, x, strays):
    path = tmp_path / "plan.geojson"
    write_venue(venue(room("a"), room("b", x=10), door("d", "a", "b", x, 5)), path)
    assert Loaded(path).noted("several metres from a partition") == strays


def test_geojson_of_something_else_gets_one_message(tmp_path):
    feature = {"type": "Feature", "properties": {}, "geometry": geometry(box(0, 0, 5, 5))}
    with pytest.raises(InvalidInputError, match="is not a venue file: no feature has"):
        read_venue(save_features(tmp_path / "parks.geojson", [feature] * 3))


@pytest.mark.parametrize(("name", "cause"), [(".", "is a folder"), ("no/x", "there is no folder")])
def test_a_path_that_cannot_be_written_is_named(tmp_path, name, cause):
    with pytest.raises(InvalidInputError, match=cause):
        write_venue(FULL, tmp_path / name)
