"""Loading a plan with the text of a mapping file."""

import tomllib

from loaders.plans.mapping.sections import Section
from tests.loaders.plans.drawing import Loaded


def mapped(path, toml, **options):
    return Loaded(path, mapping=Section(tomllib.loads(toml), "plan.toml"), **options)


def areas(plan):
    return dict(zip(plan.venue.partition_ids, plan.venue.areas.tolist(), strict=True))
