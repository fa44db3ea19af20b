"""How long a real plan takes to read, and whether the assembly's time grows in step with its size.

    python -m benchmarks.plans PLAN

The plan is read with `--infer-doors`. Its sketch is then assembled once as it is, and once with
copies of it side by side. Times are CPU time.
"""

import argparse
import resource
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely
from shapely.affinity import translate

from benchmarks.measuring import print_ratio
from loaders.files.archives import members
from loaders.plans.assembly.assemble import assemble
from loaders.plans.assembly.sketch import Sketch
from loaders.plans.formats import read_plan
from loaders.plans.reading import Reading

_COPIES = 4
_SPACING = 2.0
"""Between copies, as a multiple of the plan's width."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plan", type=Path)
    path = parser.parse_args().plan

    start = time.process_time()
    venue, plan_format = read_plan(path, Reading(infer_doors=True))
    seconds = time.process_time() - start
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{len(venue.partitions):,} partitions in {seconds:.1f} s and {megabytes:,.0f} MB")

    sketch = plan_format.read(members(path), str(path), Reading())
    if isinstance(sketch, Sketch):
        one, many = (_seconds_to_assemble(_side_by_side(sketch, n)) for n in (1, _COPIES))
        print_ratio(f"assembling {_COPIES} copies against one", many / one, at_most=1.25 * _COPIES)


def _seconds_to_assemble(sketch: Sketch) -> float:
    start = time.process_time()
    assemble(sketch, sketch.id, Reading(infer_doors=True))
    return time.process_time() - start


def _side_by_side(sketch: Sketch, copies: int) -> Sketch:
    """Ids that repeat are numbered by the assembly."""
    west, _, east, _ = shapely.total_bounds([space.outline for space in sketch.spaces])

    def copied(parts: list[Any], field: str) -> list[Any]:
        return [
            replace(part, **{field: translate(getattr(part, field), _SPACING * (east - west) * n)})
            for n in range(copies)
            for part in parts
        ]

    return replace(
        sketch,
        spaces=copied(sketch.spaces, "outline"),
        openings=copied(sketch.openings, "shape"),
        paths=copied(sketch.paths, "line"),
        barriers=copied(sketch.barriers, "shape"),
        level_outlines=copied(sketch.level_outlines, "shape"),
    )


if __name__ == "__main__":
    main()
