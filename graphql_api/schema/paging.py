"""Relay-style pages of a list."""

import base64
from collections.abc import Callable, Sequence
from typing import Annotated, Generic, Self, TypeVar

import strawberry

from crowdmodel.errors import InvalidInputError
from graphql_api import limits
from graphql_api.schema.describing import about, stored

Node = TypeVar("Node")
_Item = TypeVar("_Item")

First = Annotated[int | None, about(f"Items on the page. Default and limit: {limits.PAGE.most}.")]
After = Annotated[str | None, about("Start after the item with this cursor.")]


@strawberry.type(description="Where a page lies in the whole list.")
class PageInfo:
    has_next_page: bool = stored("Whether items follow this page.")
    has_previous_page: bool = stored("Whether items precede this page.")
    start_cursor: str | None = stored("The first item's cursor. Null on an empty page.")
    end_cursor: str | None = stored("The last item's cursor. Pass it as `after` for the next page.")


@strawberry.type(description="An item with its place in the list.")
class Edge(Generic[Node]):
    node: Node = stored("The item.")
    cursor: str = stored("Opaque. Pass it as `after` for the items that follow.")


@strawberry.type(description="One page of a list.")
class Connection(Generic[Node]):
    nodes: list[Node] = stored("The items on this page.")
    edges: list[Edge[Node]] = stored("The same items, each with its cursor.")
    page_info: PageInfo = stored("Where this page lies in the list.")
    total_count: int = stored("Items on all pages together.")

    @classmethod
    def of(
        cls, nodes: list[Node], id_of: Callable[[Node], str], first: int | None, after: str | None
    ) -> Self:
        """Cursors hold ids, so they outlive a reload of the venue."""
        return cls.made_from(nodes, lambda node: node, id_of, first, after)

    @classmethod
    def made_from(
        cls,
        items: Sequence[_Item],
        make: Callable[[_Item], Node],
        id_of: Callable[[_Item], str],
        first: int | None,
        after: str | None,
    ) -> Self:
        """The same, but it makes a node only of each item on the page."""
        start = 0 if after is None else _position(list(map(id_of, items)), after) + 1
        end = start + page_size(first)
        edges = [Edge(node=make(item), cursor=_cursor(id_of(item))) for item in items[start:end]]
        return cls(
            nodes=[edge.node for edge in edges],
            edges=edges,
            total_count=len(items),
            page_info=PageInfo(
                has_next_page=end < len(items),
                has_previous_page=start > 0,
                start_cursor=edges[0].cursor if edges else None,
                end_cursor=edges[-1].cursor if edges else None,
            ),
        )


def page_size(first: int | None) -> int:
    if first is None:
        return limits.PAGE.most
    if first < 0:
        raise InvalidInputError(f"first must be zero or more, not {first}")
    limits.PAGE.check(first)
    return first


def _cursor(id_: str) -> str:
    return base64.urlsafe_b64encode(id_.encode()).decode()


def _position(ids: list[str], cursor: str) -> int:
    try:
        return ids.index(base64.urlsafe_b64decode(cursor).decode())
    except ValueError:
        raise InvalidInputError("after is not the cursor of an item in this list") from None
