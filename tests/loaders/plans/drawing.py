"""Small plans drawn in metres and saved in degrees, and short ways to ask what came of them."""

import json

import numpy as np
import shapely
from shapely.geometry import mapping

from crowdmodel.crowd import Crowd
from crowdmodel.populations.tally import Tally
from crowdmodel.routing import PartitionId, Preferences, Router, Trip, Walker
from crowdmodel.venue.projection import TangentPlane
from loaders.plans.formats import read_plan
from loaders.plans.reading import Reading

PLANE = TangentPlane(10.0, 55.0)
MONDAY_NOON = 1_772_452_800_000

box = shapely.box


def line(*points):
    return shapely.LineString(points)


def degrees(x, y):
    return PLANE.from_metres(np.array([[x, y]], dtype=float))[0].round(9).tolist()


def geometry(shape):
    return shape and mapping(shapely.transform(shape, lambda xy: PLANE.from_metres(xy).round(9)))


def save_features(path, features, **members):
    collection = {"type": "FeatureCollection", "features": features, **members}
    path.write_text(json.dumps(collection, ensure_ascii=False), encoding="utf-8")
    return path


class Loaded:
    def __init__(self, path, **options):
        reading = Reading(**options)
        self.venue, plan_format = read_plan(path, reading)
        self.format = plan_format.name
        self.notes, self.skipped_openings = list(reading.notes), reading.skipped_openings
        self.partitions = {each.id: each for each in self.venue.partitions}
        self.doors = {each.id: each for each in self.venue.doors}

    def noted(self, words):
        """The subjects of the notes with these words, or None if there is no such note."""
        found = [note for note in self.notes if words in f"{note.kind.value} {note.message}"]
        return sorted(each for note in found for each in note.subjects) if found else None

    def sides(self, door):
        return self.doors[door].from_side, self.doors[door].to_side

    def route(self, start, end, **walker):
        preferences = Preferences(walker=Walker(**walker))
        trip = Trip(PartitionId(start), PartitionId(end), preferences=preferences)
        return Router(self.venue).route(empty_crowd(self.venue), trip, MONDAY_NOON)

    def way(self, start, end, **walker):
        """Such as `hall → stairs → gallery`, or None if there is no route."""
        legs = getattr(self.route(start, end, **walker), "legs", None)
        return legs and " → ".join(self.venue.partition_ids[leg.partition] for leg in legs)


def empty_crowd(venue):
    return Crowd(Tally.empty(venue))
