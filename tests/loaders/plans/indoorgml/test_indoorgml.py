import pytest

from crowdmodel.errors import InvalidInputError, LimitExceededError
from crowdmodel.venue.plan import Coordinates
from tests.loaders.plans.drawing import Loaded, degrees
from tests.loaders.plans.indoorgml.documents import boundary, cell, polygon, save, state, transition
from tests.loaders.plans.mapped import areas, mapped

HALL, OFFICE = cell("hall", (0, 0, 12, 4)), cell("office", (0, 4.2, 4, 8))


def place_of(plan, door):
    at = plan.doors[door].position
    return pytest.approx((at.x, at.y), abs=0.06)


def test_doors_may_be_cells_and_windows_are_left_out(tmp_path):
    thin = [
        cell("door", (1, 4, 1.9, 4.2), height=2),
        cell("window", (2.5, 4, 3.5, 4.2), bottom=1, height=1),
        cell("main", (-1, 1, 0, 3), kind="AnchorSpace"),
    ]
    links = [transition(room, way) for room in ("hall", "office") for way in ("door", "window")]
    plan = Loaded(save(tmp_path, HALL, OFFICE, *thin, *links, transition("main", "hall")))
    assert (plan.format, list(plan.partitions)) == ("indoorgml", ["hall", "office"])
    assert {id: plan.sides(id) for id in plan.doors} == {
        "door": ("hall", "office"),
        "main": (None, "hall"),
    }
    assert plan.doors["door"].width == pytest.approx(0.9)
    assert plan.noted("skipped windows") == ["window"]


def test_doors_may_be_boundaries_stored_for_both_directions(tmp_path):
    doors = [
        boundary(id, (1, 4.1), (2.2, 4.1), more=f'<duality xlink:href="#{way}"/>')
        for id, way in (("b1", "hall-office"), ("b2", "office-hall"))
    ]
    links = transition("hall", "office"), transition("office", "hall")
    plan = Loaded(save(tmp_path, HALL, OFFICE, *doors, *links))
    assert [(door.id, door.width, door.oneway) for door in plan.venue.doors] == [("b1", 1.2, False)]
    assert place_of(plan, "b1") == (1.6, 4.1)


def test_an_anchor_boundary_is_an_entrance(tmp_path):
    hall = cell("hall", (0, 0, 12, 4), more='<partialboundedBy xlink:href="#main"/>')
    plan = Loaded(save(tmp_path, hall, boundary("main", (0, 1), (0, 3), "AnchorBoundary")))
    assert plan.sides("main") == (None, "hall")


@pytest.mark.parametrize(
    ("line", "place"),
    [((), (2, 4.1)), (((1, 2), (1, 6)), (1, 4.1)), (((9, 2), (3.5, 4.1), (1, 6)), (3.5, 4.1))],
)
def test_a_door_with_no_shape_is_put_where_its_transition_crosses_the_wall(tmp_path, line, place):
    plan = Loaded(save(tmp_path, HALL, OFFICE, transition("hall", "office", *line, prefix="")))
    assert place_of(plan, "hall-office") == place


def test_cells_that_touch_are_joined_only_by_transitions(tmp_path):
    named = "<gml:name>Corridor</gml:name>"
    halls = [cell(id, (x, 0, x + 5, 4), more=named) for id, x in (("a", 0), ("b", 5), ("c", 10))]
    plan = Loaded(save(tmp_path, *halls, transition("a", "b")))
    assert (plan.way("a", "b"), plan.way("b", "c")) == ("a → b", None)


def test_levels_come_from_heights_and_a_tall_lift_has_a_door_on_each(tmp_path):
    cells = [
        cell("cellar", (0, 0, 12, 4), bottom=-3.1),
        cell("stage", (0, 4, 4, 8), bottom=0.8),
        cell("lift", (12, 0, 14, 2), -3.1, 6, "TransitionSpace", "<function>1110</function>"),
    ]
    links = [transition("hall", "stage"), transition("lift", "hall"), transition("lift", "cellar")]
    plan = Loaded(save(tmp_path, HALL, *cells, *links))
    levels = {id: each.level for id, each in plan.partitions.items()}
    assert levels == {"cellar": -1, "lift": -1, "hall": 0, "stage": 0}
    assert plan.way("cellar", "stage", step_free=True) == "cellar → lift → hall → stage"
    assert plan.partitions["lift"].wait


