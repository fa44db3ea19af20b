"""The demo's names in other languages. The translations are model-written."""

import re

_LANGUAGES = ("de", "fr", "es", "ja", "zh")

# `{}` stands for a letter or a gate's number.
_TRANSLATIONS = {
    "Demo Airport": "Demo-Flughafen|Aéroport de démo|Aeropuerto de demo|デモ空港|演示机场",
    "Check-in": "Check-in|Enregistrement|Facturación|チェックイン|值机",
    "Departures": "Abflug|Départs|Salidas|出発|出发",
    "Mezzanine": "Zwischengeschoss|Mezzanine|Entreplanta|中二階|夹层",
    "Arrivals": "Ankunft|Arrivées|Llegadas|到着|到达",
    "Check-in {}": "Check-in {}|Enregistrement {}|Facturación {}|チェックイン{}|值机区{}",
    "Security {}": "Sicherheitskontrolle {}|Contrôle {}|Control {}|保安検査場{}|安检口{}",
    "Pier {}": "Flugsteig {}|Jetée {}|Dique {}|ピア{}|{}指廊",
    "Gate {}": "Gate {}|Porte {}|Puerta {}|{}搭乗口|{}登机口",
    "Entrance Hall": "Eingangshalle|Hall d'entrée|Vestíbulo|エントランスホール|入口大厅",
    "Check-in Hall": "Check-in-Halle|Hall d'enregistrement|Sala de facturación|出発受付|值机大厅",
    "Departures Hall": "Abflughalle|Hall des départs|Sala de salidas|出発ロビー|出发大厅",
    "Airside Lobby": "Transitbereich|Zone d'embarquement|Zona de embarque|搭乗エリア|候机区",
    "Market Hall": "Markthalle|Halle du marché|Mercado|マーケットホール|集市大厅",
    "West Arcade": "Westpassage|Galerie ouest|Galería oeste|西アーケード|西商业街",
    "East Arcade": "Ostpassage|Galerie est|Galería este|東アーケード|东商业街",
    "Winter Garden": "Wintergarten|Jardin d'hiver|Jardín de invierno|温室庭園|冬季花园",
    "Baggage Reclaim": "Gepäckausgabe|Retrait des bagages|Equipajes|手荷物受取所|行李提取",
    "Customs": "Zoll|Douane|Aduana|税関|海关",
    "Duty Free": "Duty-free-Shop|Boutique hors taxes|Tienda libre de impuestos|免税店|免税店",
    "Pharmacy": "Apotheke|Pharmacie|Farmacia|薬局|药店",
    "Bakery": "Bäckerei|Boulangerie|Panadería|ベーカリー|面包店",
    "Bookshop": "Buchhandlung|Librairie|Librería|書店|书店",
    "Food Court": "Restaurants|Espace restauration|Zona de restaurantes|フードコート|美食广场",
    "Viewing Terrace": "Besucherterrasse|Terrasse panoramique|Mirador|展望デッキ|观景台",
    "Front Lift": "Aufzug vorn|Ascenseur avant|Ascensor delantero|正面エレベーター|前厅电梯",
    "Main entrance": "Haupteingang|Entrée principale|Entrada principal|正面入口|主入口",
    "Cash machine": "Geldautomat|Distributeur de billets|Cajero automático|ATM|自动取款机",
    "Information": "Information|Accueil|Información|案内所|问询处",
    "Defibrillator": "Defibrillator|Défibrillateur|Desfibrilador|AED|除颤器",
    "Drinking water": "Trinkwasser|Eau potable|Agua potable|給水所|饮水处",
}


def names_of(english: str | None) -> dict[str, str]:
    """By language. A name with no translation, such as a café's, gives none."""
    marked = re.fullmatch(r"(.+) ([A-C]\d?)", english or "")
    key, mark = (f"{marked[1]} {{}}", marked[2]) if marked else (english, "")
    if key not in _TRANSLATIONS:
        return {}
    return dict(zip(_LANGUAGES, _TRANSLATIONS[key].replace("{}", mark).split("|"), strict=True))
