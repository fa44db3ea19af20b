"""The steps from a sketch to a venue, in order: what is stated goes before what is inferred."""

from dataclasses import replace

from crowdmodel.errors import InvalidInputError
from crowdmodel.venue import Venue
from loaders.notes import NoteKind
from loaders.plans.assembly import adjacency
from loaders.plans.assembly.draft import Draft
from loaders.plans.assembly.exits import settle_exits
from loaders.plans.assembly.finishing import finished_venue
from loaders.plans.assembly.level_links import link_stacked
from loaders.plans.assembly.obstacles import Obstacles
from loaders.plans.assembly.openings import open_between_spaces, open_to_outside
from loaders.plans.assembly.outlines import floors
from loaders.plans.assembly.passages import follow_passages
from loaders.plans.assembly.paths import lay_paths
from loaders.plans.assembly.projecting import in_metres, projection_around
from loaders.plans.assembly.sketch import Sketch, label
from loaders.plans.reading import Reading


def assemble(sketch: Sketch, place: str, reading: Reading) -> Venue:
    reading = replace(reading, coordinates=sketch.coordinates or reading.coordinates)
    shapes = [*(space.outline for space in sketch.spaces), *(path.line for path in sketch.paths)]
    if not shapes:
        raise _nothing_to_walk_in(place, reading)
    projection = projection_around(shapes, place, reading)
    sketch = in_metres(sketch, projection, reading)
    obstacles = Obstacles(sketch)
    draft = Draft(floors(sketch, obstacles, reading.notes), reading.notes)

    loose = open_between_spaces(draft, sketch.openings)
    open_to_outside(draft, lay_paths(draft, sketch.paths, loose, obstacles))
    stated_links = follow_passages(draft, sketch.passages)
    settle_exits(draft, sketch.ground)
    if not sketch.joins_are_stated:
        adjacency.join_open_spaces(draft, obstacles)
    adjacency.open_doorless_connectors(draft, obstacles)
    link_stacked(draft, stated_links)
    if reading.infer_doors:
        adjacency.open_doorless_rooms(draft, obstacles)
    elif rooms := [label(each) for each in draft.drawn if adjacency.is_doorless_room(draft, each)]:
        reading.notes.warn("rooms with no door indoors; --infer-doors gives them one", *rooms)

    if not draft.spaces:
        raise _nothing_to_walk_in(place, reading)
    return finished_venue(
        draft, projection, reading, id=sketch.id, name=sketch.name, level_names=sketch.level_names
    )


def _nothing_to_walk_in(place: str, reading: Reading) -> InvalidInputError:
    skipped = [note for note in reading.notes if note.kind is NoteKind.SKIPPED]
    return InvalidInputError(
        f"{place} has no indoor spaces", [f"skipped {note.summary()}" for note in skipped]
    )
