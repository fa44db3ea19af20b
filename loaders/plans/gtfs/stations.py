"""Picks one station's stops and pathways out of a feed."""

from collections import defaultdict
from dataclasses import dataclass

from crowdmodel.errors import InvalidInputError
from loaders.notes import Notes, printable
from loaders.plans.gtfs.feed import Feed, FeedStop, Location, Mode, Pathway

_MOST_STRAIGHT_WALKS = 2500


@dataclass(frozen=True)
class Station:
    hub: FeedStop | None
    """Its own row in stops.txt. A small feed may have none."""
    stops: dict[str, FeedStop]
    pathways: list[Pathway]


def choose_station(feed: Feed, wanted: str | None, place: str, notes: Notes) -> Station:
    ends = {end for pathway in feed.pathways for end in (pathway.start, pathway.end)}
    hubs = {hub.id: hub for end in sorted(ends) if (hub := _hub_of(end, feed))}
    hub = _chosen(hubs, wanted, feed, place) if hubs or wanted else None
    own = [stop for stop in feed.stops.values() if hub and _hub_of(stop.id, feed) is hub]
    pathways = (_pathways_of(hub, feed) or _straight_walks(own, notes)) if hub else feed.pathways
    if not pathways:
        raise InvalidInputError(f"{place} has no pathways" + (f" in {hub.id!r}" if hub else ""))

    used = {end for pathway in pathways for end in (pathway.start, pathway.end)}
    used |= {stop.parent or "" for stop in own if stop.id in used and _is_boarding_area(stop, feed)}
    stops = {id_: stop for id_, stop in feed.stops.items() if id_ in used}
    faults = [fault for stop in (hub, *stops.values()) if stop for fault in stop.faults]
    faults += [fault for pathway in pathways for fault in pathway.faults]
    if faults:
        raise InvalidInputError(f"{place} has faulty rows", list(dict.fromkeys(faults)))
    for stop in own:
        if stop.id not in used and stop is not hub:
            notes.skipped("stops that no pathway leads to", f"{stop.name} ({stop.id})")
    return Station(hub, stops, pathways)


def _chosen(hubs: dict[str, FeedStop], wanted: str | None, feed: Feed, place: str) -> FeedStop:
    """By its id, or else by its name or the id of one of its stops."""
    if wanted is None:
        found, problem = list(hubs.values()), f"{place} has pathways in {len(hubs):,} stations"
    elif hub := _hub_of(wanted, feed):
        return hub
    else:
        found = [
            hub
            for hub in hubs.values()
            if wanted.casefold() in (hub.id.casefold(), (hub.name or "").casefold())
        ]
        problem = (
            f"{place} has {'more than one' if found else 'no'} station {wanted!r} with pathways"
        )
    if len(found) == 1:
        return found[0]
    listed = sorted(found or hubs.values(), key=lambda hub: (hub.name or "", hub.id))
    width = max((len(hub.id) for hub in listed), default=0)
    lines = [printable(f"{hub.id:{width}}  {hub.name or ''}") for hub in listed]
    raise InvalidInputError("\n  ".join([f"{problem}; choose one with --station ID:", *lines]))


def _hub_of(stop_id: str, feed: Feed) -> FeedStop | None:
    """A boarding area belongs to a platform, which belongs to a station."""
    stop = feed.stops.get(stop_id)
    for _ in range(2):
        if stop and stop.location is not Location.STATION:
            stop = feed.stops.get(stop.parent or "")
    return stop if stop and stop.location is Location.STATION else None


def _is_boarding_area(stop: FeedStop, feed: Feed) -> bool:
    parent = feed.stops.get(stop.parent or "")
    return parent is not None and parent.location is Location.PLATFORM


def _straight_walks(stops: list[FeedStop], notes: Notes) -> list[Pathway]:
    """For a station that the feed's pathways leave out altogether."""
    entrances, platforms = (
        [stop.id for stop in stops if stop.location is location]
        for location in (Location.ENTRANCE, Location.PLATFORM)
    )
    if len(entrances) * len(platforms) > _MOST_STRAIGHT_WALKS:
        return []
    notes.warn("the station has no pathways; each entrance is joined straight to each platform")
    return [
        Pathway(id=f"{a}~{b}", start=a, end=b, mode=Mode.WALKWAY, oneway=False, inferred=True)
        for a in entrances
        for b in platforms
    ]


def _pathways_of(hub: FeedStop, feed: Feed) -> list[Pathway]:
    """With those that go on through stops of no station, up to the first stop of another."""
    at = defaultdict(list)
    for pathway in feed.pathways:
        at[pathway.start].append(pathway)
        at[pathway.end].append(pathway)
    waiting = [end for end in at if _hub_of(end, feed) is hub]
    seen, found = set(waiting), set()
    while waiting:
        for pathway in at[waiting.pop()]:
            found.add(pathway.id)
            for end in {pathway.start, pathway.end} - seen:
                seen.add(end)
                if _hub_of(end, feed) is None:
                    waiting.append(end)
    return [pathway for pathway in feed.pathways if pathway.id in found]
