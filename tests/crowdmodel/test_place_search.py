import numpy as np
import pytest

from crowdmodel.errors import LimitExceededError
from crowdmodel.venue.place_search import PlaceIndex
from tests.building import door, room

NAMES = ["Gate B12", "Café Søren", "Gate B1", "Straße", "McDonald’s", "Floodgate", "咖啡厅"]
PLACES = [
    *(room(f"p{n}", name=name) for n, name in enumerate(NAMES)),
    room("wc-1", category="toilet", keywords=("baby change",)),
    room("2658fb1e", name="Clinic 14", ref="C 7"),
    room("5c7ae708", name="Clinic 6", names={"de": "Klinik Süd"}, other_names=("Eyes",)),
    room("way/60718"),
    room("beans", name="Beans", category="cafe"),
    room("coffee", name="Coffee Museum", category="museum"),
    room("late", name="Late Shop"),
    door("d1", None, "p0", name="Entrée Nord"),
]
INDEX = PlaceIndex(PLACES)


def found(text, among=None):
    among = np.ones(len(PLACES), dtype=bool) if among is None else among
    return [PLACES[index].name or PLACES[index].id for index in INDEX.search(text, among)]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("gate b1", ["Gate B1", "Gate B12"]),
        ("gate", ["Gate B1", "Gate B12", "Floodgate"]),
        ("12", ["Gate B12"]),
        ("SOREN cafe", ["Café Søren"]),
        ("cafe\N{COMBINING ACUTE ACCENT}", ["Café Søren", "Beans"]),
        ("strasse", ["Straße"]),
        ("mcdonalds", ["McDonald’s"]),
        ("啡厅", ["咖啡厅"]),
        ("entree", ["Entrée Nord"]),
        (".*", []),
    ],
)
def test_search_forgives_case_accents_and_order_and_ranks_the_best_first(text, names):
    assert found(text) == names


@pytest.mark.parametrize(
    ("text", "names"),
    [
        *((word, ["wc-1"]) for word in ("toilet", "restroom", "WC", "トイレ", "baby change")),
        ("coffee", ["Coffee Museum", "Beans"]),
        *((word, ["Clinic 6"]) for word in ("klinik sud", "eyes")),
        ("c7", ["Clinic 14"]),
    ],
)
def test_search_knows_everyday_words_keywords_and_every_name(text, names):
    assert found(text) == names


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("clinci 6", ["Clinic 6"]),
        ("macdonlads", ["McDonald’s"]),
        ("resturoom", ["wc-1"]),
        ("late", ["Late Shop"]),
        ("gate b13", []),
        ("zzzz", []),
    ],
)
def test_search_forgives_a_mistake_but_not_in_a_number_nor_where_there_is_none(text, names):
    assert found(text) == names


def test_an_opaque_id_matches_only_whole():
    assert found("clinic 6") == ["Clinic 6"]
    assert found("2658") == found("607") == []
    assert found("2658FB1E") == ["Clinic 14"]
    assert found("way/60718") == ["way/60718"]


def test_a_place_that_is_left_out_hides_no_other():
    among = np.array([place.id != "late" for place in PLACES])
    assert found("late", among) == ["Gate B1", "Gate B12"]
    assert len(found(" ", among)) == len(PLACES) - 1


def test_a_long_search_is_refused():
    with pytest.raises(LimitExceededError, match="200 characters"):
        found("a" * 201)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("checkin", "Check-in A"),
        ("dutyfr", "Duty Free"),
        ("gateb4", "Gate B4"),
        ("B7登机口", "B7 登机口"),
        ("登机口B7", "B7 登机口"),
        ("b41", None),
        ("ゲート", "ゲート 1"),
        ("ｹﾞｰﾄ", "ゲート 1"),
    ],
)
def test_search_parts_words_that_run_together_and_tells_voiced_kana_apart(text, name):
    names = [
        "Check-in A",
        "Duty Free",
        "Gate B4",
        "B4 Desk 1",
        "B7 登机口",
        "ゲート 1",
        "アーケード",
    ]
    index = PlaceIndex([room(f"p{n}", name=each) for n, each in enumerate(names)])
    found = index.search(text, np.ones(len(names), dtype=bool))
    assert [names[each] for each in found] == ([name] if name else [])
