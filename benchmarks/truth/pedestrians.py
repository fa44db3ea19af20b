"""People who walk, jostle and jam, simulated by JuPedSim's collision-free speed model."""

import hashlib
import math
import pickle
from collections import deque
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import jupedsim
import numpy as np
import shapely

from benchmarks.truth.crossings import CROSSING
from crowdmodel import Venue
from crowdmodel.arrays import Records
from crowdmodel.venue.venue import OUTSIDE

_STEP_SECONDS = 0.05
_STEPS_A_LOOK = 10
_WALL = 0.15
"""Half a wall's thickness, in metres."""
_PORCH = 3.0
"""Metres of ground before each door to the outside, where people appear and vanish."""
_LONGEST_SECONDS = 1800


class Pedestrian(NamedTuple):
    start: float
    speed: float
    doors: tuple[str, ...]
    """From a door to the outside to another."""
    across: float
    """Where in the first door's width the person enters, from -1 to 1."""


class Blockage(NamedTuple):
    door: str
    start: float
    end: float


def walked(
    venue: Venue, people: Sequence[Pedestrian], blockage: Blockage | None, cache: Path
) -> Records:
    """Their crossings. A simulation is kept in `cache`, under a digest of all that decides it."""
    inputs = (
        Path(__file__).read_bytes(),
        jupedsim.__version__,
        repr(venue.doors),
        people,
        blockage,
    )
    digest = hashlib.sha256(pickle.dumps((repr(inputs), shapely.to_wkb(venue.shapes).tolist())))
    path = cache / f"{digest.hexdigest()[:20]}.npy"
    if not path.exists():
        cache.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".part.npy")
        np.save(draft, _Simulation(venue, blockage).run(people))
        draft.replace(path)
    return np.load(path)


class _Simulation:
    def __init__(self, venue: Venue, blockage: Blockage | None) -> None:
        self.venue, self.blockage = venue, blockage
        self.normals = np.array([_normal(venue, door) for door in range(len(venue.doors))])
        openings = [
            self._strip(
                door, -_PORCH if sides[0] == OUTSIDE else -1, _PORCH if sides[1] == OUTSIDE else 1
            )
            for door, sides in enumerate(venue.door_sides)
        ]
        floors = shapely.buffer(venue.shapes, -_WALL, join_style="mitre")
        self.engine = jupedsim.Simulation(
            model=jupedsim.CollisionFreeSpeedModel(),
            geometry=shapely.union_all([*floors, *openings]),
            dt=_STEP_SECONDS,
        )
        self.journeys: dict[tuple[str, ...], tuple[int, int]] = {}
        self.people: dict[int, Pedestrian] = {}
        self.rooms: dict[int, int] = {}
        self.crossings: list[tuple[int, float, int, bool, bool]] = []

    def run(self, people: Sequence[Pedestrian]) -> Records:
        due = deque(sorted(people))
        while due or self.engine.agent_count():
            now = self.engine.elapsed_time()
            if now > _LONGEST_SECONDS:
                raise SystemExit("the simulated crowd is deadlocked; try another seed")
            ready = []
            while due and due[0].start <= now:
                ready.append(due.popleft())
            due.extendleft(reversed([person for person in ready if not self._enter(person)]))
            self.engine.iterate(_STEPS_A_LOOK)
            self._look(self.engine.elapsed_time())
        crossings = np.array(self.crossings, CROSSING)
        crossings["person"] -= crossings["person"].min()
        return crossings

    def _enter(self, person: Pedestrian) -> bool:
        """False while somebody else stands in the place."""
        door = self.venue.door_index(person.doors[0])
        outward = self.normals[door] * self._outside_sign(door)
        sideways = outward[::-1] * person.across * (self.venue.doors[door].width / 2 - 0.3)
        position = tuple(self.venue.door_points[door] + outward + sideways)
        if list(self.engine.agents_in_range(position, 0.5)):
            return False
        journey, stage = self._journey(person.doors)
        agent = self.engine.add_agent(
            jupedsim.CollisionFreeSpeedModelAgentParameters(
                position=position,
                desired_speed=person.speed,
                radius=0.17,
                journey_id=journey,
                stage_id=stage,
            )
        )
        self.people[agent], self.rooms[agent] = person, OUTSIDE
        return True

    def _journey(self, door_ids: tuple[str, ...]) -> tuple[int, int]:
        if door_ids not in self.journeys:
            *inner, last = (self.venue.door_index(id_) for id_ in door_ids[1:])
            stages = [
                self.engine.add_waypoint_stage(
                    tuple(self.venue.door_points[door]), max(1.5, self.venue.doors[door].width / 2)
                )
                for door in inner
            ]
            sign = self._outside_sign(last)
            stages.append(self.engine.add_exit_stage(self._strip(last, 1.5 * sign, _PORCH * sign)))
            journey = jupedsim.JourneyDescription(stages)
            for stage, following in pairwise(stages):
                transition = jupedsim.Transition.create_fixed_transition(following)
                journey.set_transition_for_stage(stage, transition)
            self.journeys[door_ids] = self.engine.add_journey(journey), stages[0]
        return self.journeys[door_ids]

    def _look(self, now: float) -> None:
        """Note who has changed rooms, and hold back those at a blocked door."""
        agents = list(self.engine.agents())
        positions = np.array([agent.position for agent in agents]).reshape(-1, 2)
        inside = shapely.contains_xy(self.venue.shapes[:, None], *positions.T)
        rooms = np.where(inside.any(axis=0), inside.argmax(axis=0), OUTSIDE)
        for agent, position, room in zip(agents, positions, rooms.tolist(), strict=True):
            if room != self.rooms[agent.id]:
                door = np.hypot(*(self.venue.door_points - position).T).argmin()
                backward = self.venue.door_sides[door, 0] == room
                when = now - _STEPS_A_LOOK * _STEP_SECONDS / 2
                self.crossings.append((agent.id, when, door, backward, False))
                self.rooms[agent.id] = room
            if self.blockage:
                held = self._is_held(self.blockage, now, room, position)
                agent.model.desired_speed = 0.0 if held else self.people[agent.id].speed

    def _is_held(self, blockage: Blockage, now: float, room: int, position: np.ndarray) -> bool:
        door = self.venue.door_index(blockage.door)
        return (
            blockage.start <= now < blockage.end
            and room == self.venue.door_sides[door, 0]
            and math.dist(position, self.venue.door_points[door]) < 1.2
        )

    def _outside_sign(self, door: int) -> int:
        return 1 if self.venue.door_sides[door, 1] == OUTSIDE else -1

    def _strip(self, door: int, start: float, end: float) -> shapely.Polygon:
        """As wide as the door, between two distances past it in its forward direction."""
        ends = self.venue.door_points[door] + np.outer((start, end), self.normals[door])
        return shapely.LineString(ends).buffer(self.venue.doors[door].width / 2, cap_style="flat")


def _normal(venue: Venue, door: int) -> tuple[int, int]:
    """The door's forward direction. Its wall runs along one of the axes."""
    near, far = venue.door_sides[door]
    side, sign = (near, -1) if far == OUTSIDE else (far, 1)
    x, y = venue.door_points[door]
    return next(
        (dx, dy)
        for dx, dy in ((1, 0), (-1, 0), (0, 1), (0, -1))
        if shapely.contains_xy(venue.shapes[side], x + sign * dx * 0.1, y + sign * dy * 0.1)
    )
