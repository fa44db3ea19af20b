import pytest
from ezdxf.enums import TextEntityAlignment

from crowdmodel.errors import InvalidInputError, LimitExceededError
from crowdmodel.venue.plan import Coordinates
from tests.loaders.plans.drawing import Loaded
from tests.loaders.plans.dxf.drawings import INCHES, MILLIMETRES, Drawing
from tests.loaders.plans.mapped import areas, mapped


def floor(**options):
    """Two rooms and stairs, north of floor that is in no room. Only the first has a door symbol."""
    drawing = Drawing(**options)
    drawing.room("101\\PBüro\\P15.2 m²", 0, 3.2, 4, 7)
    drawing.room("102\\PKitchen", 4.2, 3.2, 8, 7)
    drawing.room("S1\\PStairs", 8.2, 3.2, 12, 7)
    drawing.box("A-WALL", -0.1, -0.1, 12.1, 7.1)
    for west, east in ((0, 4.5), (5.5, 9), (10.2, 12)):
        drawing.box("A-WALL", west, 3, east, 3.2)
    for west in (4, 8):
        drawing.box("A-WALL", west, 3.2, west + 0.2, 7)
    drawing.box("A-FURN", 1, 4, 3, 6)
    drawing.door(3.05, 3.2)
    drawing.door(-0.1, 2, rotation=-90)
    return drawing


def joins(plan):
    return sorted(
        (door.from_side or "", door.to_side, round(door.width, 1)) for door in plan.doors.values()
    )


JOINS = [
    ("", "floor@0", 0.9),
    ("101", "floor@0", 0.9),
    ("102", "floor@0", 1.0),
    ("S1", "floor@0", 1.2),
]


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return Loaded(floor().save(tmp_path_factory.mktemp("dxf") / "download"))


def test_rooms_are_named_by_the_texts_in_them(plan):
    assert (plan.format, plan.venue.coordinates) == ("dxf", Coordinates.LOCAL)
    assert (plan.partitions["101"].name, plan.partitions["101"].ref) == ("Büro", "101")
    assert plan.partitions["S1"].category == "stairs"
    assert areas(plan)["101"] == pytest.approx(15.2)


def test_doors_are_symbols_and_gaps_in_walls(plan):
    assert joins(plan) == JOINS
    assert plan.way("101", "102") == "101 → floor@0 → 102"


def test_the_report_lists_the_layers_with_what_they_hold(plan):
    assert plan.noted("layers taken as rooms") == ["A-AREA (3 outlines)"]
    assert plan.noted("not read") == ["A-AREA-IDEN (3 texts)", "A-FURN (1 outline)"]


def test_a_wrong_unit_is_found_by_the_size_of_the_rooms(tmp_path):
    plan = Loaded(floor(per_metre=100, stated=INCHES).save(tmp_path / "plan.dxf", fmt="bin"))
    assert plan.noted("read in centimetres") == []
    assert joins(plan) == JOINS


def test_an_old_drawing_is_read_in_its_code_page(tmp_path):
    drawing = floor(per_metre=1000, stated=MILLIMETRES, version="R2000")
    drawing.document.encoding = "cp1251"
    drawing.room("103\\PШлюз", 0, 0, 3, 2.5)
    plan = Loaded(drawing.save(tmp_path / "plan.dxf"))
    assert plan.partitions["103"].name == "Шлюз"
    assert plan.noted("read in") is None


def test_a_file_for_each_floor_is_linked_by_its_stairs(tmp_path):
    floor().save(tmp_path / "EG.dxf")
    floor(west=50).save(tmp_path / "1.OG.dxf")
    plan = mapped(tmp_path, 'dxf.shifts = {"1.OG" = [-50, 0]}')
    assert plan.way("101", "101@1") == "101 → floor@0 → S1 → S1@1 → floor@1 → 101@1"


def test_floors_that_cannot_be_told_apart_are_refused(tmp_path):
    for name in ("north", "south"):
        floor().save(tmp_path / f"{name}.dxf")
    with pytest.raises(InvalidInputError, match=r"(?s)\[dxf.levels\].*north.dxf: unknown"):
        Loaded(tmp_path)


