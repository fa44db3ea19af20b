import gzip

import pytest
import shapely

from crowdmodel.errors import InvalidInputError, LimitExceededError
from tests.loaders.plans.drawing import Loaded, box, degrees, line, save_features
from tests.loaders.plans.osm_files import Map

STATION = (
    Map()
    .node(7, 10, 5, "door=yes level=0")
    .node(8, 0, 5, "entrance=main level=0")
    .multipolygon(1, box(0, 0, 10, 10).difference(box(2, 2, 3, 3)), "indoor=area level=0")
    .way(2, box(10, 0, 20, 10), "indoor=room level=0", name="Café")
    .way(3, box(0, 16, 10, 26), "indoor=corridor level=1")
    .way(4, line((5, 10), (5, 16)), "highway=steps level=0;1 incline=up")
)
DOORS = {
    "node/7": ("relation/1", "way/2"),
    "node/8": (None, "relation/1"),
    "relation/1~way/4": ("relation/1", "way/4"),
    "way/3~way/4": ("way/3", "way/4"),
}


def assert_is_the_station(path):
    plan = Loaded(path)
    assert plan.format == "osm"
    assert {door: plan.sides(door) for door in plan.doors} == DOORS
    assert plan.partitions["way/2"].name == "Café"
    assert plan.venue.areas.tolist() == pytest.approx([99, 100, 100, 12], rel=0.01)


def edited_xml(folder, old, new, encoding="utf-8"):
    path = STATION.xml(folder / "s.osm")
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding=encoding)
    return path


@pytest.mark.parametrize("form", ["xml", "pbf", "overpass", "overpass_geometry", "geojson"])
def test_every_form_gives_the_same_station_whatever_its_name(tmp_path, form):
    assert_is_the_station(getattr(STATION, form)(tmp_path / "s.pbf").rename(tmp_path / "export"))


def test_gzipped(tmp_path):
    (tmp_path / "s.osm.gz").write_bytes(gzip.compress(STATION.xml(tmp_path / "s.osm").read_bytes()))
    assert_is_the_station(tmp_path / "s.osm.gz")


@pytest.mark.parametrize("encoding", ["ISO-8859-1", "UTF-16"])
def test_xml_in_a_declared_encoding(tmp_path, encoding):
    assert_is_the_station(edited_xml(tmp_path, "UTF-8", encoding, encoding))


def test_of_two_forms_in_a_folder_the_original_is_read(tmp_path):
    STATION.xml(tmp_path / "s.osm")
    STATION.geojson(tmp_path / "s.geojson")
    assert Loaded(tmp_path).noted("other forms of s.osm") == [str(tmp_path / "s.geojson")]


def nested(id, tags):
    return {"properties": {"type": id.split("/")[0], "id": int(id.split("/")[1]), "tags": tags}}


def by_osmium(id, tags):
    kind, number = id.split("/")
    is_area = "indoor" in tags
    own = f"a{2 * int(number) + (kind == 'relation')}" if is_area else kind[0] + number
    return {"id": own, "properties": tags}


def by_gdal(id, tags):
    kind, number = id.split("/")
    packed = ",".join(f'"{key}"=>"{value}"' for key, value in tags.items())
    return {
        "properties": {"osm_way_id" if kind == "way" else "osm_id": number, "other_tags": packed}
    }


@pytest.mark.parametrize("dialect", [nested, by_osmium, by_gdal])
def test_dialects_of_geojson(tmp_path, dialect):
    features = [
        {"geometry": each["geometry"], **dialect(each["id"], each["properties"])}
        for each in STATION.features()
    ]
    assert_is_the_station(save_features(tmp_path / "s.geojson", features))


