"""The sentences of directions. Each message stands in `_()`, where `pybabel extract` finds it."""

import re
from collections.abc import Sequence
from functools import reduce

from crowdmodel.routing.directions.catalogues import translations
from crowdmodel.routing.directions.leg_groups import Manoeuvre
from crowdmodel.routing.directions.sightlines import is_a_name
from crowdmodel.routing.directions.turns import Side, Turn
from crowdmodel.venue import Venue
from crowdmodel.venue.category_words import words_for
from crowdmodel.venue.plan import Feature


def _(message: str) -> str:
    return message


_TURNS = {
    # Translators: each turn and heading starts a sentence, as {turn}. Its first letter is made a
    # capital for you.
    Turn.STRAIGHT: _("go straight ahead"),
    Turn.KEEP_LEFT: _("keep left"),
    Turn.KEEP_RIGHT: _("keep right"),
    Turn.SLIGHT_LEFT: _("bear left"),
    Turn.SLIGHT_RIGHT: _("bear right"),
    Turn.LEFT: _("turn left"),
    Turn.RIGHT: _("turn right"),
    Turn.SHARP_LEFT: _("turn sharp left"),
    Turn.SHARP_RIGHT: _("turn sharp right"),
    Turn.AROUND: _("turn around"),
}
_HEADINGS = (
    _("head north"),
    _("head north-east"),
    _("head east"),
    _("head south-east"),
    _("head south"),
    _("head south-west"),
    _("head west"),
    _("head north-west"),
)
_CONVEYANCES = {
    Manoeuvre.STAIRS: ("stairs", _("the stairs")),
    Manoeuvre.ESCALATOR: ("escalator", _("the escalator")),
    Manoeuvre.LIFT: ("elevator", _("the lift")),
    Manoeuvre.RAMP: ("ramp", _("the ramp")),
}
_WORDS_IN_NAMES = {
    # Translators: this and the next three are lists of words, with commas between them. A name
    # with one of them in it stands alone, as "Lift B" does. Others are told as "the lift (B)".
    Manoeuvre.STAIRS: _("stair, steps"),
    Manoeuvre.ESCALATOR: _("escalator"),
    Manoeuvre.LIFT: _("lift, elevator"),
    Manoeuvre.RAMP: _("ramp"),
}
_WAY_OF_TRAVEL = re.compile(r"[ ,]+\(?(up|down)\)?$", re.IGNORECASE)


