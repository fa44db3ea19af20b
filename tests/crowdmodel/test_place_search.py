import pytest

from crowdmodel.errors import LimitExceededError
from crowdmodel.venue.place_search import PlaceIndex
from tests.building import door, room, venue

NAMES = ["Gate B12", "Café Søren", "Gate B1", "Straße", "McDonald’s", "Floodgate", "咖啡厅", None]
INDEX = PlaceIndex(
    venue(
        *(room(f"p{n}", name=name) for n, name in enumerate(NAMES)),
        room("wc-1", category="toilet"),
        door("d1", None, "p0", name="Entrée Nord"),
    )
)


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("gate b1", [2, 0]),
        ("gate", [2, 0, 5]),
        ("SOREN cafe", [1]),
        ("cafe\N{COMBINING ACUTE ACCENT}", [1]),
        ("strasse", [3]),
        ("mcdonalds", [4]),
        ("咖啡", [6]),
        ("toilet", [8]),
        ("P7", [7]),
        (".*", []),
        ("", list(range(9))),
    ],
)
def test_search_forgives_case_accents_and_order_and_ranks_the_best_first(text, found):
    assert INDEX.partitions(text) == found


def test_doors_are_found_too():
    assert INDEX.doors("entree") == [0]


def test_a_long_search_is_refused():
    with pytest.raises(LimitExceededError, match="200 characters"):
        INDEX.partitions("a" * 201)
