"""Shapefiles and GeoPackages as other tools write them, and as nobody should."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from crowdmodel.errors import InvalidInputError, LimitExceededError
from crowdmodel.venue.plan import Coordinates
from tests.loaders.plans.drawing import Loaded, degrees
from tests.loaders.plans.gis.layer_files import (
    ROOMS,
    WAY,
    changed,
    save_geojson,
    save_geopackage,
    save_shapefiles,
)
from tests.loaders.plans.mapped import areas, mapped


def assert_is_the_building(plan):
    assert plan.way("office", "gallery") == WAY
    assert areas(plan)["office"] == pytest.approx(20, abs=0.1)
    at = plan.doors["main"].position
    assert [at.x, at.y] == pytest.approx(degrees(0, 2), abs=1e-6)


def run_sql(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)
    return path


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:31467", "EPSG:3035"])
def test_any_reference_system_gives_the_same_building(tmp_path, crs):
    assert_is_the_building(Loaded(save_shapefiles(tmp_path, crs=crs)))


def test_a_zip_is_read_at_any_depth_and_in_any_letter_case(tmp_path):
    for file in save_shapefiles(tmp_path / "set/a/b").iterdir():
        file.rename(file.with_name(file.name.upper()))
    shutil.make_archive(tmp_path / "plan", "zip", tmp_path / "set")
    assert_is_the_building(Loaded(tmp_path / "plan.zip"))


def test_a_shp_is_read_with_the_files_beside_it(tmp_path):
    plan = Loaded(save_shapefiles(tmp_path) / "rooms.shp")
    assert (plan.partitions["hall"].name, plan.venue.coordinates) == ("Hall", Coordinates.WGS84)


def test_a_lost_index_is_made_again(tmp_path):
    (save_shapefiles(tmp_path) / "rooms.shx").unlink()
    assert_is_the_building(Loaded(tmp_path))


def test_a_lost_prj_leaves_metres_unless_the_mapping_names_the_system(tmp_path):
    for file in save_shapefiles(tmp_path).glob("*.prj"):
        file.unlink()
    plan = Loaded(tmp_path)
    assert plan.venue.coordinates is Coordinates.LOCAL
    assert plan.noted("no place on the globe") == []
    assert_is_the_building(mapped(tmp_path, 'gis.crs = "EPSG:25832"'))


@pytest.mark.parametrize(
    ("encoding", "name", "cpg"),
    [
        ("utf-8", "Büro Müller", None),
        ("utf-8", "Büro Müller", "1252"),
        ("cp1252", "Büro Müller", None),
        ("cp1252", "Café", None),
        ("cp1251", "Зал ожидания", "ANSI 1251"),
        ("cp932", "多目的トイレと待合室", None),
        ("cp932", "階段", "SJIS"),
    ],
)
def test_names_are_read_in_any_code_page(tmp_path, encoding, name, cpg):
    save_shapefiles(tmp_path, changed(ROOMS, name=lambda _: name), encoding=encoding)
    (tmp_path / "rooms.cpg").unlink(missing_ok=True)
    if cpg:
        (tmp_path / "rooms.cpg").write_text(cpg)
    assert Loaded(tmp_path).partitions["office"].name == name


@pytest.mark.parametrize("part", ["rooms.shp", "rooms.dbf", "rooms.shx"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, part):
    file = save_shapefiles(tmp_path) / part
    file.write_bytes(file.read_bytes()[:-40])
    with pytest.raises(InvalidInputError, match=r"rooms\.\w+ (is damaged or cut short|has 5 rows)"):
        Loaded(tmp_path)


def test_a_damaged_index_is_refused(tmp_path):
    index = save_shapefiles(tmp_path) / "rooms.shx"
    index.write_bytes(bytes(4) + index.read_bytes()[4:])
    with pytest.raises(InvalidInputError, match=r"rooms\.shp is damaged"):
        Loaded(tmp_path)


def test_a_geopackage_is_known_by_its_content(tmp_path):
    path = run_sql(save_geopackage(tmp_path / "plan.gpkg"), "PRAGMA journal_mode = WAL")
    assert_is_the_building(Loaded(path.rename(tmp_path / "download")))


def test_too_many_features_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("loaders.plans.gis.layers.MAX_FEATURES", 4)
    for path in (
        save_shapefiles(tmp_path / "set"),
        save_geopackage(tmp_path / "plan.gpkg"),
        save_geojson(tmp_path / "plan.geojson", ROOMS),
    ):
        with pytest.raises(LimitExceededError, match="limit of 4 features"):
            Loaded(path)


def test_a_geopackages_views_and_virtual_tables_are_never_run(tmp_path, listener):
    script = f"""
        CREATE VIEW endless AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)
            SELECT i AS fid, NULL AS geom FROM n;
        INSERT INTO gpkg_contents (table_name, data_type) VALUES ('endless', 'features');
        INSERT INTO gpkg_geometry_columns VALUES ('endless', 'geom', 'POLYGON', 25832, 0, 0);
        PRAGMA writable_schema = ON;
        INSERT INTO sqlite_master VALUES ('table', 'more_rooms', 'more_rooms', 0,
            'CREATE VIRTUAL TABLE more_rooms USING VirtualOGR(''{listener.url}/a.json'')');
        INSERT INTO gpkg_contents (table_name, data_type) VALUES ('more_rooms', 'features');
        INSERT INTO gpkg_geometry_columns VALUES ('more_rooms', 'geom', 'POLYGON', 25832, 0, 0);
    """
    plan = Loaded(run_sql(save_geopackage(tmp_path / "plan.gpkg"), script))
    assert_is_the_building(plan)
    assert plan.noted("never run") == ["endless", "more_rooms"]
    assert not listener.was_called()


def test_a_shp_that_points_at_another_file_is_not_followed(tmp_path):
    other = save_geojson(tmp_path / "other.geojson", ROOMS)
    (save_shapefiles(tmp_path / "set") / "rooms.shp").write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    with pytest.raises(InvalidInputError, match=r"rooms\.shp is damaged"):
        Loaded(tmp_path / "set")


@pytest.mark.parametrize(
    "system",
    ["+init={}/mine:1", "+proj=longlat +nadgrids={}/mine", 'BOUNDCRS[PARAMETERFILE["a","{}"]]'],
)
def test_a_reference_system_may_name_no_file(tmp_path, system):
    (tmp_path / "mine").write_text("<1> +proj=utm +zone=32 +ellps=GRS80 <>")
    (save_shapefiles(tmp_path / "set") / "rooms.prj").write_text(system.format(tmp_path))
    with pytest.raises(InvalidInputError, match=r"is not known|names a file"):
        Loaded(tmp_path / "set")