def test_spaces_given_twice_without_ids_get_one_stable_id_each(tmp_path):
    def ids(name, order):
        map = Map()
        for shape in order((box(0, 0, 5, 5), box(0, 0, 5, 5).exterior, box(5, 0, 9, 5))):
            map.way(1, shapely.reverse(shape), "indoor=area level=0", name=name)
        features = [each | {"id": None} for each in map.features()]
        for each in features:
            each["geometry"]["type"] = each["geometry"]["type"].replace("LinearRing", "LineString")
        venue = Loaded(save_features(tmp_path / "s.geojson", features)).venue
        return venue.partition_ids, venue.door_ids

    partitions, doors = ids("Before", list)
    assert (len(partitions), len(doors)) == (2, 1)
    assert ids("After", reversed) == (partitions, doors)


def test_overpass_xml_with_positions_inside_a_relation(tmp_path):
    corners = (degrees(*at) for at in box(0, 0, 10, 10).exterior.coords)
    ring = "".join(f'<nd lat="{lat}" lon="{lon}"/>' for lon, lat in corners)
    tags = '<tag k="type" v="multipolygon"/><tag k="indoor" v="area"/>'
    relation = f'<relation id="1"><member type="way" ref="9">{ring}</member>{tags}</relation>'
    (tmp_path / "export.osm").write_text(f"<osm><note>ODbL</note><meta/>{relation}</osm>")
    assert Loaded(tmp_path / "export.osm").venue.areas.tolist() == pytest.approx([100], abs=0.01)


def test_what_josm_deleted_is_gone(tmp_path):
    plan = Loaded(edited_xml(tmp_path, '<way id="2"', '<way id="2" action="delete"'))
    assert "way/2" not in plan.partitions


def test_a_way_clipped_by_the_export_is_reported(tmp_path):
    plan = Loaded(edited_xml(tmp_path, '<way id="3">', '<way id="3"><nd ref="404"/>'))
    assert plan.noted("not all in the file") == ["way/3"]


def test_an_overpass_timeout_is_passed_on(tmp_path):
    plan = Loaded(edited_xml(tmp_path, "</osm>", "<remark> Query timed out </remark></osm>"))
    assert plan.noted("cut short") == ["Query timed out"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("</node>", "</nod>", r"s\.osm, line 3: broken XML"),
        ('lat="', 'lat="north', r"s\.osm, line 3: lon and lat must be degrees"),
        ('<node id="8"', "<node", r"s\.osm, line 4: <node> has no 'id'"),
        ("<osm ", '<!DOCTYPE osm [<!ENTITY a "aaaa">]><osm ', "line 2: XML entities are refused"),
        ("<osm ", "<kml ", "not a plan in a format"),
    ],
)
def test_bad_xml(tmp_path, old, new, message):
    with pytest.raises(InvalidInputError, match=message):
        Loaded(edited_xml(tmp_path, old, new))


def test_deep_xml_is_refused(tmp_path):
    with pytest.raises(LimitExceededError, match="64 levels"):
        Loaded(edited_xml(tmp_path, "</osm>", "<a>" * 100))


def test_a_cut_pbf_is_refused(tmp_path):
    path = STATION.pbf(tmp_path / "s.osm.pbf")
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InvalidInputError, match="damaged or cut short"):
        Loaded(path)


def test_a_street_map_is_refused(tmp_path):
    map = (
        Map()
        .way(1, box(0, 0, 9, 9), "building=yes")
        .way(2, line((0, 0), (9, 0)), "highway=footway")
    )
    with pytest.raises(InvalidInputError, match="has no indoor spaces"):
        Loaded(map.xml(tmp_path / "s.osm"))


def test_a_heap_of_spaces_is_refused(tmp_path):
    map = Map()
    for id in range(1, 150):
        map.way(id, box(0, 0, 9, 9), "indoor=area level=0")
    with pytest.raises(LimitExceededError, match="on top of each other"):
        Loaded(map.xml(tmp_path / "s.osm"))


def test_a_star_of_paths_is_refused(tmp_path):
    map = Map()
    for id in range(1, 60):
        map.way(id, line((0, 0), (id, 20)), "highway=corridor level=0")
    with pytest.raises(LimitExceededError, match="50 paths at one point"):
        Loaded(map.xml(tmp_path / "s.osm"))
