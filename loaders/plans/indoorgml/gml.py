"""The elements of a GML document by id, and the coordinates that they hold."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.errors import InvalidInputError, LimitExceededError
from loaders.files.xml_files import MAX_ELEMENTS

_FACES = frozenset({"Polygon", "PolygonPatch", "Triangle", "Rectangle"})
_LINES = frozenset({"LineString", "Curve", "Point"})
_POSITIONS = frozenset({"pos", "posList", "coordinates"})
_RELATIONS = frozenset(
    {"duality", "connects", "partialboundedBy", "boundedBy", "externalReference"}
)

Face = list[Floats]
"""Its outer ring and then its holes, or else just a line. Each is (points, 3)."""


class Document:
    def __init__(self, root: Element, place: str) -> None:
        self.root, self.place = root, place
        self._by_id = {id_: each for each in root.iter() if (id_ := each.get("id"))}
        self.system = next(filter(None, (each.get("srsName") for each in root.iter())), None)
        # References may lead to one shape again and again.
        self._allowance = 2 * MAX_ELEMENTS

    def related(self, element: Element, relation: str) -> list[Element]:
        """What a property holds or refers to. References to other files are not followed."""
        targets = (next(iter(each), self._referred(each)) for each in element.findall(relation))
        return [target for target in targets if target is not None]

    def faces(self, feature: Element) -> list[Face]:
        is_flat = (
            feature.find(".//Geometry2D") is not None or feature.find(".//geometry2D") is not None
        )
        faces = []
        for shape, dimension in self._shapes(feature, 2 if is_flat else None):
            rings = [shape] if shape.tag in _LINES else list(shape.iter("LinearRing")) or [shape]
            face = [self._points(ring, dimension, feature) for ring in rings]
            faces += [face] if all(map(len, face)) else []
        return faces

    def _referred(self, element: Element) -> Element | None:
        return self._by_id.get(element.get("href", "").strip().removeprefix("#"))

    def _shapes(
        self, feature: Element, dimension: int | None
    ) -> Iterator[tuple[Element, int | None]]:
        waiting, seen = [(feature, dimension)], {feature}
        while waiting:
            element, dimension = waiting.pop()
            self._spend(1)
            dimension = _dimension(element) or dimension
            if element.tag in _FACES or element.tag in _LINES:
                yield element, dimension
            elif element.tag not in _RELATIONS:
                referred = self._referred(element)
                for child in element if referred is None else [referred]:
                    if child not in seen:
                        seen.add(child)
                        waiting.append((child, dimension))

    def _points(self, ring: Element, dimension: int | None, feature: Element) -> Floats:
        parts = [np.empty((0, 3))]
        for element in ring.iter():
            words = (
                (element.text or "").replace(",", " ").split() if element.tag in _POSITIONS else []
            )
            self._spend(1 + len(words) // 3)
            if words:
                size = _size(element, words, _dimension(element) or dimension)
                try:
                    points = np.array(words, dtype=float).reshape(-1, size)
                except ValueError:
                    points = np.full((1, 3), np.nan)
                if points.shape[1] not in (2, 3) or not np.abs(points).max() < 1e12:
                    raise InvalidInputError(
                        f"{self.place}: {feature.get('id')!r} has coordinates that are no "
                        f"positions: {' '.join(words[:6])[:80]!r}"
                    )
                parts.append(np.pad(points, ((0, 0), (0, 3 - points.shape[1]))))
        return np.concatenate(parts)

    def _spend(self, amount: int) -> None:
        self._allowance -= amount
        if self._allowance < 0:
            raise LimitExceededError(
                f"{self.place} has more geometry than the limit of {2 * MAX_ELEMENTS:,} points"
            )


def text_of(element: Element, child: str) -> str | None:
    return (element.findtext(child) or "").strip() or None


def _dimension(element: Element) -> int | None:
    return {"2": 2, "3": 3}.get(element.get("srsDimension", "").strip())


def _size(element: Element, words: list[str], dimension: int | None) -> int:
    """How many numbers make a position."""
    if element.tag == "pos":
        return len(words)
    if element.tag == "coordinates":
        return (element.text or "").split()[0].count(",") + 1
    # A ring ends where it began. That outweighs the element: a `Geometry2D` often has heights.
    sizes = (size for size in (2, 3) if len(words) >= 4 * size and not len(words) % size)
    closing = [size for size in sizes if words[:size] == words[-size:]]
    if len(closing) == 1 or (closing and len(set(words[2::3])) == 1):
        return closing[-1]
    return dimension or (2 if len(words) % 3 else 3)
