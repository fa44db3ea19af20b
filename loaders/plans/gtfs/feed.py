"""The stops, levels and pathways of a feed."""

from dataclasses import dataclass, field
from enum import IntEnum

from crowdmodel.errors import InvalidInputError
from loaders.files.archives import Member
from loaders.plans.gtfs.rows import FeedRow, read_rows
from loaders.plans.reading import Reading

_PATHWAY_COLUMNS = ("pathway_id", "from_stop_id", "to_stop_id", "pathway_mode", "is_bidirectional")


class Location(IntEnum):
    PLATFORM = 0
    STATION = 1
    ENTRANCE = 2
    NODE = 3
    BOARDING_AREA = 4


class Mode(IntEnum):
    WALKWAY = 1
    STAIRS = 2
    MOVING_WALKWAY = 3
    ESCALATOR = 4
    LIFT = 5
    FARE_GATE = 6
    EXIT_GATE = 7


@dataclass(frozen=True)
class FeedLevel:
    index: float
    name: str | None


@dataclass(frozen=True, kw_only=True)
class FeedStop:
    id: str
    name: str | None
    code: str | None
    location: Location
    parent: str | None
    position: tuple[float, float] | None
    level: FeedLevel | None
    step_free: bool
    timezone: str | None
    faults: list[str]


@dataclass(frozen=True, kw_only=True)
class Pathway:
    id: str
    start: str
    end: str
    mode: Mode
    oneway: bool
    sign: str | None = None
    reverse_sign: str | None = None
    length: float | None = None
    seconds: float | None = None
    stairs: float | None = None
    """Negative going down."""
    slope: float | None = None
    width: float | None = None
    inferred: bool = False
    faults: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Feed:
    """A faulty row keeps its faults, which count only if its station is the one loaded."""

    stops: dict[str, FeedStop]
    pathways: list[Pathway]
    timezone: str | None


def read_feed(files: list[Member], place: str, reading: Reading) -> Feed:
    folders = sorted({file.folder for file in files if table_name(file) == "stops"})
    if len(folders) > 1:
        raise InvalidInputError("there are several GTFS feeds; name one", folders)
    tables = {table_name(file): file for file in files if file.folder in folders}
    for name in ("stops", "pathways"):
        if name not in tables:
            raise InvalidInputError(
                f"{place} has no {name}.txt, so it describes no station's inside"
            )

    def rows(name: str, *required: str) -> list[FeedRow]:
        return list(read_rows(tables[name], required, reading)) if name in tables else []

    levels = {row.text("level_id"): row for row in rows("levels", "level_id", "level_index")}
    stops = {
        id_: _stop(id_, row, levels) for id_, row in _by_id(rows("stops", "stop_id"), "stop_id")
    }
    pathways = [
        _pathway(id_, row, stops)
        for id_, row in _by_id(rows("pathways", *_PATHWAY_COLUMNS), "pathway_id")
    ]
    zones = (row.text("agency_timezone") for row in rows("agency"))
    return Feed(stops, pathways, next(filter(None, zones), None))


def table_name(file: Member) -> str | None:
    name, _, suffix = file.name.rpartition(".")
    return name if suffix in ("txt", "csv") else None


def _by_id(rows: list[FeedRow], column: str) -> list[tuple[str, FeedRow]]:
    distinct: dict[str, FeedRow] = {}
    for row in rows:
        first = distinct.setdefault(row.text(column) or row.place, row)
        if first.cells != row.cells:
            first.fault(f"its {column} is used again at {row.place}")
    return sorted(distinct.items())


def _stop(id_: str, row: FeedRow, levels: dict[str | None, FeedRow]) -> FeedStop:
    longitude, latitude = row.number("stop_lon", -180, 180), row.number("stop_lat", -90, 90)
    level = None
    if (stated := levels.get(row.text("level_id") or "")) is not None:
        stated = FeedRow(stated.place, stated.cells, row.faults)
        if (index := stated.number("level_index")) is not None:
            level = FeedLevel(index + 0.0, stated.text("level_name"))
    is_placed = longitude is not None and latitude is not None and (longitude, latitude) != (0, 0)
    return FeedStop(
        id=id_,
        name=row.text("stop_name"),
        code=row.text("platform_code") or row.text("stop_code"),
        location=Location(int(row.number("location_type", 0, max(Location)) or 0)),
        parent=row.text("parent_station"),
        position=(longitude or 0.0, latitude or 0.0) if is_placed else None,
        level=level,
        step_free=row.number("wheelchair_boarding") != 2,
        timezone=row.text("stop_timezone"),
        faults=row.faults,
    )


def _pathway(id_: str, row: FeedRow, stops: dict[str, FeedStop]) -> Pathway:
    for column in ("from_stop_id", "to_stop_id"):
        if (stop_id := row.text(column)) and stop_id not in stops:
            row.fault(f"its {column} {stop_id[:100]!r} is not in stops.txt")
    return Pathway(
        id=id_,
        start=row.text("from_stop_id") or "",
        end=row.text("to_stop_id") or "",
        mode=Mode(int(row.number("pathway_mode", min(Mode), max(Mode)) or Mode.WALKWAY)),
        oneway=row.number("is_bidirectional", 0, 1) == 0,
        sign=row.text("signposted_as"),
        reverse_sign=row.text("reversed_signposted_as"),
        length=row.number("length", 0),
        seconds=row.number("traversal_time", 0),
        stairs=row.number("stair_count"),
        slope=row.number("max_slope"),
        width=row.number("min_width", 0),
        faults=row.faults,
    )
