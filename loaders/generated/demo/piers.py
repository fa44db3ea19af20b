"""The demo's two piers, mirror images that slant away from the Market Hall."""

import shapely
from shapely import affinity, box
from shapely.geometry.base import BaseGeometry

from crowdmodel.venue.plan import Point
from loaders.generated.demo.drawing import Drawing, disc

# A pier is drawn along the x axis from its root, and then turned into place.
_SECTIONS = {1: box(-5, -5, 32, 5), 2: box(32, -5, 58, 5), 3: box(58, -5, 84, 5)}
_GATES = {  # number: outline, the section that it opens onto, its jet bridge
    1: (box(8, 5, 32, 18), 1, (20, 18)),
    2: (box(34, -18, 58, -5), 2, (46, -18)),
    3: (box(32, 5, 56, 18), 2, (44, 18)),
    4: (box(58, -18, 82, -5), 3, (70, -18)),
    5: (box(66, 5, 84, 18), 3, (75, 18)),
    6: (disc(94, 0, 11.2) & box(84, -12, 110, 12), 3, (105.2, 0)),
}

GATES = tuple(f"gate-{pier}{number}" for pier in "ab" for number in _GATES)


def draw_piers(drawing: Drawing) -> None:
    for pier in "ab":
        _draw_corridor(drawing, pier)
        _draw_gates(drawing, pier)


def _draw_corridor(d: Drawing, pier: str) -> None:
    previous = "market-hall"
    for number, outline in _SECTIONS.items():
        section = f"pier-{pier}-{number}"
        d.add(section, f"Pier {pier.upper()}", "corridor", 1, _placed(outline, pier))
        d.cut(section, d.partitions["market-hall"].outline)
        d.passage(previous, section)
        previous = section
    toilets = f"toilets-pier-{pier}"
    d.add(toilets, f"Pier {pier.upper()} Toilets", "toilet", 1, _placed(box(56, 5, 66, 18), pier))
    d.join(previous, toilets)


def _draw_gates(d: Drawing, pier: str) -> None:
    for number, (outline, section, bridge) in _GATES.items():
        gate, name = f"gate-{pier}{number}", f"Gate {pier.upper()}{number}"
        d.add(gate, name, "gate", 1, _placed(outline, pier))
        d.join(f"pier-{pier}-{section}", gate)
        x, y = shapely.get_coordinates(_placed(shapely.Point(bridge), pier))[0].round(2).tolist()
        # Passengers board when they are told to, so no route may count on it as an exit.
        d.door(f"{gate}.bridge", gate, None, Point(x, y, 1), name=f"{name} bridge", staff_only=True)


def _placed(geometry: BaseGeometry, pier: str) -> BaseGeometry:
    east = affinity.translate(affinity.rotate(geometry, 25, origin=(0, 0)), 44, 104)
    return east if pier == "b" else affinity.scale(east, -1, 1, origin=(0, 0))