def test_flat_cells_state_their_storeys(tmp_path):
    cells = [
        cell(
            f"f{at}", (0, 0, 4, 4), None, more=f'<gml:description>storey="{at}":</gml:description>'
        )
        for at in (1, 2)
    ]
    plan = Loaded(save(tmp_path, *cells, transition("f1", "f2")))
    assert (plan.partitions["f2"].level, plan.way("f1", "f2")) == (2, "f1 → f1~f2 → f2")
    assert plan.way("f1", "f2", step_free=True) is None


def test_a_layer_of_sensors_holds_no_rooms(tmp_path):
    reach = cell("wifi", (0, 0, 30, 30)).replace("cellSpaceGeometry", "geometry")
    layer = f"<SpaceLayer><class>SENSOR</class>{state('wifi')}</SpaceLayer>"
    assert list(Loaded(save(tmp_path, HALL, reach, layer)).partitions) == ["hall"]


def test_a_reference_system_places_it_with_the_latitude_first(tmp_path):
    hall = cell("hall", (*degrees(0, 0)[::-1], *degrees(12, 4)[::-1]))
    plan = Loaded(save(tmp_path, hall, root='srsName="urn:ogc:def:crs:EPSG::4326"'))
    assert plan.partitions["hall"].outline.bounds[:2] == pytest.approx(degrees(0, 0))
    assert areas(plan)["hall"] == pytest.approx(48, abs=0.1)


def test_a_reference_system_that_does_not_fit_is_left_out(tmp_path):
    plan = mapped(save(tmp_path, HALL, root='srsName="EPSG:4326"'), "indoorgml.unit = 0.5")
    assert (plan.venue.coordinates, areas(plan)) == (Coordinates.LOCAL, {"hall": 12})
    assert plan.noted("do not fit") == []


def test_nothing_that_it_refers_to_is_fetched(tmp_path, listener):
    far = f'<CellSpace gml:id="far"><Geometry3D xlink:href="{listener.url}/a#b"/></CellSpace>'
    head = f'<!DOCTYPE IndoorFeatures SYSTEM "{listener.url}/a.dtd">'
    plan = Loaded(save(tmp_path, HALL, far, head=head))
    assert plan.noted("cells with no floor") == ["far"]
    assert not listener.was_called()


@pytest.mark.parametrize(
    ("part", "options", "message"),
    [
        ("", {}, "has no cells with a shape"),
        (HALL[:-3], {}, "line 3: broken XML"),
        (HALL.replace("12 0 0", "12 x 0"), {}, "'hall' has coordinates that are no positions"),
        ("<a>" * 70 + "</a>" * 70, {}, "nested deeper than the limit of 64"),
        (HALL, {"head": '<!DOCTYPE a [<!ENTITY b "c">]>'}, "entities are refused"),
        (HALL, {"root": 'xmlns="http://www.opengis.net/indoorgml/2.0"'}, "is IndoorGML 2"),
    ],
    ids=["empty", "broken", "number", "deep", "entity", "version"],
)
def test_a_file_that_gives_no_venue_is_refused_with_the_cause(tmp_path, part, options, message):
    with pytest.raises((InvalidInputError, LimitExceededError), match=message):
        Loaded(save(tmp_path, part, **options))


@pytest.mark.parametrize(("more", "area"), [((), 48), (((9, 3, 0),), 51)])
def test_a_flat_cell_may_have_heights(tmp_path, more, area):
    ring = polygon((0, 0, 0), (8, 0, 0), *more, (8, 6, 0), (0, 6, 0))
    flat = f'<CellSpace gml:id="hall"><Geometry2D>{ring}</Geometry2D></CellSpace>'
    assert areas(Loaded(save(tmp_path, flat))) == {"hall": area}


def test_high_halls_do_not_merge_the_floors_beside_them(tmp_path):
    halls = [cell(f"hall{at}", (20 * at, 0, 20 * at + 20, 20), height=9) for at in range(3)]
    rooms = [cell(f"room{at}", (-5, 0, 0, 5), bottom=3.2 * at) for at in range(2)]
    assert Loaded(save(tmp_path, *halls, *rooms)).partitions["room1"].level == 1


def test_a_storey_needs_no_quotes_and_one_that_is_not_known_gets_a_warning(tmp_path):
    cells = [
        cell(id, (x, 0, x + 4, 4), None, more=f"<gml:description>{words} use=x</gml:description>")
        for id, x, words in (("a", 0, "storey=1"), ("b", 0, "storey=2"), ("c", 9, "storey=Loft"))
    ]
    plan = Loaded(save(tmp_path, *cells))
    assert (plan.partitions["b"].level, plan.noted("no known storey")) == (2, ["c"])
