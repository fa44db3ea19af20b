import pytest

from loaders.plans.guessing.categories import guessed_category
from loaders.plans.guessing.levels import guessed_level, level_in_name
from loaders.plans.guessing.units import drawing_unit
from loaders.plans.reading import Reading

LEVELS = {
    -2: ["-2", "B2", "B2F", "2. UG", "Level -2", "地下２階", "B-2 Floor", "Level B2"],
    -3: ["Basement Level 3", "3rd basement", "Third basement", "UG_3", "-3F", "Lower level 3"],
    -1: ["Basement", "Keller", "LG", "00_Basement", "Below ground"],
    0: ["0", "G", "Ground Floor", "EG", "RDC", "L00"],
    0.5: ["0.5", "0,5", "Level 0,5"],
    2: ["02", "L2", "2F", "2nd floor", "Second floor", "2.OG", "floor-2", "Étage 2", "2階"],
    3: ["Block G Level 3", "Terminal B 3F", "B12_floor_3", "Haus_G_3OG", "Level 3 rev B 2"],
    None: ["1,2", "Mezzanine", "Roof", "29F78E491F28", "2024"],
}
CATEGORIES = {
    "stairs": [
        "Stair 3",
        "Treppenhaus",
        "A-FLOR-STRS",
        "Escalier B",
        "東階段",
        "Entrance stairs",
        "Stair storey 1",
    ],
    "escalator": ["Rolltreppe", "エスカレーター", "Escalator to concourse"],
    "elevator": ["Elevators_Primary", "Lastenaufzug", "Lift2", "Lobby elevator"],
    "corridor": ["Lift lobby", "Flur Keller Treppe", "Dégagement"],
    "toilet": ["WC-L", "Restrooms", "Lobby restroom"],
    "room": ["Elevator machine room", "Cupboard under stairs"],
    None: ["Forklift bay", "Upstairs", "Trampoline", "Ausgang"],
}


def test_levels_are_read_as_people_write_them():
    expected = {text: level for level, texts in LEVELS.items() for text in texts}
    assert {text: guessed_level(text) for text in expected} == expected


def test_a_file_may_end_in_its_level():
    names = {"rooms_2": 2, "rooms_-1": -1, "plan-3": 3, "mall_B1_rooms": -1, "plan_2024": None}
    assert {name: level_in_name(name) for name in names} == names


def test_categories_are_told_by_whole_words():
    expected = {text: category for category, texts in CATEGORIES.items() for text in texts}
    assert {text: guessed_category(text) for text in expected} == expected


@pytest.mark.parametrize(
    ("room", "true", "stated"),
    [(12, 1, 0.001), (12, 0.0254, 0.001), (12, 0.001, 1), (12, 0.3048, None), (150, 1, 1)],
)
def test_the_unit_is_checked_against_the_rooms(room, true, stated):
    reading = Reading()
    assert drawing_unit([room / true**2] * 5, stated, reading) == true
    assert "--length-unit" in next(iter(reading.notes)).message
