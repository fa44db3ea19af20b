"""The floor plan of an invented airport terminal, in metres. The kerb is south, the apron north."""

from functools import cache

import shapely
from shapely import LineString, affinity, box

from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Coordinates, CrowdType, Point
from loaders.generated.demo.drawing import Drawing, disc, pillar
from loaders.generated.demo.level_links import draw_level_links
from loaders.generated.demo.piers import draw_piers

TELLING_TRIP = ("entrance-hall", "gate-b4")
"""The shortest way is through the duty-free shop, the fastest skirts it by the East Arcade, and
the least crowded goes round by the Winter Garden."""

_OPENING_HOURS = {
    "ticket-desk": "05:00-22:00",
    "exchange": "Mo-Fr 06:00-21:00; Sa-Su 08:00-18:00",
    "toy-shop": "07:00-21:00",
    "cafe-farewell": "05:00-23:00",
    "lounge-horizon": "04:30-01:00",
    "viewing-terrace": "06:00-22:00",
}

_FRONT = box(-54, 0, 54, 20) | (affinity.scale(disc(0, 0, 1), 54, 10) & box(-54, -10, 54, 0))


@cache
def bare_terminal() -> Venue:
    """Stores hold this very plan from the first release, and know it by it: leave it as it is."""
    drawing = Drawing()
    _draw_check_in(drawing)
    _draw_arrivals(drawing)
    _draw_security(drawing)
    _draw_shops(drawing)
    draw_piers(drawing)
    _draw_winter_garden(drawing)
    _draw_mezzanine(drawing)
    draw_level_links(drawing)
    for id_, hours in _OPENING_HOURS.items():
        drawing.open_during(id_, hours)
    return Venue(
        id="demo",
        name="Demo Airport",
        partitions=tuple(drawing.partitions.values()),
        doors=tuple(drawing.doors),
        coordinates=Coordinates.LOCAL,
        level_names={0: "Check-in", 1: "Departures", 2: "Mezzanine"},
    )


def _draw_check_in(d: Drawing) -> None:
    d.add("entrance-hall", "Entrance Hall", "hall", 0, _FRONT & box(-54, -10, 54, 0))
    d.add("check-in-hall", "Check-in Hall", "hall", 0, box(-54, 0, 54, 26))
    d.cut("check-in-hall", *(pillar(x, 13) for x in (-44, -30, 30, 44)))
    d.passage("entrance-hall", "check-in-hall", (0, 0))
    d.door("main-entrance", None, "entrance-hall", Point(0, -10, 0), name="Main entrance")
    d.door("rail-entrance", None, "check-in-hall", Point(54, 10, 0), name="Railway entrance")
    for letter, x in zip("abc", (-22, -2, 18), strict=True):
        desk, outline = f"check-in-{letter}", box(x, 26, x + 20, 36)
        queue = {"crowd": CrowdType.QUEUE, "length": 30, "speed": 0.4, "capacity": 160}
        d.add(desk, f"Check-in {letter.upper()}", "check-in", 0, outline, **queue)
        d.join("check-in-hall", desk, (x + 3, 26), oneway=True)
        d.join(desk, "check-in-hall", (x + 17, 26), oneway=True)
    d.add("cafe-kerbside", "Kerbside Café", "cafe", 0, box(38, 26, 54, 36))
    d.add("toilets-check-in", "Check-in Toilets", "toilet", 0, box(-34, 26, -22, 36))
    d.join("check-in-hall", "cafe-kerbside")
    d.join("check-in-hall", "toilets-check-in")


def _draw_arrivals(d: Drawing) -> None:
    belts = [LineString([(x, 64), (x, 78)]).buffer(3, quad_segs=3) for x in (-26, -4, 18, 36)]
    reclaim = box(-54, 54, 54, 84) | box(-44, 84, 44, 104)
    d.add("baggage-reclaim", "Baggage Reclaim", "hall", 0, reclaim)
    d.cut("baggage-reclaim", *belts)
    d.add("customs", "Customs", "corridor", 0, box(-54, 42, -34, 54))
    d.add("arrivals-hall", "Arrivals", "hall", 0, box(-54, 26, -34, 42))
    sorting = box(-34, 36, 54, 54)
    d.add("baggage-handling", "Baggage Handling", "office", 0, sorting, staff_only=True)
    d.passage("baggage-reclaim", "customs", oneway=True)
    d.passage("customs", "arrivals-hall", oneway=True)
    d.passage("arrivals-hall", "check-in-hall")
    d.join("baggage-reclaim", "baggage-handling", staff_only=True)
    d.door("taxi-exit", "arrivals-hall", None, Point(-54, 34, 0), name="Exit to taxis")


