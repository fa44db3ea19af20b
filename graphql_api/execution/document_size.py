"""The limits on a document's size. They come before validation, whose cost is quadratic."""

from collections.abc import Mapping
from typing import NamedTuple

from graphql import (
    DocumentNode,
    FieldNode,
    FragmentDefinitionNode,
    FragmentSpreadNode,
    InlineFragmentNode,
    OperationDefinitionNode,
    SelectionSetNode,
)

from graphql_api import limits


def check_size(document: DocumentNode) -> None:
    _Measure(document).check()


class _Size(NamedTuple):
    depth: int = 0
    aliases: int = 0


class _Measure:
    def __init__(self, document: DocumentNode) -> None:
        self._document = document
        self._fragments: Mapping[str, FragmentDefinitionNode] = {
            each.name.value: each
            for each in document.definitions
            if isinstance(each, FragmentDefinitionNode)
        }
        self._sizes: dict[int, _Size] = {}
        self._selections = 0

    def check(self) -> None:
        for definition in self._document.definitions:
            if isinstance(definition, OperationDefinitionNode):
                size = self._of(definition.selection_set, nesting=0)
                limits.ALIASES.check(size.aliases)
                limits.DEPTH.check(size.depth)
            elif isinstance(definition, FragmentDefinitionNode):
                self._of_fragment(definition, nesting=0)

    def _of_fragment(self, fragment: FragmentDefinitionNode, nesting: int) -> _Size:
        key = id(fragment)
        if key not in self._sizes:
            self._sizes[key] = _Size()  # Ends a cycle, which validation then reports.
            self._sizes[key] = self._of(fragment.selection_set, nesting)
        return self._sizes[key]

    def _of(self, selection_set: SelectionSetNode | None, nesting: int) -> _Size:
        if selection_set is None:
            return _Size()
        limits.NESTING.check(nesting)
        self._selections += len(selection_set.selections)
        limits.SELECTIONS.check(self._selections)
        sizes = [self._of_selection(each, nesting + 1) for each in selection_set.selections]
        return _Size(max(size.depth for size in sizes), sum(size.aliases for size in sizes))

    def _of_selection(self, selection: object, nesting: int) -> _Size:
        match selection:
            case FieldNode():
                below = self._of(selection.selection_set, nesting)
                # The standard introspection query is deep, and has a validation rule of its own.
                depth = 0 if selection.name.value.startswith("__") else below.depth
                return _Size(depth + 1, below.aliases + (selection.alias is not None))
            case InlineFragmentNode():
                return self._of(selection.selection_set, nesting)
            case FragmentSpreadNode() if selection.name.value in self._fragments:
                return self._of_fragment(self._fragments[selection.name.value], nesting)
        return _Size()
