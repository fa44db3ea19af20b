"""What each step of a route is, and how to say it in English."""

from enum import Enum


class Manoeuvre(Enum):
    DEPART = "DEPART"
    CONTINUE = "CONTINUE"
    TURN_LEFT = "TURN_LEFT"
    TURN_RIGHT = "TURN_RIGHT"
    QUEUE = "QUEUE"
    STAIRS = "STAIRS"
    ESCALATOR = "ESCALATOR"
    LIFT = "LIFT"
    RAMP = "RAMP"
    STOP = "STOP"
    ARRIVE = "ARRIVE"


_WALKS = {
    Manoeuvre.DEPART: "Walk",
    Manoeuvre.CONTINUE: "Continue",
    Manoeuvre.TURN_LEFT: "Turn left and walk",
    Manoeuvre.TURN_RIGHT: "Turn right and walk",
}


def step_text(
    manoeuvre: Manoeuvre,
    *,
    name: str | None,
    new_level: str | None,
    distance: float,
    duration: float,
) -> str:
    to_level = f" to {new_level}" if new_level else ""
    if manoeuvre in _WALKS:
        through = f" through {name}" if name else ""
        return f"{_WALKS[manoeuvre]} {_metres(distance)}{through}{to_level}"
    if manoeuvre is Manoeuvre.QUEUE:
        wait = f"about {duration / 60:.0f} min" if duration >= 60 else "under a minute"
        return f"Queue at {name}, {wait}" if name else f"Join the queue, {wait}"
    return f"Take the {manoeuvre.name.lower()}{to_level}"


def arrival_text(manoeuvre: Manoeuvre, name: str | None) -> str:
    if manoeuvre is Manoeuvre.STOP:
        return f"Stop at {name}" if name else "Stop here"
    return f"Arrive at {name or 'your destination'}"


def _metres(distance: float) -> str:
    step = 1 if distance < 20 else 5 if distance < 100 else 10
    return f"{max(round(distance / step) * step, 1)} m"
