"""Which rooms and doors the columns of a layer keep for staff."""

import pytest

from tests.loaders.plans.drawing import Loaded
from tests.loaders.plans.gis.layer_files import DOORS, ROOMS, changed, save_geojson, save_shapefiles
from tests.loaders.plans.mapped import mapped


def rooms_with(column, office, others, rooms=ROOMS):
    return changed(rooms, **{column: lambda row: office if row["id"] == "office" else others})


def for_staff(plan):
    return [id_ for id_, each in plan.partitions.items() if each.staff_only]


def test_a_column_of_access_keeps_the_public_out(tmp_path):
    access = {"office": "Staff Only", "hall": "public", "gallery": "Zone 2", "d1": "private"}
    rooms, doors = (
        changed(each, access=lambda row: access.get(row["id"])) for each in (ROOMS, DOORS)
    )
    plan = Loaded(save_shapefiles(tmp_path, rooms, doors))
    assert for_staff(plan) == ["office"]
    assert (plan.doors["d1"].staff_only, plan.doors["main"].staff_only) == (True, False)
    assert plan.noted("unknown values of access") == ["Zone 2"]


@pytest.mark.parametrize(
    ("column", "closed", "opened"),
    [
        ("access", "no", "yes"),
        ("access", "restricted", "customers"),
        ("ACCESS_TYPE", "Employee", "Visitor"),
        ("public", False, True),
        ("Zugang", "Nein", "Ja"),
        ("restriction", "yes", "no"),
        ("restriction", "employeesonly", "none"),
        ("RESTRICTED", "Y", "N"),
        ("is_restricted", True, False),
        ("staff_only", 1, 0),
        ("non_public", 1.0, 0.0),
    ],
)
@pytest.mark.parametrize("as_shapefiles", [True, False])
def test_yes_and_no_answer_what_the_column_asks(tmp_path, column, closed, opened, as_shapefiles):
    if as_shapefiles:
        column = column[:10]
        path = save_shapefiles(tmp_path, rooms_with(column, closed, opened))
    else:
        path = save_geojson(tmp_path / "plan.geojson", rooms_with(column, closed, opened))
    plan = Loaded(path)
    assert for_staff(plan) == plan.noted(f"for staff only, by their {column}") == ["office"]
    assert plan.noted("unknown values") is None


def test_either_of_two_columns_closes_a_room(tmp_path):
    rooms = changed(ROOMS, access=lambda row: "private" if row["id"] == "gallery" else "yes")
    plan = Loaded(save_shapefiles(tmp_path, rooms_with("restricted", "yes", "no", rooms)))
    assert sorted(for_staff(plan)) == ["gallery", "office"]


@pytest.mark.parametrize(
    ("meaning", "column"), [("restriction", "gesperrt"), ("access", "restricted")]
)
def test_a_mapping_names_a_column_of_restrictions(tmp_path, meaning, column):
    path = save_shapefiles(tmp_path, rooms_with(column, "yes", "no"))
    assert for_staff(mapped(path, f'gis.columns.{meaning} = "{column}"')) == ["office"]


@pytest.mark.parametrize(("column", "code"), [("access", 1), ("restricted", 2), ("access", "?")])
def test_a_code_of_unknown_meaning_is_named(tmp_path, column, code):
    plan = Loaded(save_shapefiles(tmp_path, rooms_with(column, code, None)))
    assert (for_staff(plan), plan.noted(f"unknown values of {column}")) == ([], [str(code)])
