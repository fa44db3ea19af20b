"""Reads an IndoorGML document as a sketch."""

import re
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from crowdmodel.errors import InvalidInputError
from crowdmodel.venue.plan import Coordinates
from loaders.files.archives import Member
from loaders.files.text import opening_text
from loaders.files.xml_files import declared_encoding, parse_xml
from loaders.plans.assembly.sketch import WITHOUT_WALLS, Barrier, Sketch, Space
from loaders.plans.indoorgml.cells import Cell, cell_of, give_levels
from loaders.plans.indoorgml.doors import CellLink, add_ways, fold_door_cells
from loaders.plans.indoorgml.frame import Frame
from loaders.plans.indoorgml.gml import Document, text_of
from loaders.plans.indoorgml.graph import CellGraph, Link
from loaders.plans.mapping.categories import mapped_category
from loaders.plans.reading import Reading, id_from_file_name
from loaders.plans.walls.doorways import axes_of

_SIGN = re.compile(r"<([\w.-]+:)?(IndoorFeatures|MultiLayeredGraph)\b")
_VERSION_2 = re.compile(r"opengis\.net/indoorgml/2")


def is_indoorgml(file: Member) -> bool:
    text = opening_text(file)
    return text.startswith("<") and bool(_SIGN.search(text))


def read_indoorgml(files: list[Member], _: str, reading: Reading) -> Sketch:
    file, notes = files[0], reading.notes
    if _VERSION_2.search(opening_text(file)):
        raise InvalidInputError(f"{file.place} is IndoorGML 2; only version 1 is read")
    root = parse_xml(reading.text(file, declared_encoding(file)), file.place)
    document = Document(root, file.place)
    graph = CellGraph(document, notes)
    shaped = {cell: faces for cell in graph.cells if (faces := document.faces(cell))}
    if not shaped:
        raise InvalidInputError(f"{file.place} has no cells with a shape, so there are no rooms")
    frame = Frame(document, list(shaped.values()), reading.mapping.section("indoorgml"), reading)

    cells: dict[Element, Cell] = {}
    for number, element in enumerate(reading.tracked(graph.cells, "cells"), 1):
        id_ = element.get("id") or f"cell-{number}"
        faces = [[frame.in_metres(ring) for ring in face] for face in shaped.get(element, ())]
        if faces and (cell := cell_of(element, id_, faces)).outline.area:
            mapped = mapped_category(reading.mapping, cell.id, cell.name, *cell.codes)
            cells[element] = replace(cell, category=mapped or cell.category)
        else:
            notes.skipped("cells with no floor", id_)
    if not cells:
        raise InvalidInputError(f"{file.place} has no cells with a floor, so there are no rooms")
    solids = [cell for cell in cells.values() if cell.kind == "NonNavigableSpace"]
    cells = {element: cell for element, cell in cells.items() if cell.kind != "NonNavigableSpace"}

    ways = []
    for link in graph.links():
        if all(each in cells for each in link.cells):
            ways.append(_way(link, cells, document, frame))
        else:
            notes.skipped("transitions to cells that cannot be walked in", link.id)
    if not ways:
        notes.warn("there are no transitions, so only corridors that touch are joined")
    rooms, ways = fold_door_cells(list(cells.values()), ways, notes)
    if rooms:
        give_levels(rooms + solids, notes)

    sketch = Sketch(
        id=id_from_file_name(file.place),
        name=text_of(root, "name"),
        coordinates=Coordinates.LOCAL,
        joins_are_stated=bool(ways),
        spaces=list(map(_space, rooms)),
        barriers=[Barrier(solid.outline, solid.level) for solid in solids],
    )
    add_ways(sketch, ways, notes)
    return frame.placed(sketch)


def _way(link: Link, cells: dict[Element, Cell], document: Document, frame: Frame) -> CellLink:
    def points(element: Element | None) -> list[list[float]]:
        faces = [] if element is None else document.faces(element)
        return (
            frame.in_metres(np.concatenate([f[0] for f in faces]))[:, :2].tolist() if faces else []
        )

    doorway: BaseGeometry | None = None
    if corners := points(link.boundary):
        doorway = next(iter(axes_of(shapely.MultiPoint(corners))), None)
    line = points(link.transition)
    return CellLink(
        id=link.boundary.get("id", link.id) if doorway and link.boundary is not None else link.id,
        cells=tuple(cells[each] for each in link.cells),
        doorway=doorway,
        hint=shapely.LineString(line) if len(line) > 1 else None,
        is_entrance=link.boundary is not None and link.boundary.tag == "AnchorBoundary",
    )


def _space(cell: Cell) -> Space:
    return Space(
        id=cell.id,
        level=cell.level,
        outline=cell.outline,  # type: ignore[arg-type]
        name=cell.name,
        category=cell.category,
        walled=cell.category not in WITHOUT_WALLS,
        codes=cell.codes,
    )
