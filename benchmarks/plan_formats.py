"""Whether the time to read a plan grows in step with its spaces, in each drawn format.

python -m benchmarks.plan_formats [ROOMS]

It writes an office floor of that many rooms and one of four times as many, and prints the ratio
of their processor times. 4 is in step.
"""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from shapely import LineString, box

from crowdmodel.reachability import connected_parts
from loaders.plans.formats import read_plan
from loaders.plans.reading import Reading
from tests.loaders.plans.dxf.drawings import Drawing
from tests.loaders.plans.gis.layer_files import save_shapefiles
from tests.loaders.plans.ifc.models import Model
from tests.loaders.plans.indoorgml import documents

ROOMS_A_WING = 25
LENGTH = 4 * ROOMS_A_WING

Box = tuple[float, float, float, float]


def corridors(rooms: int) -> Iterator[tuple[str, Box]]:
    """A spine, and one for each wing."""
    wings = rooms // ROOMS_A_WING
    yield "spine", (-3, 0, 0, 8 * wings)
    for wing in range(wings):
        yield f"wing{wing}", (0, 8 * wing, LENGTH, 8 * wing + 2)


def offices(rooms: int) -> Iterator[tuple[str, str, Box, Box]]:
    """Each with its wing, its floor and its doorway."""
    for number in range(rooms):
        wing, along = divmod(number, ROOMS_A_WING)
        x, y = 4 * along, 8 * wing + 2
        floor, doorway = (x + 0.2, y + 0.2, x + 4, y + 5.8), (x + 1, y, x + 2, y + 0.2)
        yield f"r{number}", f"wing{wing}", floor, doorway


def gis(folder: Path, rooms: int) -> Path:
    spaces = [(box(*at), {"id": id_, "type": "corridor"}) for id_, at in corridors(rooms)]
    spaces += [(box(*at), {"id": id_, "type": "office"}) for id_, _, at, _ in offices(rooms)]
    doors = [(LineString([at[:2], at[2:]]), {"id": id_}) for id_, _, _, at in offices(rooms)]
    return save_shapefiles(folder, spaces, doors)


def ifc(folder: Path, rooms: int) -> Path:
    model = Model()
    for id_, at in corridors(rooms):
        model.space(id_, at, name="Corridor")
    for id_, _, at, doorway in offices(rooms):
        model.space(id_, at)
        model.door(f"d{id_}", model.wall((at[0] - 0.2, doorway[1], at[2], doorway[3])), doorway)
    return model.save(folder / "plan.ifc")


def dxf(folder: Path, rooms: int) -> Path:
    drawing = Drawing()
    for id_, at in corridors(rooms):
        drawing.room(f"{id_}\\PCorridor", *at)
    for id_, _, (west, south, east, north), doorway in offices(rooms):
        drawing.room(id_, west, south, east, north)
        drawing.box("A-WALL", west - 0.2, south, west, north)
        drawing.box("A-WALL", west - 0.2, north, east, north + 0.2)
        drawing.box("A-WALL", west - 0.2, south - 0.2, doorway[0], south)
        drawing.box("A-WALL", doorway[2], south - 0.2, east, south)
    return drawing.save(folder / "plan.dxf")


def indoorgml(folder: Path, rooms: int) -> Path:
    parts = [documents.cell(id_, at) for id_, at in corridors(rooms)]
    parts += [documents.transition("spine", id_) for id_, _ in list(corridors(rooms))[1:]]
    for id_, wing, at, _ in offices(rooms):
        parts += [documents.cell(id_, at), documents.transition(wing, id_)]
    return documents.save(folder, *parts)


def seconds_to_read(write: Callable[[Path, int], Path], rooms: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = write(Path(folder), rooms)
        started = sum(os.times()[:4])  # With the processes that parse.
        venue, _ = read_plan(path, Reading())
        seconds = sum(os.times()[:4]) - started
    if len(connected_parts(venue)[0]) < rooms:
        raise SystemExit(f"{write.__name__}: the rooms are not all connected")
    return seconds


def main() -> None:
    rooms = ROOMS_A_WING * (int(sys.argv[1]) // ROOMS_A_WING if sys.argv[1:] else 20)
    print(f"{'format':10} {rooms:>7,} {4 * rooms:>7,}  ratio")
    for write in (gis, ifc, dxf, indoorgml):
        seconds_to_read(write, ROOMS_A_WING)  # The first pays for the imports.
        small, large = (seconds_to_read(write, count) for count in (rooms, 4 * rooms))
        print(f"{write.__name__:10} {small:6.1f}s {large:6.1f}s  {large / small:5.1f}")


if __name__ == "__main__":
    main()
