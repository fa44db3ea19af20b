"""The cells of a document as floors: their outlines, their use and their levels."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from crowdmodel.errors import LimitExceededError
from loaders.notes import Notes
from loaders.plans.geometry import polygons_in
from loaders.plans.guessing.categories import guessed_category
from loaders.plans.guessing.levels import guessed_level
from loaders.plans.indoorgml.gml import Face, text_of

MAX_LEVELS = 200

CELL_TAGS = frozenset(
    {"CellSpace", "NavigableSpace", "NonNavigableSpace", "GeneralSpace", "TransferSpace"}
    | {"TransitionSpace", "ConnectionSpace", "AnchorSpace"}
)

_STOREY = re.compile(
    r"""\b(?:storey|story|floor|level)\s*[=:]\s*["']?((?:(?![\s,]+\w+=)[^"':;]){1,40})""", re.I
)
_USE = re.compile(r"""\b(?:indoor|type|usage)\s*=\s*["']?([^"':;]{1,40})""", re.I)
_TRANSITION_FUNCTIONS = {"1000": "corridor", "1110": "elevator", "1120": "stairs"}
_VERTICAL_CLASS = "1010"
_HIGHEST_STEP = 0.3
_MOST_OF_IT = 0.8
_LEAST_STOREY = 0.6
"""As a share of the usual cell's height: floors that are closer than this are one level."""


@dataclass(eq=False)
class Cell:
    id: str
    kind: str
    """Its tag."""
    name: str | None
    codes: tuple[str, ...]
    category: str
    outline: BaseGeometry
    bottom: float
    top: float
    storey: float | None
    """As its description states it."""
    level: float = 0.0


def cell_of(element: Element, id_: str, faces: list[Face]) -> Cell:
    bottom = min(float(face[0][:, 2].min()) for face in faces)
    # The niches of windows are no floor. But stairs and ramps have little floor at their bottom.
    floor = _shadow([face for face in faces if face[0][:, 2].max() < bottom + _HIGHEST_STEP])
    whole = _shadow(faces)
    description, name = text_of(element, "description") or "", text_of(element, "name")
    stated_storey = _STOREY.search(description)
    words = [
        *_USE.findall(description),
        *(text_of(element, key) for key in ("function", "usage", "class")),
    ]
    codes = tuple(dict.fromkeys(filter(None, words)))
    return Cell(
        id=id_,
        kind=element.tag,
        name=name,
        codes=codes,
        category=guessed_category(*codes)
        or _by_code(element, name)
        or guessed_category(name)
        or "room",
        outline=floor if floor.area > _MOST_OF_IT * whole.area else whole,
        bottom=bottom,
        top=max(float(face[0][:, 2].max()) for face in faces),
        storey=guessed_level(stated_storey[1]) if stated_storey else None,
    )


def give_levels(cells: list[Cell], notes: Notes) -> None:
    """By the heights of their floors, under the numbers of their storeys where those agree."""
    rooms = [cell for cell in cells if cell.category in ("room", "corridor", "toilet")] or cells
    heights = _floor_heights(rooms)
    if len(heights) == 1:
        usual = _commonest(cells)
        if usual is None and all(cell.top == cell.bottom for cell in cells):
            notes.warn("cells have neither heights nor storeys, so everything is on level 0")
        elif len({cell.storey for cell in cells} - {None}) > 1:
            for cell in (cell for cell in cells if cell.storey is None):
                notes.warn(f"cells with no known storey, put on level {usual:g}", cell.id)
        for cell in cells:
            cell.level = (usual or 0.0) if cell.storey is None else cell.storey
        return
    groups: list[list[Cell]] = [[] for _ in heights]
    for cell in cells:
        groups[min(range(len(heights)), key=lambda at: abs(heights[at] - cell.bottom))].append(cell)
    numbers = [number for group in groups if (number := _commonest(group)) is not None]
    if len(numbers) < len(groups) or any(low >= high for low, high in pairwise(numbers)):
        ground = heights.index(min(heights, key=abs))
        numbers = [float(at - ground) for at in range(len(groups))]
        notes.inferred("levels, from the heights of the floors", *(f"{h:.1f} m" for h in heights))
    for number, group in zip(numbers, groups, strict=True):
        for cell in group:
            cell.level = number


def _shadow(faces: list[Face]) -> BaseGeometry:
    flat = [
        shapely.Polygon(shell[:, :2], [hole[:, :2] for hole in holes if len(hole) > 3])
        for shell, *holes in faces
        if len(shell) > 3
    ]
    valid = (shapely.make_valid(face) for face in flat if face.area > 1e-4)
    return shapely.union_all([part for face in valid for part in polygons_in(face)]).simplify(0.001)


def _by_code(element: Element, name: str | None) -> str | None:
    if element.tag != "TransitionSpace":
        return None
    by_class = "stairs" if text_of(element, "class") == _VERTICAL_CLASS else "corridor"
    by_function = _TRANSITION_FUNCTIONS.get(text_of(element, "function") or "")
    return guessed_category(name) or by_function or by_class


def _floor_heights(rooms: list[Cell]) -> list[float]:
    """The heights with the most floor are taken first, so that landings do not count."""
    # Halls may be several storeys high, and in a station they are most of the cells.
    usual = np.quantile([room.top - room.bottom for room in rooms], 0.25, method="lower")
    least = max(_LEAST_STOREY * float(usual), 1.5)
    areas: dict[float, float] = defaultdict(float)
    for room in rooms:
        areas[round(room.bottom, 1)] += room.outline.area
    heights: list[float] = []
    for height in sorted(areas, key=lambda height: (-areas[height], height)):
        if all(abs(height - other) >= least for other in heights):
            heights.append(height)
        if len(heights) > MAX_LEVELS:
            raise LimitExceededError(f"the cells lie on more than the limit of {MAX_LEVELS} levels")
    return sorted(heights)


def _commonest(cells: list[Cell]) -> float | None:
    storeys = Counter(cell.storey for cell in cells if cell.storey is not None)
    return max(sorted(storeys), key=storeys.__getitem__, default=None)
