"""Seeded venues of every kind of partition and door, with crowds."""

import random
from dataclasses import replace
from itertools import product

import shapely

from crowdmodel.venue.plan import CrowdType, Point
from tests.building import door, flows, head_counts, room, venue

SIZE = 20


def random_venue(seed, columns=4, rows=3, levels=2, entrances=2, queues=True):
    """A grid of rooms on each level, some with a pillar, joined by one stair."""
    draw = random.Random(seed)
    rooms, doors = [], []

    def join(one, other, x, y, level):
        sides = draw.sample([one, other], 2)
        interval = draw.choice([5, 10, 10, 15, 7])
        oneway = draw.random() < 0.15
        id = f"d{len(doors)}"
        doors.append(door(id, *sides, x, y, level, oneway=oneway, report_interval=interval))

    for level, column, row in product(range(levels), range(columns), range(rows)):
        id, x, y = f"{level}.{column}.{row}", column * SIZE, row * SIZE
        rooms.append(_random_room(draw, id, x, y, level, queues))
        for _ in range(draw.choice([0, 1, 1, 1, 2]) if column else 0):
            join(id, f"{level}.{column - 1}.{row}", x, y + draw.uniform(1, 19), level)
        for _ in range(draw.choice([0, 1, 1, 1, 2]) if row else 0):
            join(id, f"{level}.{column}.{row - 1}", x + draw.uniform(1, 19), y, level)
    if levels > 1:
        rooms.append(room("stairs", -5, 0, 5, 5, category="stairs", length_per_level=12))
        for level in range(levels):
            join("stairs", f"{level}.0.0", 0, 2, level)
    for column in range(entrances):
        join(None, f"0.{column}.0", column * SIZE + 3, 0, 0)
    return venue(*rooms, *doors)


def random_reports(plan, seed, most_flow=4, most_people=300):
    """Rows for `flows` and `head_counts`, over two minutes, with counters out of step."""
    draw = random.Random(seed)
    flow_rows = [
        (
            each.id,
            second,
            draw.uniform(0, most_flow),
            draw.randint(0, most_flow) * (not each.oneway),
        )
        for each in plan.doors
        for second in range(draw.randrange(5), 120, each.report_interval)
    ]
    count_rows = [
        (each.id, second, draw.choice([0, 3, draw.uniform(0, most_people)]))
        for each in plan.partitions
        for second in draw.sample(range(0, 120, 5), draw.choice([0, 1, 1, 2]))
    ]
    return flow_rows, count_rows


def random_batches(plan, seed, **options):
    flow_rows, count_rows = random_reports(plan, seed, **options)
    return flows(*flow_rows), head_counts(*count_rows)


def random_point(plan, draw):
    partition = draw.choice(plan.partitions)
    west, south, east, north = partition.outline.bounds
    while True:
        x, y = draw.uniform(west, east), draw.uniform(south, north)
        if shapely.contains_xy(partition.outline, x, y):
            return Point(x, y, partition.level)


def _random_room(draw, id, x, y, level, queues):
    plain = room(id, x, y, SIZE, SIZE, level, capacity=draw.choice([None, 150, 400]))
    kind = draw.random()
    if kind < 0.2 and queues:
        return replace(plain, crowd=CrowdType.QUEUE, length=draw.choice([None, 8, 45]))
    if kind > 0.7:
        pillar = shapely.box(x + 4, y + 6, x + draw.uniform(8, 17), y + draw.uniform(9, 17))
        return replace(plain, outline=plain.outline.difference(pillar))
    return plain
