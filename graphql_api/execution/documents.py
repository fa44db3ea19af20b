"""Parses and validates documents, within the limits, and remembers the outcome."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from graphql import (
    DocumentNode,
    FieldNode,
    FloatValueNode,
    IntValueNode,
    ValidationRule,
    specified_rules,
    FragmentDefinitionNode,
    FragmentSpreadNode,
    GraphQLError,
    GraphQLSchema,
    GraphQLSyntaxError,
    InlineFragmentNode,
    OperationDefinitionNode,
    SelectionSetNode,
    parse,
    validate,
)

from graphql_api import limits
from graphql_api.recent import Recent

_LONGEST_KEPT = 10_000
_MOST_ERRORS = 20


class InvalidDocumentError(Exception):
    def __init__(self, errors: list[GraphQLError]) -> None:
        self.errors = errors


class _FiniteNumbers(ValidationRule):
    """graphql-core would hand `1e999` to a resolver as infinity."""

    def enter_float_value(self, node: FloatValueNode | IntValueNode, *_: object) -> None:
        if math.isinf(float(node.value)):
            self.report_error(GraphQLError("This number is too large.", node))

    enter_int_value = enter_float_value


_RULES = (*specified_rules, _FiniteNumbers)


class Documents:
    """Clients send the same few texts again and again, and checking one costs a millisecond."""

    def __init__(self, schema: GraphQLSchema) -> None:
        self._schema = schema
        self._valid = Recent[str, DocumentNode](128)

    def known(self, text: str) -> DocumentNode | None:
        return self._valid.get(text)

    def checked(self, text: str) -> DocumentNode:
        document = _parsed(text)
        _Measure(document).check()
        if errors := validate(self._schema, document, _RULES, max_errors=_MOST_ERRORS):
            raise InvalidDocumentError(errors)
        if len(text) <= _LONGEST_KEPT:
            self._valid.put(text, document)
        return document


def _parsed(text: str) -> DocumentNode:
    try:
        return parse(text, max_tokens=limits.TOKENS.most)
    except GraphQLSyntaxError as error:
        # The parser tells its limits from bad syntax only in words.
        if "tokens. Parsing aborted" in error.message:
            raise limits.TOKENS.exceeded() from None
        if "nested too deeply" in error.message:
            raise limits.NESTING.exceeded() from None
        raise


class _Size(NamedTuple):
    depth: int = 0
    aliases: int = 0


class _Measure:
    """Runs before validation, whose cost grows with the square of the selections."""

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
