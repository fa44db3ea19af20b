"""What a way between levels costs when a floor plan does not say. Units: metres, seconds."""

from dataclasses import replace

from crowdmodel.venue.plan import Partition

STAIRS_SPEED = 0.6
"""Along the slope, between the usual speeds up and down."""

STAIRS_LENGTH_PER_LEVEL = 10.0
"""A storey of about 4 m at a slope of 30°, and a landing."""

ESCALATOR_SPEED = 0.5
"""The usual nominal speed, for someone who stands."""

ESCALATOR_LENGTH_PER_LEVEL = 10.0

MOVING_WALKWAY_SPEED = 1.6
"""The belt's speed plus an unhurried walk."""

RAMP_LENGTH_PER_LEVEL = 48.0
"""A storey of 4 m at a gradient of 1 in 12."""

STEEPEST_STEP_FREE = 0.084
"""A gradient of 1 in 12."""

LIFT_WAIT = 30.0
LIFT_SECONDS_PER_LEVEL = 5.0
LIFT_LENGTH_PER_LEVEL = 4.0

_BY_CATEGORY: dict[str, dict[str, float]] = {
    "stairs": {"speed": STAIRS_SPEED, "length_per_level": STAIRS_LENGTH_PER_LEVEL},
    "escalator": {"speed": ESCALATOR_SPEED, "length_per_level": ESCALATOR_LENGTH_PER_LEVEL},
    "movingwalkway": {"speed": MOVING_WALKWAY_SPEED},
    "ramp": {"length_per_level": RAMP_LENGTH_PER_LEVEL},
    "elevator": {
        "wait": LIFT_WAIT,
        "seconds_per_level": LIFT_SECONDS_PER_LEVEL,
        "length_per_level": LIFT_LENGTH_PER_LEVEL,
    },
}


def with_walking_defaults(partition: Partition) -> Partition:
    """The partition, with its category's defaults wherever it states no figure."""
    defaults = _BY_CATEGORY.get(partition.category, {})
    missing = {name: value for name, value in defaults.items() if getattr(partition, name) is None}
    return replace(partition, **missing) if missing else partition  # type: ignore[arg-type]
