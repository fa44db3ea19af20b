"""Operations made from the schema itself, so that a new field is tested without being listed."""

from graphql import get_named_type, is_leaf_type, is_required_argument, is_union_type

from graphql_api.schema import build_schema
from tests.graphql_api.station import stamp

SCHEMA = build_schema()
_DEPTH = 4

STATION_ARGUMENTS = {
    "venue": '"v"',
    "venue.id": '"v"',
    "partition.id": '"hall"',
    "door.id": '"front"',
    "partition": '"lobby"',
    "door": '"front"',
    "ordinal": "0",
    "from": '{partition: "lobby"}',
    "to": '{partition: "gallery"}',
    "origins": '[{door: "front"}]',
    "destinations": '[{partition: "hall"}, {point: {x: -9, y: 0, level: 0}}]',
    "routeToNearest.category": '"cafe"',
    "routeProgress.route": '"of-an-older-plan.e30="',
    "position": "{x: 5, y: 5, level: 0}",
    "point": "{x: 15, y: 13, level: 0}",
    "pointOfInterest.id": '"desk"',
    "search.text": '"s"',
    "latest": f'"{stamp(600)}"',
}
"""Enough to ask every field about the station `v`."""


def operation(kind, name, values):
    """Asks one root field for everything below it.

    `values` has the arguments to give, as text, by `argument` or by `field.argument`.
    """
    field = getattr(SCHEMA, f"{kind}_type").fields[name]
    fragments = {}
    root = _field(name, field, values, _DEPTH, fragments)
    return " ".join([f"{kind} {{ {root} }}", *fragments.values()])


def _field(name, field, values, depth, fragments):
    given = [
        f"{key}: {values.get(f'{name}.{key}') or values[key]}"
        for key, argument in field.args.items()
        if is_required_argument(argument) or f"{name}.{key}" in values
    ]
    call = f"{name}({', '.join(given)})" if given else name
    type_ = get_named_type(field.type)
    if is_leaf_type(type_):
        return call
    members = type_.types if is_union_type(type_) else [type_]
    spreads = (_spread(each, values, depth, fragments) for each in members)
    return f"{call} {{ {' '.join(spreads)} }}"


def _spread(type_, values, depth, fragments):
    """Each type is written once for each depth, to stay within the limit on a document."""
    # Places lead to each other without end, so one below another shows only its own figures.
    if type_.name in ("Partition", "Door", "PointOfInterest"):
        depth = min(depth, 1)
    fragment = f"{type_.name}{depth}"
    if fragment not in fragments:
        fields = [
            _field(name, field, values, depth - 1, fragments)
            for name, field in type_.fields.items()
            if depth or is_leaf_type(get_named_type(field.type))
        ]
        selection = " ".join(["__typename", *fields])
        fragments[fragment] = f"fragment {fragment} on {type_.name} {{ {selection} }}"
    return f"...{fragment}"
