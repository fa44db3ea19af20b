"""Each catalogue is whole, and a new one needs no code."""

import re

import pytest
from babel.messages.extract import extract_from_dir

from crowdmodel.errors import InvalidInputError
from crowdmodel.routing import Walker, languages
from crowdmodel.routing.directions import catalogues
from tests.crowdmodel.routing.asking import ask
from tests.crowdmodel.routing.venues import tower

MESSAGES = {found[2] for found in extract_from_dir(catalogues.LOCALES.parent)}
PLAN = tower(lift={"name": "Lift B", "names": {"de": "Aufzug B", "it": "Ascensore B"}})


def lift_step(language):
    return ask(PLAN, "hall0", "hall1", walker=Walker(step_free=True)).steps(language)[1].text


@pytest.mark.parametrize("language", sorted(set(languages()) - {"en"}))
def test_a_catalogue_has_every_message_with_its_placeholders(language):
    translations = catalogues.translations(language)
    assert translations.keys() == MESSAGES
    for message, translation in translations.items():
        assert sorted(re.findall("{.*?}", message)) == sorted(re.findall("{.*?}", translation))


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("en-GB", "Take Lift B up to Level 1"),
        ("de-AT", "Aufzug B nach oben bis Ebene 1 nehmen"),
        ("fr", "Montez par l’ascenseur (Lift B) : Niveau 1"),
        ("es", "Suba por el ascensor (Lift B) hasta Nivel 1"),
        ("ja", "エレベーター（Lift B）でレベル1へ上がります"),
        ("zh-Hans", "经电梯（Lift B）上到1层"),
        ("it", "Take the lift (Ascensore B) up to Level 1"),
    ],
)
def test_words_and_names_are_in_the_language_asked_for(language, text):
    assert lift_step(language) == text


def test_what_is_no_language_tag_is_refused():
    with pytest.raises(InvalidInputError, match="is not a language tag"):
        lift_step("../de")


def test_a_new_catalogue_adds_a_language_and_its_faulty_messages_stay_english(
    tmp_path, monkeypatch
):
    (tmp_path / "it.po").write_text(
        'msgid "Take {conveyance} up to {level}"\nmsgstr "Salga con {conveyance} al {level}"\n\n'
        'msgid "lift, elevator"\nmsgstr "ascensore,"\n\n'
        'msgid "Level {number}"\nmsgstr "Piano {numero}"\n'
    )
    monkeypatch.setattr(catalogues, "LOCALES", tmp_path)
    caches = (catalogues.languages, catalogues.translations)
    try:
        for each in caches:
            each.cache_clear()
        assert lift_step("it") == "Salga con Ascensore B al Level 1"
    finally:
        for each in caches:
            each.cache_clear()
