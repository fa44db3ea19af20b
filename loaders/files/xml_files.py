"""XML as a tree, within limits. Nothing that it refers to is fetched."""

import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from crowdmodel.errors import InvalidInputError, LimitExceededError
from loaders.files.archives import Member
from loaders.files.json_files import MAX_NESTING

MAX_ELEMENTS = 3_000_000

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!utf-?(?:8|16))([\w-]+)""", re.I)


def declared_encoding(file: Member) -> str | None:
    """Unless it is Unicode, which the bytes tell more surely."""
    declared = _DECLARED_ENCODING.match(file.head(200))
    return declared[1].decode() if declared else None


def parse_xml(text: str, place: str) -> Element:
    """Tags and attributes lose their prefixes: `gml:id` is `id`."""
    body, builder, parser = text.lstrip(), TreeBuilder(), expat.ParserCreate()
    depth = count = 0

    def fault(cause: str) -> InvalidInputError:
        line = parser.CurrentLineNumber + text.count("\n", 0, len(text) - len(body))
        return InvalidInputError(f"{place}, line {line}: {cause}")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        if depth > MAX_NESTING:
            raise LimitExceededError(
                f"{place} is nested deeper than the limit of {MAX_NESTING} levels"
            )
        if count > MAX_ELEMENTS:
            raise LimitExceededError(
                f"{place} has more than the limit of {MAX_ELEMENTS:,} elements"
            )
        builder.start(_local(tag), {_local(name): value for name, value in attributes.items()})

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(_local(tag))

    def refuse_entity(*_: object) -> None:
        raise fault("XML entities are refused, since they can expand without limit")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, refuse_entity
    # Defaults for attributes would be copied into every element.
    parser.buffer_text = parser.specified_attributes = True
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        raise fault(f"broken XML ({expat.ErrorString(error.code)})") from None
    return builder.close()


def _local(name: str) -> str:
    return name.rpartition(":")[2]