class Phrases:
    """In one language. Names go into a message as they are, and are never read as one."""

    def __init__(self, venue: Venue, language: str | None) -> None:
        self._venue, self._language = venue, language
        self._translations = translations(language)

    def name(self, feature: Feature) -> str | None:
        name = feature.name_in(self._language)
        return name if is_a_name(name) else feature.ref

    def text(self, sentences: Sequence[str]) -> str:
        return reduce(
            lambda first, second: self._say(_("{first}. {second}"), first=first, second=second),
            sentences,
        )

    def turn(self, turn: Turn, at: Feature | None) -> str:
        words = self._say(_TURNS[turn])
        return self._say(_("{turn} at {place}"), turn=words, place=self.name(at)) if at else words

    def heading(self, bearing: float, towards: str | None) -> str:
        words = self._say(_HEADINGS[round(bearing / 45) % 8])
        if towards:
            return self._say(_("{turn} towards {place}"), turn=words, place=towards)
        return words

    def walk(self, turn: str | None, metres: float, places: Sequence[str], *, enters: bool) -> str:
        """Through at most two places, or into the one where the walk ends."""
        if not places:
            message = _("{turn} and walk {distance}") if turn else _("continue {distance}")
        elif enters and turn:
            message = _("{turn} and walk {distance} into {place}")
        elif enters:
            message = _("continue {distance} into {place}")
        elif turn:
            message = _("{turn} and walk {distance} through {place}")
        else:
            message = _("continue {distance} through {place}")
        place = places[0] if places else None
        if len(places) > 1:
            place = self._say(_("{first} and {second}"), first=place, second=places[1])
        return _capital(self._say(message, turn=turn, distance=self._metres(metres), place=place))

    def step_in(self, turn: str, place: str | None) -> str:
        message = _("{turn} into {place}") if place else _("{turn} through the doorway")
        return _capital(self._say(message, turn=turn, place=place))

    def keep(self, side: Side) -> str:
        return self._say(_("Keep left") if side is Side.LEFT else _("Keep right"))

    def bends(self, angles: Sequence[float]) -> str:
        if len(angles) > 1:
            return self._say(_("Follow the bends"))
        left, right = _("Follow the bend to the left"), _("Follow the bend to the right")
        return self._say(left if angles[0] > 0 else right)

    def conveyance(self, kind: Manoeuvre, name: str | None) -> str:
        """To an English reader `Lift B` says what it is, and `B` and `Aufzug B` do not."""
        category, message = _CONVEYANCES[kind]
        # "Take Escalator up up to" would stutter, and such a name adds nothing.
        name = name and _WAY_OF_TRAVEL.sub("", name)
        if not name or name.casefold() in words_for(category):
            return self._say(message)
        telling = re.findall(r"\w[\w ]*", self._say(_WORDS_IN_NAMES[kind]).casefold())
        if any(word in name.casefold() for word in telling):
            return name
        return self._say(_("{thing} ({name})"), thing=self._say(message), name=name)

    def take(self, conveyance: str, level: float, new_level: float) -> str:
        message = _("Take {conveyance}")
        if new_level > level:
            message = _("Take {conveyance} up to {level}")
        elif new_level < level:
            message = _("Take {conveyance} down to {level}")
        return _capital(
            self._say(
                message,
                conveyance=conveyance,
                level=level_name(self._venue, new_level, self._language),
            )
        )

    def reach_level(self, level: float) -> str:
        return self._say(
            _("This leads to {level}"), level=level_name(self._venue, level, self._language)
        )

    def queue(self, name: str | None, seconds: float) -> str:
        message = _("Queue at {place}, {time}") if name else _("Join the queue, {time}")
        return self._say(message, place=name, time=self._about(seconds))

    def hold_up(self, seconds: float) -> str:
        return self._say(_("Expect to be held up, {time}"), time=self._about(seconds))

    def the_queue(self) -> str:
        return self._say(_("the queue"))

    def look_for(self, place: str, side: Side) -> str:
        left, right = _("Look for {place} on your left"), _("Look for {place} on your right")
        return self._say(left if side is Side.LEFT else right, place=place)

    def follow(self, sign: str) -> str:
        return self._say(_("Follow the signs for {sign}"), sign=sign)

    def pass_door(self, name: str, *, from_outside: bool) -> str:
        return self._say(
            _("Enter by {door}") if from_outside else _("Go through {door}"), door=name
        )

    def wait(self, seconds: float) -> str:
        return self._say(_("Wait for the door to open, {time}"), time=self._about(seconds))

    def arrive(self, name: str | None, side: Side | None, *, is_exit: bool) -> str:
        place = name or self._say(_("the exit") if is_exit else _("your destination"))
        return self._on(side, self._say(_("Arrive at {place}"), place=place))

    def stop(self, name: str | None, side: Side | None) -> str:
        return self._on(
            side, self._say(_("Stop at {place}") if name else _("Stop here"), place=name)
        )

    def stay(self, seconds: float) -> str:
        return self._say(_("Stay for {time}"), time=self._about(seconds))

    def _on(self, side: Side | None, arrival: str) -> str:
        if side is None:
            return arrival
        left, right = _("{arrival}, on the left"), _("{arrival}, on the right")
        return self._say(left if side is Side.LEFT else right, arrival=arrival)

    def _metres(self, metres: float) -> str:
        step = 1 if metres < 20 else 5 if metres < 100 else 10
        return self._say(_("{number} m"), number=max(round(metres / step) * step, 1))

    def _about(self, seconds: float) -> str:
        message = _("about {number} min") if seconds >= 60 else _("under a minute")
        return self._say(message, number=round(seconds / 60))

    def _say(self, message: str, **values: object) -> str:
        return self._translations.get(message, message).format_map(values)


def level_name(venue: Venue, level: float, language: str | None) -> str:
    """What the plan calls a level, or else its number in words of that language."""
    message = _("Level {number}")
    numbered = translations(language).get(message, message).format(number=f"{level:g}")
    return venue.stated_level_name(level, language) or numbered


def _capital(sentence: str) -> str:
    return sentence[:1].upper() + sentence[1:]
