"""GeoPackage: an SQLite database with a table for each layer."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from functools import partial

from crowdmodel.errors import InvalidInputError, LimitExceededError
from loaders.files.archives import MAX_FILES, Member
from loaders.files.extras import require_extra
from loaders.plans.gis.layers import Content, Layer, SizeAllowance, read_with_gdal
from loaders.plans.reading import Reading

_MAGIC = b"SQLite format 3\0"
_APPLICATION_ID_AT = 68
_JOURNAL_MODE = slice(18, 20)
_LAYERS = """
    SELECT table_name, srs_id, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) ORDER BY table_name
"""


def is_geopackage(file: Member) -> bool:
    head = file.head(100)
    is_marked = head[_APPLICATION_ID_AT:].startswith(b"GP") or file.name.endswith(".gpkg")
    return head.startswith(_MAGIC) and is_marked


def geopackage_layers(file: Member, allowance: SizeAllowance, reading: Reading) -> Iterator[Layer]:
    require_extra("gis", "pyogrio", file.place)
    content = bytearray(file.read())
    content[_JOURNAL_MODE] = b"\1\1"  # A database in memory can have no write-ahead log.
    try:
        with closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
            database.deserialize(content)
            tables = _plain_tables(database, file.place, reading)
            layers = [row for row in database.execute(_LAYERS) if str(row[0]).lower() in tables]
            counts = [_count(database, name) for name, *_ in layers]
            # The reference systems are read here, so that GDAL follows nothing that they name.
            database.execute("DELETE FROM gpkg_spatial_ref_sys")
            plain = database.serialize()
    except (sqlite3.Error, UnicodeError) as error:
        raise InvalidInputError(f"{file.place} is no sound GeoPackage ({error})") from None

    def read(name: str, count: int, system: str | None) -> Content:
        allowance.take(count, file.place)
        return Content(read_with_gdal(plain, file.place, layer=name), system)

    for (name, *system), count in zip(layers, counts, strict=True):
        yield Layer(name, f"{file.place}/{name}", partial(read, name, count, _system(*system)))


def _plain_tables(database: sqlite3.Connection, place: str, reading: Reading) -> set[str]:
    """Removes all that computes: it may run without end, or make GDAL open any file or address."""
    database.execute("PRAGMA writable_schema = ON")
    (size,) = database.execute("SELECT count(*) FROM sqlite_master").fetchone()
    if size > MAX_FILES:
        raise LimitExceededError(f"{place} holds more than the limit of {MAX_FILES:,} tables")
    # SQLite goes by the statement alone, whatever the other columns claim.
    computed = "sql NOT LIKE 'CREATE TABLE %'"
    for (name,) in database.execute(
        f"SELECT name FROM sqlite_master WHERE {computed} AND type IN ('table', 'view') "
        "AND name NOT LIKE 'rtree%'"
    ):
        reading.notes.skipped("views and virtual tables, which are never run", str(name))
    database.execute(f"DELETE FROM sqlite_master WHERE {computed}")
    database.execute("PRAGMA writable_schema = RESET")
    names = [
        name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE sql NOT NULL")
    ]
    for name in names:
        if database.execute(
            "SELECT 1 FROM pragma_table_xinfo(?) WHERE hidden = 2", [name]
        ).fetchone():
            raise InvalidInputError(f"{place}: {name!r} has a computed column, which is refused")
    # GDAL believes these counts, and reserves memory by them.
    database.execute("DROP TABLE IF EXISTS gpkg_ogr_contents")
    return {name.lower() for name in names}


def _count(database: sqlite3.Connection, table: str) -> int:
    quoted = table.replace('"', '""')
    return int(database.execute(f'SELECT count(*) FROM "{quoted}"').fetchone()[0])


def _system(number: int, organisation: str | None, code: int, definition: str | None) -> str | None:
    if str(organisation).upper() == "EPSG":
        return f"EPSG:{code}"
    is_defined = number not in (0, -1) and definition and definition != "undefined"
    return str(definition) if is_defined else None
