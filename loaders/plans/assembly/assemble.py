"""The steps from a sketch to a venue, in order: what is stated goes before what is inferred."""

from dataclasses import replace

from crowdmodel.errors import InvalidInputError
from crowdmodel.venue import Venue
from loaders.notes import NoteKind
from loaders.plans.assembly import adjacency, guessed_doors
from loaders.plans.assembly.draft import TOLERANCE, Draft, SpaceIndex
from loaders.plans.assembly.exits import settle_exits
from loaders.plans.assembly.finishing import finished_venue
from loaders.plans.assembly.level_links import link_stacked
from loaders.plans.assembly.level_outlines import floor_between_rooms
from loaders.plans.assembly.obstacles import Obstacles
from loaders.plans.assembly.openings import open_between_spaces, open_one_sided
from loaders.plans.assembly.outlines import floors, valid_spaces
from loaders.plans.assembly.passages import follow_passages
from loaders.plans.assembly.paths.junctions import lay_paths
from loaders.plans.assembly.projecting import in_metres, projection_around
from loaders.plans.assembly.sketch import Sketch
from loaders.plans.reading import Reading


def assemble(sketch: Sketch, place: str, reading: Reading) -> Venue:
    reading = replace(reading, coordinates=sketch.coordinates or reading.coordinates)
    shapes = [*(space.outline for space in sketch.spaces), *(path.line for path in sketch.paths)]
    if not shapes:
        raise _nothing_to_walk_in(place, reading)
    projection = projection_around(shapes, place, reading)
    sketch = in_metres(sketch, projection, reading)
    if reading.ground is not None:
        sketch.ground = reading.ground
    obstacles = Obstacles(sketch)
    draft = _floor_plan(sketch, obstacles, reading)

    loose = open_between_spaces(draft, sketch)
    open_one_sided(draft, lay_paths(draft, sketch.paths, loose, obstacles))
    stated_links = follow_passages(draft, sketch.passages)
    settle_exits(draft, sketch)
    if not sketch.joins_are_stated:
        adjacency.join_open_spaces(draft, obstacles)
    adjacency.open_doorless_connectors(draft, obstacles, may_guess=reading.infer_doors)
    link_stacked(draft, stated_links, sketch.paths)
    if reading.infer_doors:
        guessed_doors.open_doorless_rooms(draft, obstacles)
        guessed_doors.open_closed_groups(draft, obstacles)
    else:
        guessed_doors.warn_of_doorless_rooms(draft)

    if not draft.spaces:
        raise _nothing_to_walk_in(place, reading)
    return finished_venue(
        draft,
        projection,
        reading,
        sketch.points,
        id=sketch.id,
        name=sketch.name,
        names=sketch.names,
        level_names=sketch.level_names,
        level_names_by_language=sketch.level_names_by_language,
    )


def _floor_plan(sketch: Sketch, obstacles: Obstacles, reading: Reading) -> Draft:
    notes, spaces = reading.notes, valid_spaces(sketch.spaces, reading.notes)
    index = SpaceIndex(spaces)
    index.refuse_heaps()
    if reading.fill_floors is not False:
        always = bool(reading.fill_floors)
        spaces += floor_between_rooms(
            sketch, index, notes, may_guess=reading.infer_doors, always=always
        )
    drawn = floors(spaces, sketch.lift_stops, index, obstacles, notes)
    return Draft(drawn, notes, reading.tolerance or TOLERANCE)


def _nothing_to_walk_in(place: str, reading: Reading) -> InvalidInputError:
    skipped = [note for note in reading.notes if note.kind is NoteKind.SKIPPED]
    return InvalidInputError(
        f"{place} has no indoor spaces", [f"skipped {note.summary()}" for note in skipped]
    )
