"""A tally as bytes: a compressed NumPy archive, with no pickles, that names each row's place."""

import io
import json
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Ints, take_rows
from crowdmodel.instants import NEVER
from crowdmodel.populations.ledger import Ledger
from crowdmodel.populations.replay import HeadCounts
from crowdmodel.populations.zones import Zones
from crowdmodel.reports.history import FlowHistory
from crowdmodel.venue import Venue

_HISTORY = "history_"
_FASTEST_COMPRESSION = 1


def pack(ledger: Ledger, history: FlowHistory) -> bytes:
    venue = ledger.zones.venue
    return _archive(
        partitions=_encode_ids(venue.partition_ids),
        doors=_encode_ids(venue.door_ids),
        span=np.array([ledger.first_time, ledger.time]),
        own=ledger.own,
        populations=ledger.populations,
        head_counts=ledger.head_counts.counts,
        head_count_times=ledger.head_counts.times,
        **{_HISTORY + name: array for name, array in history.to_arrays().items()},
    )


def pack_day(venue: Venue, means: NDArray[Any]) -> bytes:
    return _archive(doors=_encode_ids(venue.door_ids), means=means)


def unpack(venue: Venue, blob: bytes, days: Mapping[int, bytes]) -> tuple[Ledger, FlowHistory]:
    stored = _unarchive(blob)
    arrays = {
        name.removeprefix(_HISTORY): array
        for name, array in stored.items()
        if name.startswith(_HISTORY)
    }
    rows = _find_rows(venue.door_ids, stored["doors"])
    arrays = FlowHistory.from_arrays(arrays, {}).of_doors(rows).to_arrays()
    history = FlowHistory.from_arrays(arrays, {day: _unpack_day(venue, days[day]) for day in days})
    return _unpack_ledger(venue, stored, history), history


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


def _unpack_day(venue: Venue, blob: bytes) -> NDArray[Any]:
    stored = _unarchive(blob)
    return take_rows(stored["means"], _find_rows(venue.door_ids, stored["doors"]), np.nan)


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
