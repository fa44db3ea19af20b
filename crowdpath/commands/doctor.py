"""`crowdpath doctor`."""

import argparse
import json
import textwrap
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from crowdmodel.counters.health import Checkup, CounterStatus, in_words
from crowdmodel.counters.placing import suggested_counters
from crowdmodel.counters.swaps import swapped_doors
from crowdmodel.instants import NEVER, Millis, now, to_datetime
from crowdmodel.populations.tally import Tally
from crowdpath.flags import whole_number
from crowdpath.settings import open_store

_Json = dict[str, Any]

_REMEDIES = {
    CounterStatus.SILENT: "Check its power and its network.",
    CounterStatus.STUCK: "If the door is in use, restart the counter and check its view.",
    CounterStatus.IMPLAUSIBLE: "Check its directions, and whether it sends running totals.",
    CounterStatus.OUT_OF_BALANCE: "Count by hand for a while, and compare.",
}
_MOST_LISTED = 20
_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--venue", required=True, metavar="ID")
    parser.add_argument(
        "--suggest",
        type=whole_number(0, 100),
        default=3,
        metavar="N",
        help="how many doors to suggest for new counters (default: 3)",
    )
    parser.add_argument("--json", action="store_true", help="print JSON, with nothing left out")


def run(arguments: argparse.Namespace) -> None:
    with open_store() as store:
        tally = store.follow(arguments.venue).tally
    findings = _examine(tally, arguments.suggest)
    if arguments.json:
        print(json.dumps(findings, indent=2))
    else:
        print(*_as_text(findings, now() - tally.time), sep="\n")


def _examine(tally: Tally, suggestions: int) -> _Json:
    """As of the newest report, so that counts loaded from an old file are not all silent."""
    venue, checkup = tally.venue, Checkup(tally, tally.time)
    counted, balance, door_ids = checkup.counted, checkup.balance, venue.door_ids
    swapped = {*swapped_doors(balance, tally.history, checkup.faulty), *checkup.against_one_way}
    return {
        "venue": venue.id,
        "asOf": None if tally.time == NEVER else to_datetime(tally.time).isoformat(),
        "doors": len(door_ids),
        "counters": len(checkup.health),
        "unhealthyCounters": [
            {
                "door": door_ids[door],
                "status": health.status.value,
                "reason": health.reason,
                "bias": health.bias,
                "remedy": _REMEDIES[health.status],
            }
            for door, health in checkup.health.items()
            if health.status is not CounterStatus.OK
        ],
        "unbalancedZones": [
            {
                "partitions": [
                    venue.partition_ids[index] for index in counted.partitions(each.zone)
                ],
                "entered": each.entered,
                "left": each.left,
                "bias": each.bias,
                "reason": each.describe(counted),
                "suspects": [door_ids[door] for door in balance.suspects(each)],
            }
            for each in checkup.imbalances
        ],
        "uncountedExits": [door_ids[door] for door in np.flatnonzero(counted.uncounted_exits)],
        "swappedDoors": [door_ids[door] for door in sorted(swapped)],
        "suggestedCounters": [
            {"door": door_ids[each.door], "reason": each.reason}
            for each in suggested_counters(balance, suggestions)
        ],
    }


def _as_text(findings: _Json, age: Millis) -> Iterator[str]:
    counters = f"counters on {findings['counters']:,} of {findings['doors']:,} doors"
    yield f"Venue {findings['venue']!r} has {counters}."
    if findings["asOf"] is None:
        yield "It has no reports yet."
    else:
        ago = f", {in_words(age)} ago" if age > 0 else ""
        yield f"This is as of its newest report: {findings['asOf']}{ago}."
    sections: dict[str, tuple[str, Callable[[Any], str]]] = {
        "unhealthyCounters": (
            "Unhealthy counters",
            lambda each: "{door!r} is {0}. {reason} {remedy}".format(
                each["status"].lower().replace("_", " "), **each
            ),
        ),
        "unbalancedZones": (
            "Zones that do not balance",
            lambda each: f"{each['reason']} Check {', '.join(map(repr, each['suspects']))}.",
        ),
        "uncountedExits": (
            "Doors to the outside with no counter",
            "{!r}: people pass unseen, so the populations behind it are only estimates.".format,
        ),
        "swappedDoors": (
            "Directions that look swapped",
            "{!r}: walk through it once. Forward must be from its `from` side to its `to`.".format,
        ),
        "suggestedCounters": (
            "Where one more counter would help most",
            lambda each: f"{each['door']!r}: {each['reason']}",
        ),
    }
    for key, (heading, describe) in sections.items():
        yield f"\n{heading}:{'' if findings[key] else ' none.'}"
        for each in findings[key][:_MOST_LISTED]:
            yield textwrap.fill(
                describe(each),
                _WIDTH,
                initial_indent="- ",
                subsequent_indent="  ",
                break_on_hyphens=False,
            )
        if (more := len(findings[key]) - _MOST_LISTED) > 0:
            yield f"- and {more:,} more, which --json lists."