def _draw_security(d: Drawing) -> None:
    d.add("departures-hall", "Departures Hall", "hall", 1, _FRONT)
    d.add("airside-lobby", "Airside Lobby", "corridor", 1, box(-54, 42, 54, 52))
    for letter, x in zip("abc", (-34, 0, 34), strict=True):
        lane, outline = f"security-{letter}", box(x - 5, 20, x + 5, 42)
        queue = {"crowd": CrowdType.QUEUE, "length": 40, "speed": 0.5, "capacity": 180}
        d.add(lane, f"Security {letter.upper()}", "security", 1, outline, **queue)
        d.passage("departures-hall", lane, (x + 3, 20), oneway=True)
        d.passage(lane, "airside-lobby", (x + 3, 42), oneway=True)
    d.add("crew-centre", "Crew Centre", "office", 1, box(-29, 20, -5, 42), staff_only=True)
    d.join("departures-hall", "crew-centre", staff_only=True)
    d.join("crew-centre", "airside-lobby", staff_only=True)
    for id_, name, category, outline, opens_onto in (
        ("assistance", "Assistance", "service", box(-54, 20, -39, 31), "departures-hall"),
        ("toilets-lobby", "Lobby Toilets", "toilet", box(-54, 31, -39, 42), "airside-lobby"),
        ("ticket-desk", "Ticket Desk", "service", box(5, 20, 29, 31), "departures-hall"),
        ("pharmacy", "Pharmacy", "shop", box(5, 31, 29, 42), "airside-lobby"),
        ("cafe-farewell", "Farewell Café", "cafe", box(39, 20, 54, 31), "departures-hall"),
        ("exchange", "Exchange", "service", box(39, 31, 54, 42), "airside-lobby"),
    ):
        d.add(id_, name, category, 1, outline)
        d.join(opens_onto, id_)


def _draw_shops(d: Drawing) -> None:
    bay = affinity.scale(disc(0, 112, 1), 26, 14)
    d.add("market-hall", "Market Hall", "hall", 1, box(-44, 84, 44, 112) | bay)
    d.cut("market-hall", *(pillar(x, y) for x in (-30, -10, 10, 30) for y in (98, 108)))
    d.add("duty-free", "Duty Free", "shop", 1, box(-11, 52, 11, 84))
    d.passage("airside-lobby", "duty-free")
    d.passage("duty-free", "market-hall", (6, 84))
    for side, x in (("west", -34), ("east", 34)):
        d.add(f"{side}-arcade", f"{side.title()} Arcade", "corridor", 1, box(x - 4, 52, x + 4, 84))
        d.passage("airside-lobby", f"{side}-arcade")
        d.passage(f"{side}-arcade", "market-hall")
    for id_, name, category, outline, side in (
        ("bookshop", "Bookshop", "shop", box(-54, 52, -38, 68), "west"),
        ("toilets-west", "West Toilets", "toilet", box(-54, 68, -38, 84), "west"),
        ("toy-shop", "Toy Shop", "shop", box(-30, 52, -11, 68), "west"),
        ("cafe-creme", "Café Crème", "cafe", box(-30, 68, -11, 84), "west"),
        ("fashion", "Fashion", "shop", box(11, 52, 30, 68), "east"),
        ("electronics", "Electronics", "shop", box(11, 68, 30, 84), "east"),
        ("bakery", "Bakery", "cafe", box(38, 52, 54, 68), "east"),
        ("toilets-east", "East Toilets", "toilet", box(38, 68, 54, 84), "east"),
    ):
        d.add(id_, name, category, 1, outline)
        d.join(f"{side}-arcade", id_)


def _draw_winter_garden(d: Drawing) -> None:
    arc = (disc(54, 75, 32) - disc(54, 75, 24)) & box(54, 40, 90, 110)
    # People stroll between the plants.
    d.add("winter-garden", "Winter Garden", "corridor", 1, arc, speed=1.0)
    d.cut("winter-garden", d.partitions["pier-b-1"].outline)
    d.passage("airside-lobby", "winter-garden")
    d.passage("winter-garden", "pier-b-1")


def _draw_mezzanine(d: Drawing) -> None:
    gallery = shapely.union_all([box(-54, 76, 54, 84), box(-44, 84, 44, 112)])
    d.add("gallery", "Gallery", "corridor", 2, gallery)
    d.cut("gallery", box(-12, 88, 36, 104))  # open to the Market Hall below
    terrace = affinity.scale(disc(0, 112, 1), 26, 14) & box(-26, 112, 26, 126)
    for id_, name, category, outline in (
        ("lounge-aurora", "Aurora Lounge", "lounge", box(-54, 52, -28, 76)),
        ("toilets-mezzanine", "Mezzanine Toilets", "toilet", box(-28, 62, -16, 76)),
        ("food-court", "Food Court", "restaurant", box(-16, 52, 16, 76)),
        ("quiet-room", "Quiet Room", "room", box(16, 62, 28, 76)),
        ("lounge-horizon", "Horizon Lounge", "lounge", box(28, 52, 54, 76)),
        ("viewing-terrace", "Viewing Terrace", "room", terrace),
    ):
        d.add(id_, name, category, 2, outline)
        d.join("gallery", id_)
