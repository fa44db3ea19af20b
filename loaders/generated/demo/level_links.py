"""The demo's stairs, escalators and lifts. Each stands as an island in the halls that it links."""

from shapely import box

from crowdmodel.venue.plan import Point
from loaders.generated.demo.drawing import Drawing

_STAIRS = {"speed": 0.6, "length_per_level": 12}
_ESCALATOR = {"speed": 0.65, "length_per_level": 12}
_LIFT = {"wait": 30, "seconds_per_level": 6, "length_per_level": 5}


def draw_level_links(d: Drawing) -> None:
    front = ("check-in-hall", "departures-hall")
    _flight(d, "escalator-up", "Escalator up", "escalator", (-3, 4, 14), *front)
    _flight(d, "escalator-down", "Escalator down", "escalator", (-10, 14, 4), *front[::-1])
    _flight(d, "stairs-front", "Front Stairs", "stairs", (12, 4, 14), *front)
    _lift(d, "lift-front", "Front Lift", (-20, 8), *front)

    back = ("market-hall", "gallery")
    _flight(d, "escalator-gallery-up", "Escalator up", "escalator", (-17, 90, 100), *back)
    _flight(d, "escalator-gallery-down", "Escalator down", "escalator", (-23, 100, 90), *back[::-1])
    _flight(d, "stairs-gallery", "Gallery Stairs", "stairs", (40, 87, 95), *back)
    _lift(d, "lift-airside", "Airside Lift", (-38, 104), *back)

    # Baggage Reclaim has no way back up, which would lead round security.
    down = ("market-hall", "baggage-reclaim")
    _flight(d, "escalator-arrivals", "Escalator to Arrivals", "escalator", (-39, 97, 87), *down)
    d.cut("baggage-reclaim", d.partitions["lift-airside"].outline)
    way_out = ("lift-airside", "baggage-reclaim")
    d.door(".".join(way_out), *way_out, Point(-38, 102, 0), oneway=True)


def _flight(
    d: Drawing, id_: str, name: str, category: str, run: tuple[int, int, int], start: str, end: str
) -> None:
    """`run` is its x, then its y where it leaves `start` and where it meets `end`."""
    x, start_y, end_y = run
    outline = box(x - 2, min(start_y, end_y), x + 2, max(start_y, end_y))
    start_level, end_level = (int(d.partitions[hall].level) for hall in (start, end))
    oneway = category == "escalator"
    costs = _ESCALATOR if oneway else _STAIRS
    d.add(id_, name, category, min(start_level, end_level), outline, **costs)
    d.door(f"{start}.{id_}", start, id_, Point(x, start_y, start_level), oneway=oneway)
    d.door(f"{id_}.{end}", id_, end, Point(x, end_y, end_level), oneway=oneway)
    d.cut(start, outline)
    d.cut(end, outline)


def _lift(d: Drawing, id_: str, name: str, centre: tuple[int, int], *halls: str) -> None:
    x, y = centre
    shaft = box(x - 2, y - 2, x + 2, y + 2)
    d.add(id_, name, "elevator", int(d.partitions[halls[0]].level), shaft, **_LIFT)
    for hall in halls:
        d.cut(hall, shaft)
        d.join(hall, id_, (x, y - 2))
