"""Observations into the store, so that none is lost, counted twice or held up by another.

`Recorder` takes each message through `clocks` and `sums`, which remember what they must in the
`journal`, and writes the resulting `rows`. What would take long goes to the `backlog`.
"""

from crowdpath.commands.ingest.recording.decoded import Decoded
from crowdpath.commands.ingest.recording.recorder import Recorder
from crowdpath.commands.ingest.recording.store_check import StoreCheck

__all__ = ["Decoded", "Recorder", "StoreCheck"]
