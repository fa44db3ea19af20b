"""A tally as bytes: a compressed NumPy archive, with no pickles, that names each row's place."""

import io
import json
import zlib
from collections.abc import Mapping, Sequence, Set
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Ints, take_rows
from crowdmodel.instants import NEVER
from crowdmodel.populations.flow.ledger import FlowLedger
from crowdmodel.populations.ledger import Ledger
from crowdmodel.populations.replay import HeadCounts
from crowdmodel.populations.zones import Zones
from crowdmodel.reports.history import FlowHistory
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Model

_HISTORY, _FLOW = "history_", "flow_"
_FASTEST_COMPRESSION = 1


def on_its_model(ledger: Ledger) -> Ledger:
    """A ledger of the venue's model, with the populations of one of the paper's."""
    return FlowLedger.starting_from(ledger) if ledger.zones.venue.model is Model.FLOW else ledger


def days_of(ledger: Ledger, history: FlowHistory) -> Set[int]:
    return history.days.keys() | _daily_populations(ledger).keys()


def pack(ledger: Ledger, history: FlowHistory) -> bytes:
    venue = ledger.zones.venue
    learnt = ledger.to_arrays() if isinstance(ledger, FlowLedger) else {}
    return _archive(
        partitions=_encode_ids(venue.partition_ids),
        doors=_encode_ids(venue.door_ids),
        span=np.array([ledger.first_time, ledger.time]),
        own=ledger.own,
        populations=ledger.populations,
        head_counts=ledger.head_counts.counts,
        head_count_times=ledger.head_counts.times,
        **{_HISTORY + name: array for name, array in history.to_arrays().items()},
        **{_FLOW + name: array for name, array in learnt.items()},
    )


def pack_day(ledger: Ledger, history: FlowHistory, day: int) -> bytes:
    venue, arrays = ledger.zones.venue, dict[str, NDArray[Any]]()
    if day in history.days:
        arrays |= {"doors": _encode_ids(venue.door_ids), "means": history.days[day]}
    if (samples := _daily_populations(ledger).get(day)) is not None:
        arrays |= {"partitions": _encode_ids(venue.partition_ids), "populations": samples.T}
    return _archive(**arrays)


def unpack(venue: Venue, blob: bytes, days: Mapping[int, bytes]) -> tuple[Ledger, FlowHistory]:
    """A checkpoint of the other model opens too, with its populations."""
    stored, by_day = _unarchive(blob), {day: _unarchive(days[day]) for day in days}
    door_rows = _find_rows(venue.door_ids, stored["doors"])
    arrays = FlowHistory.from_arrays(_part(stored, _HISTORY), {}).of_doors(door_rows).to_arrays()
    history = FlowHistory.from_arrays(arrays, _of_days(by_day, "means", "doors", venue.door_ids))
    ledger = on_its_model(_unpack_ledger(venue, stored, history))
    if isinstance(ledger, FlowLedger) and (learnt := _part(stored, _FLOW)):
        ids = venue.partition_ids
        samples = _of_days(by_day, "populations", "partitions", ids)
        samples = {day: np.ascontiguousarray(each.T) for day, each in samples.items()}
        rows = _find_rows(ids, stored["partitions"])
        ledger = ledger.restored(learnt, rows, door_rows, samples)
        ledger = replace(ledger, own=take_rows(stored["populations"], rows, 0.0))
    return ledger, history


def _daily_populations(ledger: Ledger) -> Mapping[int, NDArray[Any]]:
    return ledger.daily.days if isinstance(ledger, FlowLedger) else {}


def _part(stored: Mapping[str, NDArray[Any]], prefix: str) -> dict[str, NDArray[Any]]:
    return {name.removeprefix(prefix): stored[name] for name in stored if name.startswith(prefix)}


def _unpack_ledger(
    venue: Venue, stored: Mapping[str, NDArray[Any]], history: FlowHistory
) -> Ledger:
    rows = _find_rows(venue.partition_ids, stored["partitions"])
    has_counter = ~np.isnan(venue.report_intervals) | (history.last_times != NEVER)
    zones = Zones.between_counters(venue, has_counter)
    own = take_rows(stored["own"], rows, 0.0)
    first_time, time = stored["span"].tolist()
    return Ledger(
        zones=zones,
        has_counter=has_counter,
        own=np.where(zones.shared, own, people := take_rows(stored["populations"], rows, 0.0)),
        pooled=zones.total(people),
        head_counts=HeadCounts(
            take_rows(stored["head_counts"], rows, 0.0),
            take_rows(stored["head_count_times"], rows, NEVER),
        ),
        first_time=first_time,
        time=time,
    )


def _of_days(
    by_day: Mapping[int, Mapping[str, NDArray[Any]]], name: str, places: str, ids: Sequence[str]
) -> dict[int, NDArray[Any]]:
    return {
        day: take_rows(stored[name], _find_rows(ids, stored[places]), np.nan)
        for day, stored in by_day.items()
        if name in stored
    }


def _archive(**arrays: Any) -> bytes:
    file = io.BytesIO()
    np.savez(file, allow_pickle=False, **arrays)
    return zlib.compress(file.getbuffer(), _FASTEST_COMPRESSION)


def _unarchive(blob: bytes) -> dict[str, NDArray[Any]]:
    with np.load(io.BytesIO(zlib.decompress(blob)), allow_pickle=False) as archive:
        return dict(archive)


def _encode_ids(ids: Sequence[str]) -> NDArray[np.uint8]:
    return np.frombuffer(json.dumps(ids).encode(), dtype=np.uint8)


def _find_rows(ids: Sequence[str], encoded: NDArray[np.uint8]) -> Ints:
    """The stored row of each id, or -1 for a place that is new."""
    rows = {id_: row for row, id_ in enumerate(json.loads(encoded.tobytes()))}
    return np.array([rows.get(id_, -1) for id_ in ids], dtype=np.int64)
