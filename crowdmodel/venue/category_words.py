"""The everyday words for kinds of place, in the languages that directions come in."""

from collections.abc import Iterable
from functools import cache

from crowdmodel.venue.categories import category_key

_WORDS = {
    # The categories that sources use for one kind of place, and then what people call it.
    "toilet toilets restroom restrooms wc": (
        "toilet, restroom, wc, bathroom, washroom, lavatory, loo, toilette, klo, aseo, baño, "
        "servicios, トイレ, お手洗い, 厕所, 洗手间, 卫生间"
    ),
    "cafe coffee coffeeshop": (
        "cafe, café, coffee, tea, kaffee, cafetería, カフェ, コーヒー, 咖啡"
    ),
    "restaurant fastfood foodcourt foodservice food eatingdrinking": (
        "restaurant, food, eat, lunch, dinner, essen, manger, comida, restaurante, レストラン, 餐厅"
    ),
    "bar pub": "bar, pub, drink, beer, バー, 酒吧",
    "shop store retail": "shop, store, shopping, geschäft, laden, magasin, boutique, tienda, 店",
    "pharmacy chemist drugstore": (
        "pharmacy, chemist, drugstore, medicine, apotheke, pharmacie, farmacia, 薬局, 药店"
    ),
    "atm cashmachine": (
        "atm, cash machine, cashpoint, money, geldautomat, distributeur de billets, cajero, 取款机"
    ),
    "elevator": "lift, elevator, aufzug, fahrstuhl, ascenseur, ascensor, エレベーター, 电梯",
    "stairs": "stair, stairs, steps, treppe, escalier, escalera, 階段, 楼梯",
    "escalator": "escalator, rolltreppe, fahrtreppe, escalier mécanique, エスカレーター, 扶梯",
    "ramp": "ramp, rampe, rampa, スロープ, 坡道",
    "information informationdesk info": (
        "information, help desk, reception, auskunft, accueil, información, 案内, 问讯处"
    ),
    "defibrillator aed": "defibrillator, aed, défibrillateur, desfibrilador, 除颤器",
    "firstaid": "first aid, erste hilfe, premiers secours, primeros auxilios, 救護室, 急救",
    "drinkingwater drinkingfountain": "drinking water, fountain, trinkwasser, eau, agua, 饮水",
    "ticket tickets ticketing": "tickets, fahrkarten, billets, billetes, きっぷ, 售票",
    "luggagelocker lockers baggagestorage": "lockers, left luggage, schließfach, consigne, 寄存",
    "parking": "parking, car park, parkplatz, aparcamiento, 駐車場, 停车场",
    "platform": "platform, track, gleis, bahnsteig, quai, voie, andén, ホーム, 站台",
}


def words_for(category: str) -> tuple[str, ...]:
    """What people may call a place of this category, besides the category itself."""
    # IMDF refines a category after a full stop, as in `restroom.female`.
    return _by_category().get(category_key(category.partition(".")[0]), ())


def categories_meant(words: Iterable[str], stated: Iterable[str]) -> set[str]:
    """Of a venue's categories: each word itself, or else those for which it is an everyday word."""
    keys = {category: category_key(category) for category in stated}
    asked = set(map(category_key, words))
    everyday = asked.difference(keys.values())
    everyday |= {word.removesuffix("s") for word in everyday}
    return {
        category
        for category, key in keys.items()
        if key in asked or not everyday.isdisjoint([key, *map(category_key, words_for(category))])
    }


@cache
def _by_category() -> dict[str, tuple[str, ...]]:
    return {
        category: tuple(words.split(", "))
        for categories, words in _WORDS.items()
        for category in categories.split()
    }
