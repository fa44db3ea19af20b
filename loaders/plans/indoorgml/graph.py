"""Which cells the document joins, and what it says of the way between them."""

from collections import defaultdict
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from loaders.notes import Notes
from loaders.plans.indoorgml.cells import CELL_TAGS
from loaders.plans.indoorgml.gml import Document, text_of

_DOOR_BOUNDARIES = frozenset(
    {"NavigableBoundary", "TransferBoundary", "ConnectionBoundary", "AnchorBoundary"}
)
_NOT_OF_THE_BUILDING = frozenset({"SENSOR", "LOGICAL", "TAGS"})


@dataclass(frozen=True)
class Link:
    """It is passable both ways: documents store one direction or both, as they please."""

    id: str
    cells: tuple[Element, ...]
    """Two, or one if it leads outside."""
    boundary: Element | None
    transition: Element | None


class CellGraph:
    def __init__(self, document: Document, notes: Notes) -> None:
        self._document, self._notes = document, notes
        root, related = document.root, document.related
        every_cell = [each for each in root.iter() if each.tag in CELL_TAGS]
        self._cell_of = {cell: cell for cell in every_cell}
        self._cell_of |= {state: cell for cell in every_cell for state in related(cell, "duality")}
        self._ends: dict[Element, list[Element]] = defaultdict(list)
        for state in root.iter("State"):
            for cell in related(state, "duality"):
                self._cell_of[state] = cell
            for transition in related(state, "connects"):
                self._ends[transition].append(state)

        self._foreign: set[Element | None] = set()
        for layer in root.iter("SpaceLayer"):
            if (text_of(layer, "class") or "").upper() in _NOT_OF_THE_BUILDING:
                notes.skipped("layers that are not of the building's rooms", layer.get("id", "?"))
                self._foreign |= {*layer.iter(), *map(self._cell_of.get, layer.iter("State"))}
        self.cells = [cell for cell in every_cell if cell not in self._foreign]
        self._bounded: dict[Element, list[Element]] = defaultdict(list)
        for cell in self.cells:
            for boundary in related(cell, "partialboundedBy"):
                self._bounded[boundary].append(cell)

    def links(self) -> list[Link]:
        related, root = self._document.related, self._document.root
        boundaries = [each for each in root.iter() if each.tag.endswith("Boundary")]
        boundary_of = {way: each for each in boundaries for way in related(each, "duality")}
        doors = defaultdict(list)
        for boundary in (each for each in boundaries if each.tag in _DOOR_BOUNDARIES):
            doors[frozenset(self._bounded[boundary])].append(boundary)

        links = []
        for number, way in enumerate(root.iter("Transition"), 1):
            id_, ends = (
                way.get("id", f"transition-{number}"),
                related(way, "connects") or self._ends[way],
            )
            cells = tuple(dict.fromkeys(self._cell_of[end] for end in ends if end in self._cell_of))
            if way in self._foreign:
                continue
            # A state with no cell stands for the outside. Two in one cell only divide it.
            if len(ends) != 2 or not cells:
                self._notes.skipped("transitions that do not join two cells", id_)
            elif len(cells) == 2 or not all(end in self._cell_of for end in ends):
                stated = [*related(way, "duality"), boundary_of.get(way), *doors[frozenset(cells)]]
                links.append(
                    Link(id_, cells, next((b for b in stated if b is not None), None), way)
                )
        used = {link.boundary for link in links}
        return links + [
            Link(door.get("id", "boundary"), tuple(self._bounded[door]), door, None)
            for cells, between in doors.items()
            for door in between
            if door not in used and len(cells) in (1, 2)
        ]
