"""The range in which a figure is expected to fall, and the share of cases that it should hold."""

from typing import Annotated

import strawberry

from crowdmodel.errors import InvalidInputError
from graphql_api.schema.describing import about, stored

USUAL_COVERAGE = 0.9
_MOST_COVERAGE = 0.9999

Coverage = Annotated[float, about("The share of true values that the interval should hold.")]


@strawberry.type(description="The range in which a figure is expected to fall, in its own unit.")
class Interval:
    low: float = stored("The lower end.")
    high: float = stored("The upper end.")


def check_coverage(coverage: float) -> None:
    if not 0 < coverage <= _MOST_COVERAGE:
        raise InvalidInputError(
            f"coverage must be above 0 and up to {_MOST_COVERAGE}, not {coverage}"
        )
