"""Arguments that many fields share."""

from datetime import datetime
from typing import Annotated, TypeAlias

import strawberry

from graphql_api.context import Context
from graphql_api.schema.describing import about
from graphql_api.schema.enums import Estimator, Objective

Info: TypeAlias = strawberry.Info[Context, None]

VenueId = Annotated[strawberry.ID, about("The venue's id.")]
DoorId = Annotated[strawberry.ID, about("The door's id.")]
PartitionId = Annotated[strawberry.ID, about("The partition's id.")]
OnLevel = Annotated[float | None, about("Only what is on this level. Default: all levels.")]
Links = Annotated[bool, about("Add the stairs and lifts of other levels that reach this one.")]
At = Annotated[datetime | None, about("The time asked about, past or future. Default: now.")]
AsOf = Annotated[
    datetime | None,
    about(
        "Use only reports stamped up to this time. Default: the earlier of now and the time "
        "asked about, so that a question about the past replays what was known then."
    ),
]
AsOfNow = Annotated[
    datetime | None, about("Use only reports stamped up to this time. Default: now.")
]
ByEstimator = Annotated[Estimator, about("How future populations are derived.")]
ByObjective = Annotated[Objective, about("What to keep least.")]
Language = Annotated[
    str | None,
    about(
        "A BCP 47 tag, such as `de` or `zh-Hans`. Where there is no text in that language, a name "
        "is the place's usual one, and directions are in English."
    ),
]
SnapWithin = Annotated[
    float,
    about(
        "Metres by which a point may be moved into the nearest partition of its level in which "
        "the walker can walk."
    ),
]
