"""Tables with a column for each counter."""

from collections.abc import Collection

from crowdmodel.errors import InvalidInputError
from loaders.counts.names import Names, Target, bare
from loaders.counts.reading import CountReading
from loaders.notes import listed
from loaders.tables.header import Header
from loaders.tables.words import folded, quoted


def counter_columns(
    header: Header, names: Names, reading: CountReading, taken: Collection[int | None]
) -> dict[int, Target]:
    """Whose figures each column holds. It is empty if no heading names a counter."""
    targets = _targets(header, names, taken)
    known = {column: target for column, target in targets.items() if target}
    if not known:
        return {}
    unknown = [header.names[column] for column in targets if column not in known]
    counters = [quoted(name) for name in unknown if names.directed(name)]
    if counters and not (reading.ignore_unknown or reading.skip_invalid):
        raise InvalidInputError(
            f"{header.place} line {header.line}: the venue has no {names.kind} for the columns "
            f"{listed(counters)}; give --map NAME=ID, or --ignore-unknown"
        )
    if unknown:
        reading.notes.skipped(f"columns that name no {names.kind}", *unknown)
    for column in _totals(header, names, known):
        reading.notes.skipped("totals beside the columns for each way", header.label(column))
        del known[column]
    return known


def _targets(
    header: Header, names: Names, taken: Collection[int | None]
) -> dict[int, Target | None]:
    """By heading, else by number, unless that number is itself a heading."""
    headings = set(map(folded, header.names))
    targets = {}
    for column, heading in enumerate(header.names):
        number = str(column + 1)
        by_number = None if number in headings else names.mapped(number)
        if column not in taken and (heading.strip() or by_number):
            targets[column] = names.column_target(heading) or by_number
    return targets


def _totals(header: Header, names: Names, targets: dict[int, Target]) -> list[int]:
    """A name in the user's map is a counter of its own, and never the total of another's ways."""
    directed = {column: each for column, each in targets.items() if each.direction is not None}
    places = {each.place for each in directed.values()}
    split = {bare(name) for column in directed for name, _ in names.directed(header.names[column])}
    return [
        column
        for column, target in targets.items()
        if column not in directed
        and target.place in places
        and (not names.mapped(heading := header.names[column]) or bare(heading) in split)
    ]