def test_with_no_walls_drawn_only_doors_join_rooms(tmp_path):
    drawing = Drawing(stated=MILLIMETRES)
    for number in range(3):
        drawing.room(f"R{number}", 4 * number, 0, 4 * number + 4, 4, layer="X17")
    drawing.box("X18", 1, 1, 3, 3)
    drawing.space.add_arc((4, 1), 0.8, 0, 90, dxfattribs={"layer": "X19"})
    toml = 'dxf = {rooms = "x17", doors = "X19", unit = "m", levels = {plan = 2}}'
    plan = mapped(drawing.save(tmp_path / "plan.dxf"), toml)
    assert joins(plan) == [("R0", "R1", 0.8)]
    assert {each.level for each in plan.venue.partitions} == {2}


def test_a_drawing_of_walls_alone_is_refused_with_its_layers(tmp_path):
    drawing = Drawing()
    drawing.space.add_line((0, 0), (5, 0), dxfattribs={"layer": "Walls"})
    with pytest.raises(InvalidInputError, match=r"(?s)no outlines of rooms.*Walls \(1 open line\)"):
        Loaded(drawing.save(tmp_path / "plan.dxf"))


def test_other_drawings_that_it_inserts_are_not_opened(tmp_path, listener):
    other = Drawing()
    other.room("999", 20, 0, 24, 4)
    drawing = floor()
    for name, where in (("near", other.save(tmp_path / "other.dxf")), ("far", listener.url)):
        drawing.document.add_xref_def(str(where), name)
        drawing.space.add_blockref(name, (0, 0))
    plan = Loaded(drawing.save(tmp_path / "plan.dxf"))
    assert plan.noted("bind them") == ["far", "near"]
    assert "999" not in plan.partitions
    assert not listener.was_called()


@pytest.mark.parametrize(("innermost", "message"), [("b0", "nested deeper"), ("door", "1,000,000")])
def test_blocks_that_never_end_are_refused(tmp_path, innermost, message):
    drawing = floor()
    for number in range(9):
        block = drawing.document.blocks.new(f"b{number}")
        for _ in range(10):
            block.add_blockref(f"b{number + 1}" if number < 8 else innermost, (0, 0))
    drawing.space.add_blockref("b0", (0, 0))
    with pytest.raises(LimitExceededError, match=message):
        Loaded(drawing.save(tmp_path / "plan.dxf"))


def test_a_heap_of_strokes_is_refused(tmp_path):
    drawing = floor()
    for _ in range(600):
        drawing.door(6, 1)
    with pytest.raises(LimitExceededError, match="on top of each other"):
        Loaded(drawing.save(tmp_path / "plan.dxf"))


def test_half_a_file_and_a_dwg_are_refused_with_the_cause(tmp_path):
    path = floor().save(tmp_path / "plan.dxf")
    for content, message in ((path.read_bytes()[:9000], "cut short"), (b"AC1032\0", "save a DWG")):
        path.write_bytes(content)
        with pytest.raises(InvalidInputError, match=message):
            Loaded(path)


def row_of_rooms(count, **options):
    """North of a corridor, each with a door symbol, and no walls."""
    drawing = Drawing(**options)
    drawing.room("C1\\PCorridor", 0, 0, 4.2 * count - 0.2, 3)
    for number in range(count):
        drawing.room(f"R{number}", 4.2 * number, 3.2, 4.2 * number + 4, 7)
        drawing.door(4.2 * number + 1, 3.2)
    return drawing


def test_columns_alone_do_not_open_every_room_to_the_next(tmp_path):
    drawing = row_of_rooms(3)
    drawing.box("A-COLS", 6, 1, 6.4, 1.4)
    plan = Loaded(drawing.save(tmp_path / "plan.dxf"))
    assert joins(plan) == [("C1", f"R{number}", 0.9) for number in range(3)]
    assert plan.noted("no walls between most rooms") == ["0"]


