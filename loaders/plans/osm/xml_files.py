"""OSM XML, as editors and Overpass write it.

Osmium would drop the geometry that Overpass puts inside a relation, and keep what JOSM deleted.
"""

import math
from xml.parsers import expat

from crowdmodel.errors import InvalidInputError, LimitExceededError
from loaders.files.archives import Member
from loaders.files.json_files import MAX_NESTING
from loaders.files.xml_files import declared_encoding
from loaders.plans.osm.elements import Extract, OsmLine, Position
from loaders.plans.reading import Reading


def read_xml(file: Member, reading: Reading) -> Extract:
    text = reading.text(file, declared_encoding(file))
    document = _Document(file.place)
    document.parse(text)
    if remark := "".join(document.remark).strip():
        reading.notes.warn("Overpass left a remark, so the file may be cut short", remark[:200])
    return document.extract


class _Document:
    def __init__(self, place: str) -> None:
        self.extract = Extract()
        self.remark: list[str] = []
        self._place = place
        self._open: list[str] = []
        self._id: str | None = None
        self._tags: dict[str, str] = {}
        self._lines: list[OsmLine] = []
        self._skipped_lines = 0
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text
        self._parser.EntityDeclHandler = self._refuse_entity

    def parse(self, text: str) -> None:
        body = text.lstrip()
        self._skipped_lines = text.count("\n", 0, len(text) - len(body))
        try:
            self._parser.Parse(body, True)
        except expat.ExpatError as error:
            raise self._fault(f"broken XML ({expat.ErrorString(error.code)})") from None

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._open.append(name)
        if len(self._open) > MAX_NESTING:
            raise LimitExceededError(
                f"{self._place} is nested deeper than the limit of {MAX_NESTING} levels"
            )
        if len(self._open) == 1 and name != "osm":
            raise self._fault(f"OpenStreetMap XML starts with <osm>, not <{name[:50]}>")
        try:
            self._read(name, attributes)
        except KeyError as error:
            raise self._fault(f"<{name}> has no {error}") from None

    def _read(self, name: str, attributes: dict[str, str]) -> None:
        if name in ("node", "way", "relation"):
            is_gone = attributes.get("action") == "delete" or attributes.get("visible") == "false"
            self._id = None if is_gone else attributes["id"]
            self._tags, self._lines = {}, [OsmLine(attributes["id"])] if name == "way" else []
            if name == "node" and self._id and "lat" in attributes:
                self.extract.nodes[self._id] = self._position(attributes)
        elif name == "tag":
            self._tags[attributes["k"]] = attributes["v"]
        elif name == "member" and attributes["type"] == "way":
            self._lines.append(OsmLine(attributes["ref"]))
        elif name == "nd" and self._lines:
            self._lines[-1].nodes.append(attributes.get("ref", ""))
            if "lat" in attributes:
                self._lines[-1].positions.append(self._position(attributes))

    def _end(self, name: str) -> None:
        self._open.pop()
        if self._id is None or name not in ("node", "way", "relation"):
            return
        if name == "relation":
            self.extract.relations[self._id] = self._lines
        elif name == "way":
            self.extract.add_way(self._lines[0] if self._lines else OsmLine(self._id))
        self.extract.tag(name, self._id, self._tags)
        self._id = None

    def _text(self, text: str) -> None:
        if self._open[-1:] == ["remark"]:
            self.remark.append(text)

    def _position(self, attributes: dict[str, str]) -> Position:
        try:
            position = float(attributes["lon"]), float(attributes["lat"])
        except ValueError:
            position = math.nan, math.nan
        if not (abs(position[0]) <= 180 and abs(position[1]) <= 90):
            raise self._fault("lon and lat must be degrees, such as 2.3592")
        return position

    def _refuse_entity(self, *_: object) -> None:
        raise self._fault("XML entities are refused, since they can expand without limit")

    def _fault(self, cause: str) -> InvalidInputError:
        line = self._parser.CurrentLineNumber + self._skipped_lines
        return InvalidInputError(f"{self._place}, line {line}: {cause}")
