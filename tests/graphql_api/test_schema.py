from pathlib import Path

import pytest
from graphql import (
    BreakingChangeType,
    DangerousChangeType,
    find_breaking_changes,
    find_dangerous_changes,
    is_introspection_type,
    print_schema,
    validate_schema,
)
from graphql import build_schema as parse_schema

from crowdmodel import crowd, level_of_service, routing
from crowdmodel.venue import plan
from graphql_api.live import route_watch
from graphql_api.schema import build_schema, enums

ROOT = Path(__file__).parents[2]
RELEASED = Path(__file__).with_name("released.graphql")


def losses(old_text):
    old, new = parse_schema(old_text), build_schema()
    changed_defaults = [
        change
        for change in find_dangerous_changes(old, new)
        if change.type is DangerousChangeType.ARG_DEFAULT_VALUE_CHANGE
    ]
    return [*find_breaking_changes(old, new), *changed_defaults]


def test_the_exported_schema_is_current():
    exported = (ROOT / "schema.graphql").read_text(encoding="utf-8")
    assert exported == f"{print_schema(build_schema())}\n", (
        "run: python -m graphql_api.schema > schema.graphql"
    )


def test_nothing_released_is_dropped():
    assert losses(RELEASED.read_text(encoding="utf-8")) == []


def test_a_dropped_field_would_be_noticed():
    richer = RELEASED.read_text(encoding="utf-8") + "extend type Route { gone: Int }"
    assert [change.type for change in losses(richer)] == [BreakingChangeType.FIELD_REMOVED]


def test_the_core_design_is_kept(shared):
    assert losses((shared / "design" / "schema.graphql").read_text(encoding="utf-8")) == []


def test_the_schema_is_valid_and_every_part_is_described():
    schema = build_schema()
    parts = {}
    for name, type_ in schema.type_map.items():
        if not is_introspection_type(type_):
            parts[name] = type_
            for key, member in (
                getattr(type_, "fields", {}) | getattr(type_, "values", {})
            ).items():
                parts[f"{name}.{key}"] = member
                parts |= {f"{name}.{key}({k})": v for k, v in getattr(member, "args", {}).items()}
    assert validate_schema(schema) == []
    assert "Query.route(maxDetour)" in parts
    assert [name for name, part in parts.items() if not part.description] == []


@pytest.mark.parametrize(
    ("public", "model"),
    [
        (enums.Objective, routing.Objective),
        (enums.Estimator, crowd.Estimator),
        (enums.CrowdType, plan.CrowdType),
        (enums.Coordinates, plan.Coordinates),
        (enums.Basis, crowd.Basis),
        (enums.LevelOfService, level_of_service.LevelOfService),
        (enums.NoRouteReason, routing.NoRouteReason),
        (enums.Manoeuvre, routing.Manoeuvre),
        (enums.RouteUpdateReason, route_watch.Reason),
    ],
)
def test_each_enum_mirrors_the_models(public, model):
    assert set(public.__members__) == set(model.__members__)