def test_floors_in_folders_of_their_own_share_the_guess_of_their_unit(tmp_path):
    hall = Drawing(stated=0)
    hall.room("H1", 0, 0, 12, 7)
    for name, drawing in (("Ground", row_of_rooms(3, stated=0)), ("Level 1", hall)):
        (tmp_path / name).mkdir()
        drawing.save(tmp_path / name / "plan.dxf")
    plan = Loaded(tmp_path)
    assert (plan.partitions["H1"].level, areas(plan)["H1"]) == (1, 84)


@pytest.fixture(scope="module")
def varied(tmp_path_factory):
    """The same things, drawn in the other ways that CAD programs offer."""
    drawing = row_of_rooms(4)
    space = drawing.space

    def on(layer, **more):
        return {"dxfattribs": {"layer": layer, **more}}

    def square(west, size=4, south=0):
        return [(west + x * size, south + y * size) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]

    drawing.box("A-WALL", 0, 3, 16.6, 3.2)
    drawing.box("A-WALL-FIRE", 4, 3.2, 4.2, 7)
    space.add_mline([(8.3, 3.2), (8.3, 7)], **on("A-WALL", scale_factor=0.1, justification=1))
    drawing.box("A-WALL", 12.4, 3.2, 12.6, 7)
    space.add_region(**on("A-WALL")).sat = ["solid"]

    drawing.document.blocks["door"].add_arc((0, 0), 1.8, 0, 90, **on("0", invisible=1))
    drawing.door(16.7, 0.5, rotation=90)
    space.add_blockref("door", (16.7, 2.3), **on("A-DOOR", rotation=90, xscale=-1))
    drawing.door(-0.1, 2, rotation=-90)
    space.add_line((-0.1, 2), (-0.1, 1.1), **on("A-DOOR"))

    text = space.add_text("Copying and printing")
    text.set_placement((6.2, 5), align=TextEntityAlignment.MIDDLE_CENTER).dxf.insert = (3.8, 5)
    drawing.box("Room numbers", 0.8, 4, 2, 4.6)

    hatch = space.add_hatch(**on("A-AREA"))
    for ring in (square(30, 10), square(33, south=3)):
        hatch.paths.add_polyline_path(ring)
    space.add_mpolygon(**on("A-AREA")).paths.add_polyline_path(square(50))
    space.add_lwpolyline([*square(60), (60, 0.01)], **on("A-AREA"))
    for start, end in zip(square(70), [*square(70)[1:], (70, 0)], strict=True):
        space.add_line(start, end, **on("A-AREA"))
    for west in (30, 50, 60, 70):
        space.add_text(f"X{west}").set_placement((west + 1, 1))
    return Loaded(drawing.save(tmp_path_factory.mktemp("dxf") / "varied.dxf"))


def test_fire_walls_and_multilines_are_walls_and_hidden_strokes_are_nothing(varied):
    indoors = [join for join in joins(varied) if join[0]]
    assert indoors == [("C1", f"R{number}", 0.9) for number in range(4)]


def test_a_door_may_be_double_or_have_a_threshold(varied):
    assert [join for join in joins(varied) if not join[0]] == [("", "C1", 0.9), ("", "C1", 1.8)]


def test_a_centred_text_names_the_room_of_its_middle(varied):
    assert [varied.partitions[id].name for id in ("R0", "R1")] == ["R0", "Copying and printing"]


def test_rooms_are_hatches_without_their_holes_and_whatever_lines_enclose(varied):
    others = {id: area for id, area in areas(varied).items() if id[0] not in "RC"}
    assert others == pytest.approx({"X30": 84, "X50": 16, "X60": 16, "X70": 16})


def test_objects_that_give_no_lines_are_named(varied):
    assert varied.noted("objects that are not read") == ["REGION on A-WALL"]


def test_an_outline_around_all_the_rooms_opens_no_way_along_their_walls(tmp_path):
    drawing = floor()
    drawing.box("A-AREA", -0.1, -0.1, 12.1, 7.1)
    plan = Loaded(drawing.save(tmp_path / "plan.dxf"))
    assert sorted(width for *_, width in joins(plan)) == [0.9, 0.9, 1.0, 1.2]
