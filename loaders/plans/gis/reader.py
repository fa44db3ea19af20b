"""Reads a set of GIS layers as a sketch."""

from dataclasses import replace

from crowdmodel.errors import InvalidInputError
from loaders.files.archives import Member
from loaders.notes import printable
from loaders.plans.assembly.sketch import Sketch
from loaders.plans.gis import mlit
from loaders.plans.gis.columns import Columns
from loaders.plans.gis.imdf_layers import as_archive, imdf_layers
from loaders.plans.gis.levels import Levels
from loaders.plans.gis.placing import Placement
from loaders.plans.gis.roles import FLOORS, ROOMS, roles_of
from loaders.plans.gis.sketching import LayerSketcher
from loaders.plans.gis.sources import layers_in
from loaders.plans.imdf.reader import sketch_of
from loaders.plans.reading import Reading, id_from_file_name


def read_gis(files: list[Member], place: str, reading: Reading) -> Sketch:
    section, notes = reading.mapping.section("gis"), reading.notes
    layers = layers_in(files, place, reading)
    if not section.texts(ROOMS) and (typed := imdf_layers(layers)):
        notes.inferred("the layers are IMDF's, and are read as that")
        placement = Placement(typed["unit"], section, reading)
        sketch = sketch_of(as_archive(typed, placement, reading), place, reading)
        return replace(sketch, coordinates=placement.coordinates)

    roles = roles_of(layers, section, notes)
    if not any(layer.has_polygons for layer in roles[ROOMS]):
        raise InvalidInputError(
            f"{place} has no layer of room polygons; if one of these is, name it as `rooms` "
            "under [gis] in a mapping file",
            [printable(layer.name) for layer in layers],
        )
    used = [layer for members in roles.values() for layer in members]
    columns = Columns(section.table("columns"), used, notes)
    levels = Levels(roles[FLOORS], roles[ROOMS], columns, section, notes, place)
    placement = Placement(roles[ROOMS], section, reading)
    sketch = Sketch(id=id_from_file_name(place), coordinates=placement.coordinates)
    LayerSketcher(sketch, columns, levels, placement, reading).add(roles)
    levels.refuse_unknown()
    sketch.level_names = levels.names()
    if any(map(mlit.is_mlit, roles[ROOMS])):
        notes.inferred("the categories are the codes of Japan's indoor maps (MLIT)")
        mlit.put_on_the_street(sketch)
    return sketch
