"""From a client's text to an operation that is valid, and within the limits."""

import math
from dataclasses import dataclass

from graphql import (
    DocumentNode,
    FieldNode,
    FloatValueNode,
    GraphQLError,
    GraphQLSchema,
    GraphQLSyntaxError,
    IntValueNode,
    Node,
    OperationDefinitionNode,
    OperationType,
    ValidationRule,
    VariableNode,
    Visitor,
    get_operation_ast,
    parse,
    specified_rules,
    validate,
    visit,
)

from crowdmodel.errors import InvalidInputError, LimitExceededError
from graphql_api import limits
from graphql_api.execution.document_size import check_size
from graphql_api.execution.shaping import Shaper

_QUICK_FIELDS = frozenset({"route", "heatMap", "__typename"})
"""These start on the event loop, and leave it with `NeedsThread` as soon as they would be slow."""
_DRAWN_FIELDS = frozenset({"steps", "geometry"})
"""Never on the event loop: the first line through a large hall can take seconds to find."""
_MOST_ERRORS = 20
_OWN_LIMITS = ("Validation aborted", "Maximum introspection depth")
"""How graphql-core's errors begin when a document is too costly, rather than wrong."""


class InvalidDocumentError(Exception):
    def __init__(self, errors: list[GraphQLError]) -> None:
        self.errors = errors


@dataclass(frozen=True, kw_only=True)
class Operation:
    document: DocumentNode
    name: str | None
    type: OperationType
    first_field: str
    """What to call it in logs and metrics. Unlike its name, a client cannot make this up."""
    may_be_quick: bool
    shapers: dict[str | int, Shaper] | None
    """Those made so far, by root field. None if variables could change them."""


def read_operation(schema: GraphQLSchema, text: str, name: str | None) -> Operation:
    document = _parsed(text)
    check_size(document)
    if errors := validate(schema, document, (*specified_rules, _FiniteNumbers), _MOST_ERRORS):
        if errors[0].message.startswith(_OWN_LIMITS):
            raise LimitExceededError("the document repeats its fields or fragments too often")
        raise InvalidDocumentError(errors)
    if not (definition := get_operation_ast(document, name)):
        raise InvalidInputError("operationName must name one of the operations")
    fields = [
        each.name.value if isinstance(each, FieldNode) else "fragment"
        for each in definition.selection_set.selections
    ]
    only_reads = definition.operation is OperationType.QUERY
    return Operation(
        document=document,
        name=name,
        type=definition.operation,
        first_field=fields[0],
        may_be_quick=only_reads and set(fields) <= _QUICK_FIELDS and not _draws(document),
        shapers={} if _has_fixed_shape(document) else None,
    )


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


def _has_fixed_shape(document: DocumentNode) -> bool:
    """Whether variables are used only as arguments of the root's own fields."""
    below: list[Node] = []
    for definition in document.definitions:
        if not isinstance(definition, OperationDefinitionNode):
            below.append(definition)
            continue
        for each in definition.selection_set.selections:
            if isinstance(each, FieldNode):
                below += filter(None, [each.selection_set, *(each.directives or ())])
            else:
                below.append(each)
    return not any(isinstance(each, VariableNode) for node in below for each in _within(node))


def _draws(document: DocumentNode) -> bool:
    fields = (each for each in _within(document) if isinstance(each, FieldNode))
    return any(each.name.value in _DRAWN_FIELDS for each in fields)


def _within(node: Node) -> list[Node]:
    """It, and all the nodes below it."""
    found: list[Node] = []

    class Collector(Visitor):
        def enter(self, each: Node, *_: object) -> None:
            found.append(each)

    visit(node, Collector())
    return found


class _FiniteNumbers(ValidationRule):
    """graphql-core would hand `1e999` to a resolver as infinity."""

    def enter_float_value(self, node: FloatValueNode | IntValueNode, *_: object) -> None:
        if math.isinf(float(node.value)):
            self.report_error(GraphQLError("This number is too large.", node))

    enter_int_value = enter_float_value
